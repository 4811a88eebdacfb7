import { parentPort } from "node:worker_threads";
import { runTrial, type TrialJob } from "./trial.js";

// Answers each job with the shares that are done, and then with its outcome.
parentPort?.on("message", async (job: TrialJob) => {
  parentPort?.postMessage(await runTrial(job, (share) => parentPort?.postMessage(share)));
});
