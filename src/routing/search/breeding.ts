import type { Annealer, Cooling } from "./annealer-host.js";
import { crossover } from "./crossover.js";
import { type Individual, Population, successorsOf } from "./population.js";
import type { Routes } from "./route-model.js";

/** Sends a plan to other searches of the same problem, and gives the plans that they have sent since. */
export type Trade = (routes: Routes) => Routes[];

export const FOUNDERS_SHARE = 0.4;
/** A lone founder has no kin but those that other searches send, so it gets longer. */
const LONE_FOUNDER_SHARE = 0.85;
/** The share of their visits in which members should differ at first. It falls to nothing by the end. */
const SPACING = 0.2;
/** A child is annealed only round the ships in which it differs from its mother, counted as at least this many. */
const LEAST_CHANGES = 10;
const ITERATIONS_PER_CHANGE = 12;
const PACKED_ITERATIONS_PER_CHANGE = 30;
/** As a multiple of the heat at which a founder ends. */
const CHILD_HEAT = 3;
const LONGEST_CHILD_SHARE = 0.05;
/** How much progress there is between trades. */
const TRADE_SHARE = 0.03;

export interface Breeding {
  size: number;
  cooling: Cooling;
  /** The progress at which it ends, and about how many iterations the whole budget holds. */
  until: number;
  iterations: number;
  trade: Trade | undefined;
}

/** Anneals the first from the plan in hand, and the others from nothing. */
export function annealFounders(annealer: Annealer, { size, cooling, until }: Breeding): Individual[] {
  const { budget } = annealer;
  const founders: Individual[] = [];
  const founderShare = size > 1 ? FOUNDERS_SHARE / size : LONE_FOUNDER_SHARE;
  for (let founder = 0; founder < size && budget.progress < until; founder++) {
    if (founder > 0) annealer.start([]);
    founders.push(annealer.anneal(budget.progress + founderShare, cooling));
  }
  return founders;
}

export function breed(annealer: Annealer, founders: Individual[], breeding: Breeding): void {
  const { size, cooling, until, iterations, trade } = breeding;
  const { model, budget } = annealer;
  const effort = model.packable ? PACKED_ITERATIONS_PER_CHANGE : ITERATIONS_PER_CHANGE;
  const population = new Population(model.shipCount);
  for (const founder of founders) population.add(founder, size, SPACING);
  const first = budget.progress;
  let tradeAt = first;
  while (budget.progress < until) {
    const left = (until - budget.progress) / (until - first);
    const room = Math.max(2, Math.ceil((trade ? size + 1 : size) * left));
    const newcomers = [];
    if (trade && budget.progress >= tradeAt) {
      tradeAt = budget.progress + TRADE_SHARE;
      newcomers.push(...trade(annealer.best.routes).map((routes) => annealer.start(routes)));
    }
    if (annealer.isRipe) newcomers.push(annealer.recombine());
    for (const newcomer of newcomers) population.add(newcomer, room, SPACING * left);

    const [mother, father] = population.parents(annealer.random);
    const routes = crossover(model, mother.routes, father.routes, annealer.random);
    const changed = differences(successorsOf(routes, model.shipCount), mother.successors);
    const share = Math.min(LONGEST_CHILD_SHARE, (effort * Math.max(LEAST_CHANGES, changed.length)) / iterations);
    annealer.start(routes, true);
    const heat = { from: cooling.to * CHILD_HEAT, to: cooling.to };
    population.add(annealer.anneal(Math.min(until, budget.progress + share), heat, changed), room, SPACING * left);
  }
}

function differences(successors: Int32Array, others: Int32Array): number[] {
  const ships: number[] = [];
  for (let ship = 0; ship < successors.length; ship++) if (successors[ship] !== others[ship]) ships.push(ship);
  return ships;
}
