// One run for routing.mjs, in a process of its own, so that it pays for compiling its code as `solve` does.
import { existsSync, readFileSync } from "node:fs";
import { describeAnswer } from "../dist/routing/model/solution.js";
import { runSolver } from "../dist/routing/solve/run-solver.js";
import { solve } from "../dist/routing/solve/solve.js";

const { instance, options, byCpu } = JSON.parse(readFileSync(0, "utf8"));

const THREAD_TIMES = "/proc/thread-self/schedstat";

/**
 * This thread's CPU time, which is what a wall clock shows on an idle machine. Off Linux it is the whole process's,
 * with the compiler's threads. It is dear to read, so that is done at most once a millisecond.
 */
function cpuClock() {
  const read = existsSync(THREAD_TIMES)
    ? () => Number.parseInt(readFileSync(THREAD_TIMES, "utf8"), 10) / 1e6
    : () => process.cpuUsage().user / 1000;
  let [readAtMs, usedMs] = [-1, 0];
  return () => {
    if (performance.now() - readAtMs >= 1) [readAtMs, usedMs] = [performance.now(), read()];
    return usedMs;
  };
}

const cpuMs = cpuClock();
const nowMs = byCpu && !options.threads ? cpuMs : () => performance.now();
const [startCpuMs, startWallMs, startMs] = [cpuMs(), performance.now(), nowMs()];
try {
  const solution = options.threads
    ? await solve(instance, options)
    : describeAnswer(instance, options.solver, await runSolver(instance, options, () => nowMs() - startMs));
  const tookMs = nowMs() - startMs;
  const cpuShare = (cpuMs() - startCpuMs) / (performance.now() - startWallMs);
  console.log(JSON.stringify({ solution, tookMs, cpuShare, peakMb: process.resourceUsage().maxRSS / 1024 }));
} catch (error) {
  if (error.name !== "InputError") throw error;
  console.log(JSON.stringify({ refused: error.message }));
}
