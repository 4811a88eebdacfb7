import { parseOffsetMs, utcMs } from "../../foundation/ais/calendar.js";
import { InputError } from "../../foundation/common/input-error.js";
import { printable } from "../../foundation/common/text.js";
import { DAY_MS } from "../../foundation/common/time.js";
import { Queries, type TimeRange } from "../../io/store/queries.js";
import { loadConfig } from "../config/load.js";

export interface SourceOptions {
  config: string;
  database?: string;
  from?: string;
  to?: string;
}

export function databasePathOf(options: SourceOptions): string {
  return options.database ?? loadConfig(options.config).database.path;
}

export async function withQueries(path: string, read: (queries: Queries) => unknown): Promise<void> {
  const queries = new Queries(path);
  try {
    await read(queries);
  } finally {
    queries.close();
  }
}

export function rangeOf({ from, to }: SourceOptions): TimeRange {
  const fromMs = from === undefined ? undefined : parseTime(from, "--from", 0);
  const toMs = to === undefined ? undefined : parseTime(to, "--to", DAY_MS);
  if ((fromMs ?? -Infinity) >= (toMs ?? Infinity)) throw new InputError(`--from ${from} is not before --to ${to}.`);
  return { fromMs, toMs };
}

const TIME = /^(\d{4})-(\d\d)-(\d\d)(?:[T ](\d\d):(\d\d)(?::(\d\d(?:\.\d+)?))? ?(.*))?$/i;

/** `Date.parse` would take 01/02/2025 for January, 30 February for March, and a time with no zone for local. */
function parseTime(text: string, option: string, intoDayMs: number): number {
  const [, year, month, day, hour, minute = 0, second = 0, zone] = TIME.exec(text.trim()) ?? [];
  const wallMs = utcMs(Number(year), Number(month), Number(day), Number(hour ?? 0), Number(minute), Number(second));
  const offsetMs = parseOffsetMs(zone || "Z");
  if (wallMs === null || offsetMs === null) {
    const forms = "a day such as 2025-03-01, or a time such as 2025-03-01T08:00+01:00";
    throw new InputError(`${option} takes ${forms}, not "${printable(text)}".`);
  }
  return wallMs - offsetMs + (hour === undefined ? intoDayMs : 0);
}
