import { DAY_MS } from "../common/time.js";
import { ALWAYS, type DailyPeriod, EVERY_DAY, type Period, type SunEvent, utcOffsetMs } from "./airspace-times.js";
import { FOOT_M, GEOID_DOUBT_M } from "./heights.js";

// The heights and times of ED-269 and ED-318 zones. Publishers differ in how they write them, and one odd entry must
// not cost a whole country's zones. So what can't be read is taken at its most restrictive, and `doubt` is told.

export type Fields = Record<string, unknown>;
export type Doubt = (what: string) => void;

export interface Layer {
  lowerM: number;
  /** Null if it has no top. */
  upperM: number | null;
}

const UNLIMITED = 99_999;
const DAYS = ["SUN", "MON", "TUE", "WED", "THU", "FRI", "SAT"];
const SUN_EVENTS = new Map<unknown, SunEvent>([
  ["BMCT", "dawn"],
  ["SR", "sunrise"],
  ["SS", "sunset"],
  ["EECT", "dusk"],
]);
const DATE_TIME = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?)(Z|[+-]\d\d(?::?\d\d)?)?)?$/;
const TIME = /^([01]\d|2[0-4]):?([0-5]\d)(?::?([0-5]\d(?:\.\d+)?))?(Z|[+-]\d\d(?::?\d\d)?)?$/;
/** Far more than any zone has. Each is worked out again every minute. */
const MAX_PERIODS = 1000;

export function fieldsOf(value: unknown): Fields {
  return typeof value === "object" && value !== null && !Array.isArray(value) ? (value as Fields) : {};
}

function isBlank(value: unknown): boolean {
  return value === undefined || value === null || value === "";
}

function listOf(value: unknown): unknown[] {
  if (Array.isArray(value)) return value;
  return isBlank(value) ? [] : [value];
}

/** A number, or one written as text. NaN for anything else. */
export function numberOf(value: unknown): number {
  return typeof value === "number" || (typeof value === "string" && value.trim() !== "") ? Number(value) : Number.NaN;
}

/** From ED-269's volume or ED-318's layer. The ground is taken to be at sea level, which puts a floor at its lowest. */
export function readLayer(fields: Fields, doubt: Doubt): Layer {
  const unit = String(fields.uomDimensions ?? fields.uom ?? "m").toLowerCase();
  if (unit !== "m" && unit !== "ft") {
    doubt("its unit of height");
    return { lowerM: 0, upperM: null };
  }
  const scale = unit === "ft" ? FOOT_M : 1;
  const lower = fields.lowerLimit ?? fields.lower;
  const upper = numberOf(fields.upperLimit ?? fields.upper);
  if (Number.isNaN(numberOf(lower)) && !isBlank(lower) && !/^(GND|SFC)$/i.test(String(lower))) doubt("its lower limit");
  const overEllipsoid = (fields.lowerVerticalReference ?? fields.lowerReference) === "WGS84";
  const floor = numberOf(lower) < UNLIMITED ? numberOf(lower) : 0;
  return {
    lowerM: Math.max(0, floor * scale - (overEllipsoid ? GEOID_DOUBT_M : 0)),
    upperM: upper < UNLIMITED ? upper * scale : null,
  };
}

/** From ED-269's `applicability` or ED-318's `limitedApplicability`. */
export function readPeriods(value: unknown, doubt: Doubt): Period[] {
  const entries = listOf(value).map(fieldsOf);
  const scheduleOf = (entry: Fields): unknown[] => listOf(entry.schedule ?? entry.dailyPeriod);
  if (entries.length === 0 || entries.some(({ permanent }) => permanent === "YES" || permanent === true))
    return [ALWAYS];
  if (entries.reduce((sum, entry) => sum + 1 + scheduleOf(entry).length, 0) > MAX_PERIODS) {
    doubt(`over ${MAX_PERIODS} periods`);
    return [ALWAYS];
  }
  return entries.map((entry) => ({
    fromMs: readDateTime(entry.startDateTime, 0, doubt),
    toMs: readDateTime(entry.endDateTime, DAY_MS, doubt),
    daily: scheduleOf(entry).map((each) => readDaily(fieldsOf(each), doubt)),
  }));
}

/** A bare date stands for `bareDateMs` after its start. A time with no zone is UTC, as all times in aviation are. */
function readDateTime(value: unknown, bareDateMs: number, doubt: Doubt): number | null {
  if (isBlank(value)) return null;
  const [, date, time, zone] = DATE_TIME.exec(String(value).trim()) ?? [];
  const timeMs = Date.parse(`${date}T${time ?? "00:00"}Z`) - utcOffsetMs(zone) + (time ? 0 : bareDateMs);
  if (date && !Number.isNaN(timeMs)) return timeMs;
  doubt("a date");
  return null;
}

function readDaily(fields: Fields, doubt: Doubt): DailyPeriod {
  const named = listOf(fields.day).flatMap((day) => (isBlank(day) ? [] : String(day).slice(0, 3).toUpperCase()));
  if (named.some((day) => day !== "ANY" && !DAYS.includes(day))) doubt("a day");
  const isKnown = named.length > 0 && named.every((day) => DAYS.includes(day));
  const days = isKnown ? named.map((day) => DAYS.indexOf(day)) : EVERY_DAY;
  const start = readTime(fields.startTime, fields.startEvent, 0);
  const end = readTime(fields.endTime, fields.endEvent, DAY_MS);
  if (start !== undefined && end !== undefined) return { days, start, end };
  doubt("a time of day");
  return { days, start: 0, end: DAY_MS };
}

function readTime(time: unknown, event: unknown, blankMs: number): SunEvent | number | undefined {
  if (isBlank(time)) return isBlank(event) ? blankMs : SUN_EVENTS.get(event);
  const [, hours, minutes, seconds = 0, zone] = TIME.exec(String(time).trim()) ?? [];
  if (!hours) return SUN_EVENTS.get(time);
  return ((Number(hours) * 60 + Number(minutes)) * 60 + Number(seconds)) * 1000 - utcOffsetMs(zone);
}
