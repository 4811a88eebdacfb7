import { checkInstance } from "../model/check-instance.js";
import type { Instance } from "../model/instance.js";
import { describeAnswer, type Solution } from "../model/solution.js";
import { runSolver, timeLimitMsOf } from "./run-solver.js";
import { checkOptions, type SolveOptions } from "./solve-options.js";
import { steadyMs } from "./steady-time.js";

/** A thread takes so long to start, and so slows this one meanwhile, that a shorter search is better off alone. */
const LEAST_THREADED_MS = 500;

/**
 * Finds the routes with the highest value, then the least flight time. The search runs on the calling thread,
 * and the time limit counts from this call. Rejects with an `InputError` that names what is wrong with the input.
 */
export async function solve(instance: Instance, options: SolveOptions = {}): Promise<Solution> {
  const startMs = steadyMs();
  checkOptions(options);
  checkInstance(instance);
  const { solver = "hybrid", threads = 1 } = options;
  const isThreaded =
    threads > 1 && solver !== "exact" && solver !== "bi-stage" && timeLimitMsOf(options) >= LEAST_THREADED_MS;
  const answer = isThreaded
    ? await (await import("./threads.js")).runOnThreads({ instance, options, startMs }, threads)
    : await runSolver(instance, options, () => steadyMs() - startMs);
  return describeAnswer(instance, solver, answer);
}
