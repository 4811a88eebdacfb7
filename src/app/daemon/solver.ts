import { Worker } from "node:worker_threads";
import { messageOf } from "../../foundation/common/input-error.js";
import type { PlanAnswer, PlanRequest } from "../../station/planning/request.js";

export interface SolverOptions {
  timeLimitMs: number;
  /** How long past its time limit a solver is taken to hang. */
  graceMs?: number;
  script?: URL;
}

/** `answer` is null, and `failure` says why, if the solver crashed or hung. */
export type Solved = { answer: PlanAnswer; failure?: undefined } | { answer: null; failure: string };

const GRACE_MS = 10_000;
const RESOURCE_LIMITS = { maxOldGenerationSizeMb: 512, maxYoungGenerationSizeMb: 6 };

/** Runs the planner in a worker thread, one request at a time, and replaces a thread that crashes or hangs. */
export class Solver {
  private worker: Worker | undefined;
  private isWorkerOutdated = false;
  private settle: ((solved: Solved) => void) | undefined;

  constructor(private options: SolverOptions) {
    this.worker = this.startWorker();
  }

  /** From the next request on. */
  setTimeLimit(timeLimitMs: number): void {
    this.isWorkerOutdated ||= timeLimitMs !== this.options.timeLimitMs;
    this.options = { ...this.options, timeLimitMs };
  }

  /** It always resolves, unless the solver is stopped first. */
  solve(request: PlanRequest): Promise<Solved> {
    const { timeLimitMs, graceMs = GRACE_MS } = this.options;
    if (this.isWorkerOutdated) void this.stop();
    this.isWorkerOutdated = false;
    return new Promise((resolve) => {
      const limitMs = timeLimitMs + graceMs;
      const timer = setTimeout(() => this.fail(`it gave no answer in ${limitMs} ms`), limitMs).unref();
      this.settle = (solved) => {
        clearTimeout(timer);
        this.settle = undefined;
        resolve(solved);
      };
      try {
        this.worker ??= this.startWorker();
        this.worker.postMessage(request);
      } catch (error) {
        this.fail(messageOf(error));
      }
    });
  }

  async stop(): Promise<void> {
    const { worker } = this;
    this.worker = undefined;
    this.settle = undefined;
    await worker?.terminate();
  }

  private startWorker(): Worker {
    const { timeLimitMs, script = new URL("./solver-worker.js", import.meta.url) } = this.options;
    const worker = new Worker(script, { workerData: { timeLimitMs }, resourceLimits: RESOURCE_LIMITS });
    // A thread that has been replaced may still have last words.
    const ifCurrent = (act: () => void): void => {
      if (worker === this.worker) act();
    };
    return worker
      .on("message", (answer: PlanAnswer) => ifCurrent(() => this.settle?.({ answer })))
      .on("error", (error) => ifCurrent(() => this.fail(messageOf(error))))
      .on("exit", (code) => ifCurrent(() => this.fail(`its thread ended with code ${code}`)));
  }

  private fail(failure: string): void {
    void this.worker?.terminate();
    this.worker = undefined;
    this.settle?.({ answer: null, failure });
  }
}
