import { parentPort, workerData } from "node:worker_threads";
import { runSolver } from "./run-solver.js";
import { steadyMs } from "./steady-time.js";
import type { Job } from "./threads.js";

const { instance, options, startMs }: Job = workerData;
parentPort?.postMessage(await runSolver(instance, options, () => steadyMs() - startMs));
