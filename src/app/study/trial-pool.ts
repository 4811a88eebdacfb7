import { availableParallelism } from "node:os";
import { Worker } from "node:worker_threads";
import { ReportSorter } from "../../io/logs/sorting/report-sorter.js";
import type { Settings } from "../../station/contract/settings.js";
import type { TimedLog } from "../replay/timed-log.js";
import type { Outcome, Trial, TrialJob } from "./trial.js";

/** Runs trials on several threads. An outcome does not depend on how many there are. */
export class TrialPool {
  /** Kept from one round to the next, since their code is compiled by then. */
  private readonly workers: Worker[] = [];

  constructor(
    private readonly log: TimedLog,
    private readonly settings: Settings,
    private readonly plumeSearch: boolean,
    private readonly threads: number | undefined,
  ) {}

  /** The outcomes in the order of the trials. */
  async run(trials: readonly Trial[], onProgress: (share: number) => void): Promise<Outcome[]> {
    if (trials.length === 0) return [];
    const { log, settings, plumeSearch, workers } = this;
    const extract = new ReportSorter();
    try {
      const bases = [...new Set(trials.flatMap((trial) => trial.bases))];
      for (const batch of log.batches({ area: settings.area, bases })) for (const report of batch) extract.add(report);
      const shared = { runs: extract.onDisk(), startMs: log.startMs, endMs: log.endMs };
      // Three trials on two cores end sooner all at once than in two turns.
      const cores = availableParallelism();
      const threads = this.threads ?? (trials.length < 2 * cores ? trials.length : cores);
      while (workers.length < Math.min(threads, trials.length)) {
        workers.push(new Worker(new URL("./trial-worker.js", import.meta.url)));
      }
      const outcomes: Outcome[] = [];
      const shares = trials.map(() => 0);
      // The largest fleets take longest, so they go first.
      const waiting = [...trials.entries()].sort(([, a], [, b]) => a.drones - b.drones);
      const work = async (worker: Worker): Promise<void> => {
        for (let next = waiting.pop(); next; next = waiting.pop()) {
          const [index, trial] = next;
          const advance = (share: number): void => {
            shares[index] = share;
            onProgress(shares.reduce((sum, each) => sum + each) / shares.length);
          };
          outcomes[index] = await ask(worker, { trial, settings, plumeSearch, log: shared }, advance);
          advance(1);
        }
      };
      await Promise.all(workers.map(work));
      return outcomes;
    } finally {
      extract.close();
    }
  }

  async close(): Promise<void> {
    await Promise.all(this.workers.splice(0).map((worker) => worker.terminate()));
  }
}

function ask(worker: Worker, job: TrialJob, onProgress: (share: number) => void): Promise<Outcome> {
  return new Promise((resolve, reject) => {
    worker.removeAllListeners("message").removeAllListeners("error").on("error", reject);
    worker.on("message", (answer: number | Outcome) =>
      typeof answer === "number" ? onProgress(answer) : resolve(answer),
    );
    worker.postMessage(job);
  });
}
