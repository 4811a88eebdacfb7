import pino, { type Logger } from "pino";
import { printable, printableJson } from "../../foundation/common/text.js";
import type { Config } from "../config/load.js";

export type { Logger };

/** Lines are dropped while this much is waiting for a reader that has stalled. */
const MAX_BACKLOG_BYTES = 2 ** 20;

/** Logs to standard error. A log that can't be written, to a full disk or a closed pipe, never stops the station. */
export function createLogger({ level, format }: Config["log"]): Logger {
  const asText = format === "text" || (format === "auto" && process.stderr.isTTY);
  process.stderr.on("error", () => {});
  const write = (line: string): void => {
    if (process.stderr.writableLength >= MAX_BACKLOG_BYTES) return;
    process.stderr.write(`${asText ? textOf(line) : printableJson(line.trimEnd())}\n`);
  };
  const formatters = { level: (label: string): object => ({ level: label }) };
  return pino({ level, base: null, timestamp: pino.stdTimeFunctions.isoTime, formatters }, { write });
}

function textOf(line: string): string {
  const { time, level, msg, ...fields } = JSON.parse(line);
  const details = Object.entries(fields).map(([name, value]) => ` ${name}=${JSON.stringify(value)}`);
  return printable(`${time} ${level.padEnd(5)} ${msg}${details.join("")}`);
}
