import { availableParallelism } from "node:os";
import { Worker } from "node:worker_threads";
import type { Instance } from "../model/instance.js";
import { compareScores } from "../model/problem.js";
import type { Answer } from "../model/solution.js";
import { runSolver, timeLimitMsOf } from "./run-solver.js";
import type { SolveOptions } from "./solve-options.js";
import { steadyMs } from "./steady-time.js";

/** How long past a time limit a thread is waited for. One that started late has little to offer anyway. */
const GRACE_MS = 50;
/** Keeps the threads' seeds clear of the small ones that users try next. */
const SEED_STRIDE = 1_000_003;

export interface Job {
  instance: Instance;
  options: SolveOptions;
  startMs: number;
}

/** Runs independent searches, one of them on this thread, and gives the best answer. */
export async function runOnThreads(job: Job, wanted: number): Promise<Answer> {
  const { instance, options, startMs } = job;
  const isTimed = timeLimitMsOf(options) < Infinity;
  // Against a clock, more threads than cores only slow each other. Otherwise the answer must not depend on the machine.
  const threads = isTimed ? Math.min(wanted, availableParallelism()) : wanted;
  const workers = Array.from({ length: threads - 1 }, (_, index) => {
    const seed = ((options.seed ?? 1) + (index + 1) * SEED_STRIDE) >>> 0;
    const workerData: Job = { ...job, options: { ...options, seed } };
    return new Worker(new URL("./worker.js", import.meta.url), { workerData, execArgv: [] });
  });
  let timer: NodeJS.Timeout | undefined;
  try {
    const pending = workers.map(answerOf);
    const own = await runSolver(instance, options, () => steadyMs() - startMs);
    const late = new Promise<Answer>((resolve) => {
      if (isTimed) timer = setTimeout(resolve, GRACE_MS, own);
    });
    const others = await Promise.all(pending.map((answer) => Promise.race([answer, late])));
    return [own, ...others].sort(compareScores)[0];
  } finally {
    clearTimeout(timer);
    for (const worker of workers) void worker.terminate();
  }
}

function answerOf(worker: Worker): Promise<Answer> {
  return new Promise((resolve, reject) => {
    worker.once("message", resolve).once("error", reject);
  });
}
