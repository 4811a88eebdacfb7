import { MAX_ITERATIONS, MAX_POPULATION_SIZE, MAX_THREADS, MAX_TIME_LIMIT_MS } from "../model/instance-limits.js";
import { between, fieldProblems, isObject, optional, refuse, rule, wholeBetween } from "../model/rules.js";
import { SOLVERS, type SolverName } from "../model/solution.js";
import { DIVISIONS } from "../paper/division.js";

export interface SolveOptions {
  /** `hybrid` if left out. */
  solver?: SolverName;
  /** With no limit given, `hybrid` takes 1 s, `bi-stage` up to 10 s, and the others run to their end. */
  timeLimitMs?: number;
  /** In place of a time limit; the same seed then gives the same answer. `exact` ignores it. */
  iterations?: number;
  /**
   * Runs `hybrid` or a GA on this many threads, each with its own seed, and takes the best. `hybrid`'s share plans.
   * A time limit under 500 ms gets one thread.
   */
  threads?: number;
  seed?: number;
  /** For `hybrid`: routes to start from, such as an earlier solution's. What is gone or no longer fits is dropped. */
  warmStart?: readonly { drone: string; ships: readonly string[] }[];
  /** For `hybrid`: false anneals a single plan. */
  population?: boolean;
  /** The four settings of the paper's GA. Given a limit and no `generations`, it runs until the limit. */
  generations?: number;
  populationSize?: number;
  crossoverRate?: number;
  mutationRate?: number;
}

const isRoute = (route: unknown): boolean => isObject(route) && Array.isArray(route.ships);

const GA_RULES = {
  generations: optional(wholeBetween(0, MAX_ITERATIONS)),
  populationSize: optional(wholeBetween(2, MAX_POPULATION_SIZE)),
  crossoverRate: optional(between(0, 1)),
  mutationRate: optional(between(0, 1)),
};
const HYBRID_RULES = {
  warmStart: optional(rule("a list of { drone, ships }", (value) => Array.isArray(value) && value.every(isRoute))),
  population: optional(rule("true or false", (value) => typeof value === "boolean")),
};
const RULES = {
  solver: optional(rule(`one of ${SOLVERS.join(", ")}`, (value) => SOLVERS.some((solver) => solver === value))),
  timeLimitMs: optional(between(0, MAX_TIME_LIMIT_MS)),
  iterations: optional(wholeBetween(0, MAX_ITERATIONS)),
  threads: optional(wholeBetween(1, MAX_THREADS)),
  seed: optional(wholeBetween(0, 2 ** 32 - 1)),
  ...GA_RULES,
  ...HYBRID_RULES,
} satisfies Record<keyof SolveOptions, unknown>;

export function checkOptions(options: SolveOptions): void {
  refuse(fieldProblems("options.", options, RULES));
  const { solver = "hybrid" } = options;
  const problems: string[] = [];
  for (const [key, value] of Object.entries(options)) {
    if (value === undefined) continue;
    if (!(key in RULES)) problems.push(`${key} is not an option: choose from ${Object.keys(RULES).join(", ")}`);
    if (key in GA_RULES && !(solver in DIVISIONS))
      problems.push(`${key} is a setting of the ga- solvers, not of ${solver}`);
    if (key in HYBRID_RULES && solver !== "hybrid") problems.push(`${key} is a setting of hybrid, not of ${solver}`);
  }
  if (options.timeLimitMs !== undefined && options.iterations !== undefined)
    problems.push("give timeLimitMs or iterations, not both");
  refuse(problems);
}
