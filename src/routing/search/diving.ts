import type { Annealer, Cooling } from "./annealer-host.js";
import type { Trade } from "./breeding.js";
import type { Address } from "./kernel.js";
import type { Individual } from "./population.js";
import type { Routes } from "./route-model.js";
import type { Relaxable } from "./search-model.js";

/** The most rounds before the first dive, and the most of the budget that they may take. */
const FIRST_ROUNDS = 40;
const FIRST_ROUNDS_SHARE = 0.36;
/** The same for each route that a dive fixes, and for the whole dive. */
const ROUNDS_PER_ROUTE = 5;
const DIVE_SHARE = 0.43;
/** How soft the mixture is, as a share of the model's temperature. It starts softer, which takes longer steps. */
const HEAT = 0.27;
const FIRST_HEAT = 0.75;
/** The share of the first rounds in which it cools. */
const COOLING_SHARE = 0.77;
/** A dive's plan is annealed gently, for this share of the time that the dive took. */
const ANNEALING_SHARE = 0.4;
const FOUNDER_COOLING: Cooling = { from: 0.25, to: 0.08 };
/** The progress at which it is too late to begin, and by which breeding should have taken over. */
const LATEST_START = 0.5;
const LATEST_END = 0.8;
/** Labels that take about as long as an iteration. */
const LABELS_PER_ITERATION = 80;

/**
 * Makes founders by column generation, which weighs the whole sea at once where annealing weighs a few ships.
 * It makes none if the budget is far too short, and anneals a lone one until `until`.
 */
export function diveForFounders(annealer: Annealer, model: Relaxable, until: number, trade?: Trade): Individual[] {
  const { budget } = annealer;
  const founders: Individual[] = [];
  if (budget.progress > LATEST_START) return founders;
  const diver = new Diver(annealer, model);
  diver.relax();
  for (let isLast = budget.progress > LATEST_END; !isLast; ) {
    const first = budget.progress;
    annealer.start(diver.dive(Math.min(until, first + DIVE_SHARE)));
    const share = budget.progress - first;
    const end = budget.progress + ANNEALING_SHARE * share;
    isLast = end + (1 + ANNEALING_SHARE) * share > LATEST_END || budget.progress >= 1;
    if (!isLast) annealer.collect();
    founders.push(annealer.anneal(isLast && founders.length === 0 ? until : Math.min(until, end), FOUNDER_COOLING));
    isLast ||= budget.progress >= 1;
    if (trade) founders.push(...trade(annealer.best.routes).map((routes) => annealer.start(routes)));
    if (annealer.isRipe) annealer.recombine();
  }
  return founders;
}

/** The kernel's column generation (../kernel/relaxed/relaxation.ts), paced by an annealer's budget. */
class Diver {
  private readonly at: Address;

  constructor(
    private readonly annealer: Annealer,
    { kinds, horizonS, bandCount }: Relaxable,
  ) {
    const { kernel } = annealer;
    this.at = kernel.call.newRelaxation(annealer.at, kernel.copyInts(kinds), horizonS, bandCount);
  }

  /** Finds the ships' rewards. */
  relax(): void {
    const { budget } = this.annealer;
    const first = budget.progress;
    for (let round = 1, done = 0; done < 1; round++) {
      this.improve(FIRST_HEAT * (HEAT / FIRST_HEAT) ** Math.min(1, done / COOLING_SHARE));
      done = Math.max(round / FIRST_ROUNDS, (budget.progress - first) / FIRST_ROUNDS_SHARE);
    }
  }

  /** Fixes one route after another, by about `until`. If the budget runs out, the last drones get none. */
  dive(until: number): Routes {
    const { annealer, at } = this;
    const { budget, kernel, model } = annealer;
    kernel.call.startDive(at);
    for (let left = model.routeCount; left > 0 && budget.progress < 1; left--) {
      // A round's work is in proportion to the drones that are left.
      const end = budget.progress + ((until - budget.progress) * 2) / (left + 1);
      let rounds = left < model.routeCount ? ROUNDS_PER_ROUTE : 1;
      do this.improve(HEAT);
      while (--rounds > 0 && budget.progress < end);
      kernel.call.fixRoute(at, annealer.at);
    }
    return annealer.read().routes;
  }

  private improve(heat: number): void {
    const { budget, kernel } = this.annealer;
    budget.charge(1 + Math.floor(kernel.call.improve(this.at, heat) / LABELS_PER_ITERATION));
  }
}
