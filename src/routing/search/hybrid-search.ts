import { Random } from "../../foundation/common/random.js";
import { Annealer, type Cooling } from "./annealer-host.js";
import { annealFounders, breed, FOUNDERS_SHARE, type Trade } from "./breeding.js";
import { Budget } from "./budget.js";
import { diveForFounders } from "./diving.js";
import type { Individual } from "./population.js";
import type { Routes } from "./route-model.js";
import type { SearchModel } from "./search-model.js";
import type { StopRule } from "./stop-rule.js";

const USUAL_COOLING: Cooling = { from: 1, to: 0.03 };
const FIRST_ROUND_ITERATIONS_PER_SHIP = 10;
/** The share of a time limit that warms the code up, and the same again that measures its pace. */
const TRIAL_SHARE = 0.03;
/** Breeding pays only among good plans, so the budget decides how many founders there are. */
const FOUNDER_ITERATIONS_PER_SHIP = 80;
const MOST_POPULATION = 16;
/** A shorter search passes through too few routes to make a better plan of them. */
const LEAST_ITERATIONS_TO_RECOMBINE = 15_000;
const RECOMBINE_AT = [0.55, 0.75];
/** The end of a round goes to the best plan alone, within all limits. */
const POLISH_SHARE = 0.05;

export interface SearchOptions {
  /** An iteration is one ruin and recreate. */
  stop: StopRule;
  seed: number;
  /** Routes to start from. Ships that are repeated, unknown or no longer fit are dropped. */
  warmStart?: readonly (readonly number[])[];
  /** False spends the whole budget on annealing one plan. */
  population?: boolean;
  cooling?: Cooling;
  /** The least iterations for each ship that make a plan worth breeding from. */
  founderEffort?: number;
  /** How many times less often than usual it looks at the stop rule. */
  coarseness?: number;
  trade?: Trade;
  /** Ends the search as soon as a plan has this sum of the model's prizes. */
  enoughPrize?: number;
}

export interface SearchResult {
  routes: Routes;
  cost: number;
  iterations: number;
}

/** The hybrid GA. Its answer is never worse than the warm start, and is what the model holds on return. */
export function hybridSearch(model: SearchModel, options: SearchOptions): SearchResult {
  const { stop, seed, warmStart = [], enoughPrize = Infinity } = options;
  const budget = new Budget(stop, FIRST_ROUND_ITERATIONS_PER_SHIP * model.shipCount, options.coarseness);
  const annealer = new Annealer(model, new Random(seed), budget, enoughPrize);
  annealer.start(warmStart);
  let hasRound = model.shipCount > 0 && model.routeCount > 0 && !budget.isRoundOver();
  while (hasRound) {
    searchRound(annealer, options);
    hasRound = budget.startNextRound();
    if (hasRound) annealer.load(annealer.best.routes);
  }
  const { routes, cost } = annealer.best;
  annealer.load(routes);
  return { routes, cost, iterations: budget.iterations };
}

function searchRound(annealer: Annealer, options: SearchOptions): void {
  const { population = true, cooling = USUAL_COOLING, founderEffort = FOUNDER_ITERATIONS_PER_SHIP, trade } = options;
  const { budget, model } = annealer;
  const until = 1 - POLISH_SHARE;
  const dived = population && model.relaxable ? diveForFounders(annealer, model.relaxable, until, trade) : [];
  const iterations = population ? (budget.knownIterations ?? estimateIterations(annealer, cooling, dived)) : 0;
  const affordable = dived.length || Math.floor((FOUNDERS_SHARE * iterations) / (founderEffort * model.shipCount));
  const size = Math.max(1, Math.min(MOST_POPULATION, affordable));
  const recombines = iterations >= LEAST_ITERATIONS_TO_RECOMBINE && model.routeCount > 1 && !model.packable;
  const breeding = { size, cooling, until, iterations, trade };
  if (recombines) annealer.collect();
  if (dived.length > 0) breed(annealer, [...dived, annealer.best], breeding);
  else if (size > 1 || (trade && iterations > 0)) breed(annealer, annealFounders(annealer, breeding), breeding);
  else annealInStages(annealer, recombines ? [...RECOMBINE_AT, until] : [until], cooling);
  if (budget.progress >= 1) return;
  if (recombines) annealer.recombine();
  else annealer.start(annealer.best.routes);
  annealer.polish(cooling.to);
}

/** One slow cooling. After each stage but the last, it goes on from the best plan that its routes make. */
function annealInStages(annealer: Annealer, ends: number[], { from, to }: Cooling): void {
  const { budget } = annealer;
  const first = budget.progress;
  const heatAt = (progress: number): number => from * (to / from) ** ((progress - first) / (Math.max(...ends) - first));
  for (const [stage, end] of ends.entries()) {
    if (budget.progress >= end) continue;
    if (stage > 0) annealer.recombine();
    annealer.anneal(end, { from: heatAt(budget.progress), to: heatAt(end), last: to });
  }
}

/** How many iterations the time limit will hold. Unless it has made founders, it anneals for a little to see. */
function estimateIterations(annealer: Annealer, { from }: Cooling, founders: Individual[]): number {
  const { budget } = annealer;
  if (founders.length > 0) return budget.iterations / budget.progress;
  const trial = (): number => {
    const { iterations, progress } = budget;
    annealer.anneal(progress + TRIAL_SHARE, { from, to: from });
    return budget.progress > progress ? (budget.iterations - iterations) / (budget.progress - progress) : 0;
  };
  return Math.max(trial(), trial());
}
