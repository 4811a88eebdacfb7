import { compile, type Instance } from "../model/instance.js";
import type { Problem } from "../model/problem.js";
import type { Answer } from "../model/solution.js";
import { DIVISIONS } from "../paper/division.js";
import { geneticAlgorithm } from "../paper/genetic-algorithm.js";
import type { Trade } from "../search/breeding.js";
import { solveHybrid } from "../search/hybrid.js";
import type { Routes } from "../search/route-model.js";
import type { PacedStopRule } from "../search/stop-rule.js";
import { solveExact } from "./exact.js";
import type { SolveOptions } from "./solve-options.js";

const DEFAULT_LIMITS_MS: Record<string, number | undefined> = { hybrid: 1000, "bi-stage": 10_000 };
/** What `exact` falls back on when it runs out of time: a few milliseconds of the hybrid. */
const FALLBACK_ITERATIONS = 200;

export function timeLimitMsOf({ solver = "hybrid", timeLimitMs, iterations }: SolveOptions): number {
  return timeLimitMs ?? (iterations === undefined ? DEFAULT_LIMITS_MS[solver] : undefined) ?? Infinity;
}

/** Runs one solver on this thread, on an instance and options that have been checked. */
export async function runSolver(
  instance: Instance,
  options: SolveOptions,
  elapsedMs: () => number,
  trade?: Trade,
): Promise<Answer> {
  const { solver = "hybrid", seed = 1, iterations } = options;
  const problem = compile(instance);
  const limitMs = timeLimitMsOf(options);
  const leftMs = (): number => limitMs - elapsedMs();
  const progress = (): number => (limitMs > 0 ? elapsedMs() / limitMs : 1);
  const stop: PacedStopRule = iterations === undefined ? { progress } : { iterations };
  switch (solver) {
    case "hybrid": {
      const warmStart = indexRoutes(instance, options.warmStart ?? []);
      return solveHybrid(problem, { stop, seed, warmStart, population: options.population, trade });
    }
    case "exact":
      return runExact(problem, seed, () => leftMs() <= 0);
    case "bi-stage": {
      const { biStage, loadHighs } = await import("../paper/bi-stage.js");
      return biStage(await loadHighs(), problem, iterations === undefined ? { leftMs } : { nodes: iterations });
    }
    default: {
      const isLimited = iterations !== undefined || limitMs < Infinity;
      const generations = options.generations ?? (isLimited ? Infinity : undefined);
      return geneticAlgorithm(problem, { ...options, division: DIVISIONS[solver], generations, seed, stop });
    }
  }
}

function runExact(problem: Problem, seed: number, shouldStop: () => boolean): Answer {
  const plan = solveExact(problem, shouldStop);
  return plan
    ? { ...plan, isOptimal: true }
    : solveHybrid(problem, { seed, stop: { iterations: FALLBACK_ITERATIONS } });
}

function indexRoutes(instance: Instance, routes: NonNullable<SolveOptions["warmStart"]>): Routes {
  const indexOf = new Map(instance.ships.map((ship, index) => [ship.id, index]));
  return instance.drones.map(({ id }) => {
    const ships = routes.find((route) => route.drone === id)?.ships ?? [];
    return ships.flatMap((ship) => indexOf.get(ship) ?? []);
  });
}
