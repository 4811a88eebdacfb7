import { InputError } from "../common/input-error.js";
import { DAY_MS, HOUR_MS, MINUTE_MS } from "../common/time.js";

/** GPS time begins in 1980, which is what a receiver with no fix tends to say. */
const FIRST_YEAR = 1990;
const LAST_YEAR = 2099;
const [FIRST_MS, END_MS] = [Date.UTC(FIRST_YEAR), Date.UTC(LAST_YEAR + 1)];

export function isPlausibleTime(timeMs: number): boolean {
  return timeMs >= FIRST_MS && timeMs < END_MS;
}

/** Null for a date or a time of day that does not exist, or that no AIS log can have. */
export function utcMs(
  year: number,
  month: number,
  day: number,
  hour: number,
  minute: number,
  second: number,
): number | null {
  const isDate = year >= FIRST_YEAR && year <= LAST_YEAR && month >= 1 && month <= 12 && day >= 1;
  if (!(isDate && hour >= 0 && hour < 24 && minute >= 0 && minute < 60 && second >= 0 && second < 60)) return null;
  const dayMs = Date.UTC(year, month - 1, day);
  if (day > 28 && dayMs >= Date.UTC(year, month, 1)) return null;
  return dayMs + (hour * 60 + minute) * MINUTE_MS + wholeMs(second);
}

/** Rounded down, but not by the error of a binary fraction. */
export function wholeMs(seconds: number): number {
  return Math.floor(seconds * 1000 + 1e-6);
}

/** Hours ahead of UTC. Letters that several zones share, such as CST, IST and BST, are left to `--timezone`. */
export const ZONE_LETTERS: Record<string, number> = {
  Z: 0,
  UTC: 0,
  GMT: 0,
  WET: 0,
  WEST: 1,
  CET: 1,
  CEST: 2,
  EET: 2,
  EEST: 3,
  HKT: 8,
  SGT: 8,
  JST: 9,
  AEST: 10,
  AEDT: 11,
  NZST: 12,
  NZDT: 13,
  EDT: -4,
  EST: -5,
  MDT: -6,
  MST: -7,
  PDT: -7,
  PST: -8,
  AKDT: -8,
  AKST: -9,
  HST: -10,
  MEZ: 1,
  MESZ: 2,
  SAST: 2,
  MSK: 3,
  AWST: 8,
  KST: 9,
  ACST: 9.5,
  ACDT: 10.5,
};

/** "+02:00", "-0530", "+2", "UTC+2", "Z" or "CEST" as milliseconds ahead of UTC, or null. */
export function parseOffsetMs(text: string): number | null {
  const hours = ZONE_LETTERS[text.toUpperCase()];
  if (hours !== undefined) return hours * HOUR_MS;
  const match = /^(?:UTC|GMT)? ?([+-])(\d\d?)(?::?([0-5]\d))?$/i.exec(text);
  if (!match || Number(match[2]) > 14) return null;
  return (match[1] === "-" ? -1 : 1) * (Number(match[2]) * 60 + Number(match[3] ?? 0)) * MINUTE_MS;
}

/** Zones change their offset only on the quarter hour. */
const QUARTER_MS = 15 * MINUTE_MS;

/** Turns a zone's wall-clock times into UTC. */
export class TimeZone {
  private readonly offsetAt: (timeMs: number) => number;
  private quarter = Number.NaN;
  private offsetsMs: number[] = [];
  private lastMs = Number.NEGATIVE_INFINITY;

  /** `name` is an IANA zone or a fixed offset. */
  constructor(name: string) {
    const fixedMs = parseOffsetMs(name);
    this.offsetAt = fixedMs === null ? namedOffsets(name) : () => fixedMs;
  }

  /** The hour that repeats when summer time ends is told apart by the order of the stamps. */
  toUtcMs(wallMs: number): number {
    const quarter = Math.floor(wallMs / QUARTER_MS);
    if (quarter !== this.quarter) {
      const around = [this.offsetAt(wallMs - DAY_MS), this.offsetAt(wallMs + DAY_MS)];
      const fitting = around.filter((offsetMs) => this.offsetAt(wallMs - offsetMs) === offsetMs);
      this.offsetsMs = fitting.length > 0 ? fitting : around.slice(0, 1);
      this.quarter = quarter;
    }
    const earlierMs = wallMs - this.offsetsMs[0];
    const laterMs = wallMs - this.offsetsMs[this.offsetsMs.length - 1];
    this.lastMs = earlierMs < this.lastMs - MINUTE_MS ? laterMs : earlierMs;
    return this.lastMs;
  }
}

function namedOffsets(timeZone: string): (timeMs: number) => number {
  try {
    const format = new Intl.DateTimeFormat("en-US", { timeZone, timeZoneName: "longOffset" });
    return (timeMs) => parseOffsetMs(format.format(timeMs).split(" ").at(-1) ?? "") ?? 0;
  } catch {
    throw new InputError(`--timezone ${timeZone} is not a time zone. Give a name such as Europe/Paris, or +02:00.`);
  }
}
