import type { Problem } from "../model/problem.js";
import { type FleetPlan, flySequences } from "../model/sequential-insert.js";
import { Weighing } from "../model/weighing.js";
import type { Cooling } from "./annealer-host.js";
import type { Trade } from "./breeding.js";
import { hybridSearch, type SearchOptions, type SearchResult } from "./hybrid-search.js";
import { straightLineModel } from "./problem-model.js";
import type { Routes } from "./route-model.js";
import type { SearchModel } from "./search-model.js";
import { isPackable, relaxableOf } from "./simd-fitness.js";
import type { PacedStopRule } from "./stop-rule.js";

/** The share of the budget that goes to value, unless every ship is visited sooner. */
const VALUE_SHARE = 0.98;
const VALUE_COOLING: Cooling = { from: 1, to: 0.1 };
const TIME_COOLING: Cooling = { from: 1, to: 0.08 };
/**
 * Iterations for each ship that a founder needs. A lone route soon settles on one part of the sea, so many short tries
 * pay. A fleet gains more from one long run, whose routes are then recombined.
 */
const LEAST_FOUNDER_EFFORT = 10;
const MOST_FOUNDER_EFFORT = 200;
/** An iteration takes no longer than a look at the clock does before the compiler has warmed up. */
const COARSENESS = 6;
/** Routes that are full have little room to change, so they are only polished. */
const POLISH: Partial<SearchOptions> = { population: false, cooling: { from: 0.3, to: 0.03 } };
/** Which drones go far, and which wait for the ships to come, is settled while it is hot. So it starts hotter. */
const PACKED: Partial<SearchOptions> = { founderEffort: 120, cooling: { from: 2, to: 0.06 } };

export interface HybridOptions {
  stop: PacedStopRule;
  seed: number;
  warmStart?: Routes;
  population?: boolean;
  trade?: Trade;
}

/**
 * The hybrid GA on a `Problem`. Value outranks flight time, and no one temperature suits both. So while ships are
 * left over it searches on the scale of a ship's value, and after that on the scale of a leg.
 */
export function solveHybrid(problem: Problem, options: HybridOptions): FleetPlan {
  const weighing = new Weighing(problem);
  // A thread that starts late paces itself by what is left.
  const stop = remainder(options.stop, 0);
  const isComplete = ({ routes }: SearchResult): boolean => {
    const visited = new Set(routes.flat());
    return weighing.values.every((value, ship) => value === 0 || visited.has(ship));
  };
  const founderEffort = Math.min(MOST_FOUNDER_EFFORT, LEAST_FOUNDER_EFFORT * problem.droneCount ** 1.5);
  const search = (model: SearchModel, changes: Partial<SearchOptions>): SearchResult =>
    hybridSearch(model, { ...options, founderEffort, coarseness: COARSENESS, ...changes });

  // Any plan is enough for a start.
  let found = search(straightLineModel(problem, weighing.forTime(false)), { enoughPrize: 0 });
  if (!isComplete(found)) {
    const relaxable = relaxableOf(problem, found.routes);
    found = search(
      { ...straightLineModel(problem, weighing.forValue()), relaxable },
      { stop: valuePart(stop), warmStart: found.routes, cooling: VALUE_COOLING, enoughPrize: weighing.totalValue },
    );
  }
  const weights = weighing.forTime(isComplete(found));
  const packable = isPackable(problem, found.routes) ? weights : undefined;
  const { routes } = search(
    { ...straightLineModel(problem, weights), packable },
    {
      stop: remainder(stop, found.iterations),
      warmStart: found.routes,
      ...(packable ? PACKED : isComplete(found) ? { cooling: TIME_COOLING } : POLISH),
    },
  );
  return flySequences(problem, routes);
}

function valuePart(stop: PacedStopRule): PacedStopRule {
  if ("iterations" in stop) return { iterations: Math.floor(stop.iterations * VALUE_SHARE) };
  return { progress: () => stop.progress() / VALUE_SHARE };
}

function remainder(stop: PacedStopRule, iterationsDone: number): PacedStopRule {
  if ("iterations" in stop) return { iterations: stop.iterations - iterationsDone };
  const done = stop.progress();
  return { progress: () => (done < 1 ? (stop.progress() - done) / (1 - done) : 1) };
}
