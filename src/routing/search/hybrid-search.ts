import { Random } from "../../foundation/common/random.js";
import { Annealer, type Cooling } from "./annealer-host.js";
import { Budget } from "./budget.js";
import { exchangeRoutes } from "./crossover.js";
import { Population } from "./population.js";
import type { Routes } from "./route-model.js";
import type { SearchModel } from "./search-model.js";
import type { StopRule } from "./stop-rule.js";

const USUAL_COOLING: Cooling = { from: 1, to: 0.03 };
const FIRST_ROUND_ITERATIONS_PER_SHIP = 10;
/** The share of a time limit that warms the code up, and the same again that measures its pace. */
const TRIAL_SHARE = 0.04;

/** Breeding pays only among good plans, so the budget decides how many founders there are, if any. */
const FOUNDER_ITERATIONS_PER_SHIP = 80;
const FOUNDERS_SHARE = 0.4;
const LEAST_POPULATION = 3;
const MOST_POPULATION = 16;
/** A child is annealed for this share of a founder's time, and from this share of its heat. */
const CHILD_SHARE = 0.2;
const CHILD_HEAT = 0.3;
/** The share of their visits in which members should differ at first. It falls to nothing by the end. */
const SPACING = 0.2;

export interface SearchOptions {
  /** An iteration is one ruin and recreate, or one ship's moves in local search. */
  stop: StopRule;
  seed: number;
  /** Routes to start from. Ships that are repeated, unknown or no longer fit are dropped. */
  warmStart?: readonly (readonly number[])[];
  /** False spends the whole budget on annealing one plan. */
  population?: boolean;
  cooling?: Cooling;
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
  const { stop, seed, warmStart = [], population = true, cooling = USUAL_COOLING, enoughPrize = Infinity } = options;
  const budget = new Budget(stop, FIRST_ROUND_ITERATIONS_PER_SHIP * model.shipCount);
  const annealer = new Annealer(model, new Random(seed), budget, enoughPrize);
  annealer.start(warmStart);
  let hasRound = model.shipCount > 0 && model.routeCount > 0 && !budget.isRoundOver();
  while (hasRound) {
    const size = population ? affordablePopulation(annealer, cooling) : 1;
    if (size >= LEAST_POPULATION) breed(annealer, size, cooling);
    else annealOne(annealer, cooling);
    hasRound = budget.startNextRound();
    if (hasRound) annealer.load(annealer.best.routes);
  }
  const { best } = annealer;
  annealer.load(best.routes);
  return { ...best, iterations: budget.iterations };
}

function breed(annealer: Annealer, size: number, cooling: Cooling): void {
  const { model, budget, random } = annealer;
  const population = new Population(model.shipCount);
  const after = (share: number): number => Math.min(1, budget.progress + (share * FOUNDERS_SHARE) / size);
  // The first founder grows from the plan in hand, and the others from nothing.
  population.add(annealer.improve(after(1), cooling), size, SPACING);
  while (population.size < size && !budget.isRoundOver()) {
    annealer.start([]);
    population.add(annealer.improve(after(1), cooling), size, SPACING);
  }
  while (!budget.isRoundOver()) {
    const [mother, father] = population.parents(random);
    annealer.start(exchangeRoutes(annealer, mother.routes, father.routes));
    const child = annealer.improve(after(CHILD_SHARE), { ...cooling, from: cooling.from * CHILD_HEAT });
    const left = Math.min(1, (1 - budget.progress) / (1 - FOUNDERS_SHARE));
    population.add(child, Math.max(2, Math.ceil(size * left)), SPACING * left);
  }
}

function annealOne(annealer: Annealer, cooling: Cooling): void {
  annealer.improve(1, cooling);
  // Local search may have finished early.
  annealer.anneal(1, { from: cooling.to, to: cooling.to });
}

function affordablePopulation(annealer: Annealer, cooling: Cooling): number {
  const iterations = annealer.budget.knownIterations ?? estimateIterations(annealer, cooling);
  const founderIterations = FOUNDER_ITERATIONS_PER_SHIP * annealer.model.shipCount;
  return Math.min(MOST_POPULATION, Math.floor((FOUNDERS_SHARE * iterations) / founderIterations));
}

/** Anneals for a little, to see how many iterations the time limit will hold. */
function estimateIterations(annealer: Annealer, { from }: Cooling): number {
  const { budget } = annealer;
  const trial = (): number => {
    const { iterations, progress } = budget;
    annealer.load(annealer.anneal(Math.min(1, progress + TRIAL_SHARE), { from, to: from }).routes);
    return budget.progress > progress ? (budget.iterations - iterations) / (budget.progress - progress) : 0;
  };
  return Math.max(trial(), trial());
}
