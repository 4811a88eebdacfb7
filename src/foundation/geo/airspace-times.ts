import { getPosition, getTimes } from "suncalc";
import { DAY_MS, MINUTE_MS } from "../common/time.js";
import type { LatLon } from "./plane.js";

// When a zone is in force, or a station may fly. Every time here is the wall clock's.

/** `dawn` and `dusk` are the ends of civil twilight. */
export type SunEvent = "dawn" | "sunrise" | "sunset" | "dusk";

export interface DailyPeriod {
  /** The days on which it starts. Sunday is 0. */
  days: number[];
  /** An event, or milliseconds after midnight. An end that is not after its start is on the next day. */
  start: SunEvent | number;
  end: SunEvent | number;
  /** Whose midnight that is. Left out, UTC's. */
  timeZone?: string;
}

export interface Period {
  fromMs: number | null;
  toMs: number | null;
  /** None means all day. */
  daily: DailyPeriod[];
}

export interface Span {
  fromMs: number;
  toMs: number;
}

export const EVERY_DAY = [0, 1, 2, 3, 4, 5, 6];
export const ALWAYS: Period = { fromMs: null, toMs: null, daily: [] };

/** A day that ends at 23:59 runs on into the next. */
const SEAM_MS = MINUTE_MS;
const SUN_HEIGHT_DEG = { dawn: -6, sunrise: -0.833, sunset: -0.833, dusk: -6 };

/** All the time up to an ISO 8601 time, or for ever. */
export function periodUntil(until: string | null): Period {
  return { ...ALWAYS, toMs: until === null ? null : Date.parse(until) };
}

/** The stretches of the periods that touch `within`, joined and in order. One may reach past either end of it. */
export function spansOf(periods: readonly Period[], place: LatLon, within: Span): Span[] {
  const spans = periods.flatMap(({ fromMs, toMs, daily }) => {
    const whole = { fromMs: fromMs ?? Number.NEGATIVE_INFINITY, toMs: toMs ?? Number.POSITIVE_INFINITY };
    if (whole.toMs < within.fromMs || whole.fromMs > within.toMs) return [];
    const days = daily.length === 0 ? [whole] : daily.flatMap((each) => dailySpans(each, place, within));
    return days.flatMap((day) => overlap(day, whole) ?? []);
  });
  const joined: Span[] = [];
  for (const span of spans.sort((a, b) => (a.fromMs < b.fromMs ? -1 : 1))) {
    const last = joined.at(-1);
    if (last && span.fromMs <= last.toMs + SEAM_MS) last.toMs = Math.max(last.toMs, span.toMs);
    else joined.push(span);
  }
  return joined.filter(({ fromMs, toMs }) => toMs > within.fromMs && fromMs <= within.toMs);
}

export function overlap(a: Span, b: Span): Span | undefined {
  const [fromMs, toMs] = [Math.max(a.fromMs, b.fromMs), Math.min(a.toMs, b.toMs)];
  return fromMs < toMs ? { fromMs, toMs } : undefined;
}

function dailySpans({ days, start, end, timeZone }: DailyPeriod, place: LatLon, within: Span): Span[] {
  const at = (time: SunEvent | number, dayMs: number): number =>
    typeof time === "number" ? fromLocal(dayMs + time, timeZone) : sunEventMs(time, dayMs, place);
  // In a polar night the sun rises and sets at once, and that day is empty, not whole.
  const staysInDay = isMorning(start) && typeof end === "string" && !isMorning(end);
  const spans: Span[] = [];
  const firstMs = (Math.floor(within.fromMs / DAY_MS) - 2) * DAY_MS;
  for (let dayMs = firstMs; dayMs <= within.toMs + DAY_MS; dayMs += DAY_MS) {
    if (!days.includes(new Date(dayMs).getUTCDay())) continue;
    const [fromMs, toMs] = [at(start, dayMs), at(end, dayMs)];
    spans.push({ fromMs, toMs: toMs > fromMs || staysInDay ? toMs : at(end, dayMs + DAY_MS) });
  }
  return spans;
}

function isMorning(time: SunEvent | number): boolean {
  return time === "dawn" || time === "sunrise";
}

/** Where the sun stays up, its day runs from midnight to midnight. Where it stays down, both events are at noon. */
function sunEventMs(event: SunEvent, dayMs: number, { lat, lon }: LatLon): number {
  const times = getTimes(new Date(dayMs + DAY_MS * (0.5 - lon / 360)), lat, lon);
  const happens = times[event];
  if (happens) return happens.getTime();
  const noonMs = times.solarNoon.getTime();
  if (getPosition(times.solarNoon, lat, lon).altitude < SUN_HEIGHT_DEG[event] + 1) return noonMs;
  return noonMs + (isMorning(event) ? -DAY_MS : DAY_MS) / 2;
}

const offsetFormats = new Map<string, Intl.DateTimeFormat>();

/** The instant at which a zone's clocks show `shownMs`. */
function fromLocal(shownMs: number, timeZone: string | undefined): number {
  if (timeZone === undefined) return shownMs;
  const format = offsetFormats.get(timeZone) ?? new Intl.DateTimeFormat("en", { timeZone, timeZoneName: "longOffset" });
  offsetFormats.set(timeZone, format);
  const offsetAt = (timeMs: number): number => utcOffsetMs(format.format(timeMs).split("GMT")[1]);
  return shownMs - offsetAt(shownMs - offsetAt(shownMs));
}

/** Of a text such as `+01:00`, `-0330` or `Z`. */
export function utcOffsetMs(text = ""): number {
  const [, sign, hours = 0, minutes = 0] = /^([+-])(\d\d):?(\d\d)?/.exec(text) ?? [];
  return (sign === "-" ? -1 : 1) * (Number(hours) * 60 + Number(minutes)) * MINUTE_MS;
}

export function isTimeZone(name: string): boolean {
  try {
    fromLocal(0, name);
    return true;
  } catch {
    return false;
  }
}
