import { parseOffsetMs, utcMs } from "../../foundation/ais/calendar.js";
import { InputError } from "../../foundation/common/input-error.js";
import { printable } from "../../foundation/common/text.js";
import { DAY_MS } from "../../foundation/common/time.js";
import type { TimeRange } from "../../station/contract/history-types.js";

/** A day in `to` is included. `prefix` goes before the two names in an `InputError`. */
export function parseRange({ from, to }: { from?: string; to?: string }, prefix = ""): TimeRange {
  const fromMs = from === undefined ? undefined : parseTime(from, `${prefix}from`, 0);
  const toMs = to === undefined ? undefined : parseTime(to, `${prefix}to`, DAY_MS);
  if ((fromMs ?? -Infinity) >= (toMs ?? Infinity))
    throw new InputError(`${prefix}from ${from} is not before ${prefix}to ${to}.`);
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
