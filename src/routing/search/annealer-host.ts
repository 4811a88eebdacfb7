import type { Random } from "../../foundation/common/random.js";
import { END_OF_ROUTE } from "../model/markers.js";
import type { Budget } from "./budget.js";
import { type Address, Kernel } from "./kernel.js";
import type { Individual } from "./population.js";
import type { Routes } from "./route-model.js";
import type { SearchModel } from "./search-model.js";

/** Shares of the model's temperature, at the start and at the end of a run. */
export interface Cooling {
  from: number;
  to: number;
}

/** The kernel's annealer (../kernel/annealer.ts), speaking in lists of ships. A new one ends the last. */
export class Annealer {
  private readonly kernel = Kernel.emptied();
  private readonly modelAt: Address;
  private readonly at: Address;
  private readonly exchangeAt: Address;

  constructor(
    readonly model: SearchModel,
    readonly random: Random,
    readonly budget: Budget,
    enoughPrize: number,
  ) {
    const { kernel } = this;
    kernel.budget = budget;
    this.modelAt = model.install(kernel);
    this.at = kernel.call.newAnnealer(this.modelAt, random.below(2 ** 31), enoughPrize);
    this.exchangeAt = kernel.call.exchangeOf(this.at);
  }

  get best(): Individual {
    return this.read(this.kernel.call.bestOf(this.at));
  }

  load(routes: readonly (readonly number[])[]): void {
    this.write(routes);
    this.kernel.call.load(this.at);
  }

  start(routes: readonly (readonly number[])[]): void {
    this.write(routes);
    this.kernel.call.start(this.at);
  }

  improve(until: number, { from, to }: Cooling): Individual {
    this.kernel.call.improve(this.at, until, from, to);
    return this.read(this.exchangeAt);
  }

  anneal(until: number, { from, to }: Cooling): Individual {
    this.kernel.call.anneal(this.at, until, from, to);
    return this.read(this.exchangeAt);
  }

  neighbours(ship: number): number[] {
    return [...this.kernel.intsAt(this.kernel.call.neighbours(this.modelAt, ship))];
  }

  /** Leaves out ships that are repeated or unknown. */
  private write(routes: readonly (readonly number[])[]): void {
    const stops = this.kernel.intsAt(this.kernel.call.stopsOf(this.exchangeAt));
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

  private read(snapshot: Address): Individual {
    const stops = this.kernel.intsAt(this.kernel.call.stopsOf(snapshot));
    const routes: Routes = [];
    for (let at = 0; routes.length < this.model.routeCount; at++) {
      const ships: number[] = [];
      while (stops[at] !== END_OF_ROUTE) ships.push(stops[at++]);
      routes.push(ships);
    }
    return { routes, cost: this.kernel.call.costOf(snapshot) };
  }
}
