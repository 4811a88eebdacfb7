import { parentPort, workerData } from "node:worker_threads";
import { readConfig } from "../config/reading.js";

parentPort?.postMessage(readConfig(workerData));
