import { parentPort, workerData } from "node:worker_threads";
import { runSeated } from "./threads.js";

parentPort?.postMessage(await runSeated(workerData.job, workerData.seat));
