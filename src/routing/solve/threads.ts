import { availableParallelism } from "node:os";
import { Worker } from "node:worker_threads";
import type { Instance } from "../model/instance.js";
import { compareScores } from "../model/problem.js";
import type { Answer } from "../model/solution.js";
import { leave, type Seat, seatsInRing, trade } from "./ring.js";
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

/** Runs searches that pass their best plans round a ring, and gives the best answer. */
export async function runOnThreads(job: Job, wanted: number): Promise<Answer> {
  const isTimed = timeLimitMsOf(job.options) < Infinity;
  // Against a clock, more threads than cores only slow each other. Otherwise the answer must not depend on the machine.
  const threads = isTimed ? Math.min(wanted, availableParallelism()) : wanted;
  if (threads === 1) return runSolver(job.instance, job.options, () => steadyMs() - job.startMs);
  const seats = seatsInRing(threads, !isTimed);
  // Threads in step wait for each other, so this one then stays free to notice a worker that fails.
  const ownSeat = isTimed ? seats.shift() : undefined;
  const workers = seats.map((seat) => {
    const transferList = [seat.inbox, seat.outbox];
    return new Worker(new URL("./worker.js", import.meta.url), {
      workerData: { job, seat },
      transferList,
      execArgv: [],
    });
  });
  let timer: NodeJS.Timeout | undefined;
  try {
    const pending = workers.map(answerOf);
    if (!ownSeat) return (await Promise.all(pending)).sort(compareScores)[0];
    const own = await runSeated(job, ownSeat);
    const late = new Promise<Answer>((resolve) => {
      timer = setTimeout(resolve, GRACE_MS, own);
    });
    const others = await Promise.all(pending.map((answer) => Promise.race([answer, late])));
    return [own, ...others].sort(compareScores)[0];
  } finally {
    clearTimeout(timer);
    ownSeat?.inbox.close();
    ownSeat?.outbox.close();
    for (const worker of workers) void worker.terminate();
  }
}

/** One thread's part. */
export async function runSeated({ instance, options, startMs }: Job, seat: Seat): Promise<Answer> {
  const seed = ((options.seed ?? 1) + seat.index * SEED_STRIDE) >>> 0;
  try {
    return await runSolver(
      instance,
      { ...options, seed },
      () => steadyMs() - startMs,
      (routes) => trade(seat, routes),
    );
  } finally {
    leave(seat);
  }
}

function answerOf(worker: Worker): Promise<Answer> {
  return new Promise((resolve, reject) => {
    worker.once("message", resolve).once("error", reject);
  });
}
