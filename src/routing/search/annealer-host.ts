import type { Random } from "../../foundation/common/random.js";
import { compareValues } from "../model/compare-values.js";
import { END_OF_ROUTE } from "../model/markers.js";
import type { Budget } from "./budget.js";
import { type Address, Kernel } from "./kernel.js";
import { compareIndividuals, type Individual } from "./population.js";
import type { Routes } from "./route-model.js";
import type { SearchModel } from "./search-model.js";

/** About how many routes should be past their soft limits at the end of a run. While it is hotter, more may be. */
const LAST_ROUTES_OVER = 0.4;
const ROUTES_OVER_POWER = 0.65;
const POLISH_COOLING = 0.3;
/** Routes are collected below this multiple of a run's last heat. */
const COLLECTING_HEAT = 5;
const RIPE_ITERATIONS = 20_000;
/** Visits that recombination may look at for each iteration since the last, which takes about a twentieth as long. */
const RECOMBINATION_WORK = 250;

/** Shares of the model's temperature, at the start and at the end of a run. */
export interface Cooling {
  from: number;
  to: number;
  /** For a run that is one stage of several: the heat at which the last ends. */
  last?: number;
}

/** The kernel's annealer (../kernel/annealer.ts), speaking in lists of ships. A new one ends the last. */
export class Annealer {
  readonly kernel = Kernel.emptied();
  readonly at: Address;
  /** The best plan that it has ever seen. */
  best: Individual = { routes: [], prize: 0, cost: Infinity };
  /** The budget's iterations when it began to collect, or last recombined; undefined unless it collects. */
  private collectingSince: number | undefined;

  constructor(
    readonly model: SearchModel,
    readonly random: Random,
    readonly budget: Budget,
    private readonly enoughPrize: number,
  ) {
    const { kernel } = this;
    kernel.budget = budget;
    const [modelAt, seed] = [model.install(kernel), random.below(2 ** 31)];
    this.at = model.packable
      ? kernel.call.newPackedAnnealer(modelAt, seed, model.packable.extraShipPriceS)
      : kernel.call.newAnnealer(modelAt, seed);
    // This tells the kernel what each route costs when empty.
    this.load([]);
  }

  /** Takes up the routes, less the ships that don't fit. */
  load(routes: readonly (readonly number[])[], isSoft = false): void {
    this.write(routes);
    this.kernel.call.load(this.at, Number(isSoft));
  }

  /** Takes up the routes, and adds every other ship that pays. */
  start(routes: readonly (readonly number[])[], isSoft = false): Individual {
    this.load(routes, isSoft);
    this.kernel.call.fill(this.at);
    return this.result();
  }

  /**
   * Anneals the plan in hand until the budget's progress is `until`, round the `centres` if there are any.
   * Gives the best plan since it was taken up.
   */
  anneal(until: number, cooling: Cooling, centres: readonly number[] = []): Individual {
    this.kernel.call.soften(this.at);
    return this.cool(until, cooling, centres);
  }

  /** Spends the rest of the round on a plan just taken up, within all limits. */
  polish(heat: number): void {
    this.cool(1, { from: heat, to: heat * POLISH_COOLING }, []);
  }

  /** From now on, it keeps the routes that it passes through once it is cool. */
  collect(): void {
    if (this.collectingSince !== undefined) return;
    const { kinds, routeCount } = this.model;
    this.kernel.call.collect(this.at, this.kernel.copyInts(kinds ?? [...Array(routeCount).keys()]));
    this.collectingSince = this.budget.iterations;
  }

  /** Whether it has collected enough routes for `recombine`. */
  get isRipe(): boolean {
    return this.collectedIterations >= RIPE_ITERATIONS;
  }

  /** Takes up the best plan that it can make from the routes collected. */
  recombine(): Individual {
    const work = RECOMBINATION_WORK * Math.min(this.collectedIterations, 2 * RIPE_ITERATIONS);
    this.collectingSince = this.budget.iterations;
    this.load(this.best.routes);
    this.kernel.call.recombine(this.at, work);
    this.kernel.call.fill(this.at);
    this.budget.look();
    return this.result();
  }

  private get collectedIterations(): number {
    return this.budget.iterations - (this.collectingSince ?? this.budget.iterations);
  }

  private cool(until: number, { from, to, last = to }: Cooling, centres: readonly number[]): Individual {
    const { budget, at } = this;
    const { call } = this.kernel;
    const first = budget.progress;
    const rate = Math.log(to / from) / (until - first);
    this.kernel.intsAt(call.focus(at, centres.length)).set(centres);
    while (budget.progress < Math.min(1, until) && !this.isEnough(call.prizeOf(at))) {
      const iterations = budget.nextBatch();
      const heat = from * Math.exp(rate * (budget.progress - first));
      const routesOver = LAST_ROUTES_OVER * (heat / last) ** ROUTES_OVER_POWER;
      call.anneal(at, iterations, heat, routesOver, Number(heat <= last * COLLECTING_HEAT));
      budget.count(iterations);
    }
    return this.result();
  }

  private isEnough(prize: number): boolean {
    return this.enoughPrize < Infinity && compareValues(prize, this.enoughPrize) >= 0;
  }

  private result(): Individual {
    const found = this.read();
    if (compareIndividuals(found, this.best) < 0) this.best = found;
    if (this.isEnough(found.prize)) this.budget.end();
    return found;
  }

  /** Leaves out ships that are repeated or unknown. */
  private write(routes: readonly (readonly number[])[]): void {
    const stops = this.kernel.intsAt(this.kernel.call.stopsOf(this.at));
    const isFree = new Uint8Array(this.model.shipCount).fill(1);
    let count = 0;
    for (let route = 0; route < this.model.routeCount; route++) {
      for (const ship of routes[route] ?? []) {
        if (isFree[ship] !== 1) continue;
        isFree[ship] = 0;
        stops[count++] = ship;
      }
      stops[count++] = END_OF_ROUTE;
    }
  }

  /** The plan that the kernel last wrote. */
  read(): Individual {
    const stops = this.kernel.intsAt(this.kernel.call.stopsOf(this.at));
    const routes: Routes = [];
    for (let at = 0; routes.length < this.model.routeCount; at++) {
      const ships: number[] = [];
      while (stops[at] !== END_OF_ROUTE) ships.push(stops[at++]);
      routes.push(ships);
    }
    return { routes, prize: this.kernel.call.prizeOf(this.at), cost: this.kernel.call.costOf(this.at) };
  }
}
