import type { Writable } from "node:stream";
import { JsonLines } from "./json-lines.js";
import { type LogOptions, type LogStats, readLog } from "./read-log.js";

/** Writes a JSON line for each report. It reads no faster than `output` takes them. */
export async function decodeLog(paths: string[], options: LogOptions, output: Writable): Promise<LogStats> {
  const log = readLog(paths, { ...options, everyMessage: true });
  const lines = new JsonLines();
  for await (const batch of log) {
    const bytes = lines.format(batch.filter((report) => report.kind !== "wind"));
    await new Promise((resolve) => output.write(bytes, resolve));
  }
  return log.stats;
}
