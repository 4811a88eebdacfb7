import { parentPort, workerData } from "node:worker_threads";
import { messageOf } from "../../foundation/common/input-error.js";
import type { HistorySource } from "../../station/contract/history-types.js";
import { storedHistory } from "../reports/stored-history.js";

export interface HistoryQuestion {
  id: number;
  method: keyof HistorySource;
  values: unknown[];
}

export type HistoryAnswer = { id: number; answer: unknown; error?: undefined } | { id: number; error: string };

const source = storedHistory(workerData.path, workerData.station);

parentPort?.on("message", async ({ id, method, values }: HistoryQuestion) => {
  try {
    const answer = await (source[method] as (...values: unknown[]) => Promise<unknown>)(...values);
    const { bytes } = Object(answer);
    parentPort?.postMessage({ id, answer } satisfies HistoryAnswer, bytes ? [bytes.buffer] : []);
  } catch (error) {
    parentPort?.postMessage({ id, error: messageOf(error) } satisfies HistoryAnswer);
  }
});
