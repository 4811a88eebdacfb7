import { isPlausibleTime, parseOffsetMs, type TimeZone, utcMs, ZONE_LETTERS } from "./calendar.js";

export type DateOrder = "dmy" | "mdy";

export interface StampOptions {
  /** For stamps that name no zone. Without it they are taken as UTC. */
  zone?: TimeZone;
  dateOrder?: DateOrder;
  /** Told of a date such as 03/04/2024, when nothing has settled the order. It may throw. */
  onAmbiguous?(date: string): void;
}

/** A stamp and a receiver's name fit in far less. Longer text is not searched. */
export const MAX_STAMP_TEXT = 256;
const MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];
const MONTH = `(${MONTHS.join("|")})[a-z]*\\.?`;
const ZONE = String.raw`(?:UTC|GMT)?[+-]\d\d:?\d\d(?!\d)|(?:UTC|GMT)[+-]\d\d?\b|(?<! )[+-]\d\d(?![\d.])|(?:${Object.keys(ZONE_LETTERS).join("|")})\b`;
// A comma starts a fraction only before three or six digits. Otherwise it starts the next field.
const TIME = String.raw`(\d\d?)[:.-](\d\d)(?:[:.-](\d\d)(?:[.:](\d+)|,(\d{3}|\d{6})(?!\d))?)?(?: ?([AP])M\b)?(?: ?(${ZONE}))?`;
const THEN = String.raw`(?:[T_-]|[,;]?\s+|[,;:])`;

// In each pattern, three groups of the date are followed by the seven of the time.
const YEAR_FIRST = new RegExp(String.raw`(?<!\d)(\d{4})[-/.](\d\d?)[-/.](\d\d?)${THEN}${TIME}`, "i");
const YEAR_LAST = new RegExp(String.raw`(?<![\d:])(\d\d?)[-/.](\d\d?)[-/.](\d{4}|\d\d)${THEN}${TIME}`, "i");
const DAY_MONTH_NAME = new RegExp(String.raw`(?<!\d)(\d\d?)[-/ ]${MONTH}[-/ ](\d{4}|\d\d)${THEN}${TIME}`, "i");
const MONTH_NAME_DAY = new RegExp(String.raw`${MONTH} +(\d\d?),? (\d{4})${THEN}${TIME}`, "i");
const COMPACT = new RegExp(
  String.raw`(?<![\d.])((?:19|20)\d\d)(\d\d)(\d\d)[T_ -]?(\d\d):?(\d\d):?(\d\d)(?:\.(\d+)|(\d{3}))?(?!\d)()(?: ?(${ZONE}))?`,
  "i",
);
/** As `date` and C's `ctime` print it, with the year after the time. */
const CTIME = new RegExp(String.raw`(${MONTH} +\d\d?) (\d\d:\d\d:\d\d(?:\.\d+)?(?: [A-Z]{3,4})?) (\d{4})`, "i");
const TIME_THEN_DATE = /(\d\d?:\d\d:\d\d(?:\.\d+)?)[ ,;]+(\d{1,4}[-/.]\d\d?[-/.]\d{2,4})/;
/** Seconds, or their thousandths, millionths or billionths, since 1970. Not part of a word, like a station's id. */
const EPOCH = /(?<![\w.-])([12]\d{9})(?:\.(\d+)|,(\d{1,6})(?=[;\t]|$)|((?:\d{3}){1,3}))?(?!\w)/;
/** What follows a time and looks like a zone, though it is none that is known. */
const OTHER_ZONE = /^ ?[[(]?([A-Z]{1,3}[SD]T|[A-Z]{2}T|LT|[A-Z][a-z]+\/[A-Z]\w+)\b/;

/** Finds a date and time in text, in any usual spelling. */
export class StampReader {
  /** Whether any stamp has named no zone, and so depends on `zone`. */
  sawLocal = false;
  /** Whether any stamp has had no seconds. */
  sawWholeMinutes = false;
  /** The first zone that a stamp named and that was not understood, so that the stamp counted as naming none. */
  unknownZone: string | null = null;
  private dateOrder: DateOrder | undefined;

  constructor(private readonly options: StampOptions = {}) {
    this.dateOrder = options.dateOrder;
  }

  get hasZone(): boolean {
    return this.options.zone !== undefined;
  }

  /** `usualOrder` is that of the format, where it has one. */
  read(text: string, usualOrder?: DateOrder): number | null {
    if (text.length > MAX_STAMP_TEXT) return null;
    let match = YEAR_FIRST.exec(text) ?? COMPACT.exec(text);
    if (match) return this.assemble(Number(match[1]), Number(match[2]), Number(match[3]), match);
    match = EPOCH.exec(text);
    if (match)
      return Number(match[1]) * 1000 + Number((match[2] ?? match[3] ?? match[4] ?? "").padEnd(3, "0").slice(0, 3));
    match = YEAR_LAST.exec(text);
    if (match) return this.yearLast(match, usualOrder);
    match = DAY_MONTH_NAME.exec(text);
    if (match) return this.assemble(fullYear(match[3]), monthOf(match[2]), Number(match[1]), match);
    match = MONTH_NAME_DAY.exec(text);
    if (match) return this.assemble(Number(match[3]), monthOf(match[1]), Number(match[2]), match);
    match = CTIME.exec(text);
    if (match) return this.reordered(`${match[1]} ${match[4]} ${match[3]}`, text);
    match = TIME_THEN_DATE.exec(text);
    return match && this.reordered(`${match[2]} ${match[1]}`, text);
  }

  private reordered(text: string, original: string): number | null {
    return text === original ? null : this.read(text);
  }

  private yearLast(match: RegExpExecArray, usualOrder?: DateOrder): number | null {
    const [first, second] = [Number(match[1]), Number(match[2])];
    const date = match[0].slice(0, match[1].length + match[2].length + match[3].length + 2);
    const hasFullYear = match[3].length === 4;
    const evident = orderShownBy(match);
    const order = this.dateOrder ?? evident ?? usualOrder ?? (date.includes(".") ? "dmy" : undefined);
    if (!order && !(hasFullYear && first === second)) {
      this.options.onAmbiguous?.(date);
      return null;
    }
    const [month, day] = order === "mdy" ? [first, second] : [second, first];
    const timeMs = this.assemble(fullYear(match[3]), month, day, match);
    if (timeMs !== null) this.dateOrder ??= evident;
    return timeMs;
  }

  private assemble(year: number, month: number, day: number, match: RegExpExecArray): number | null {
    const [fraction, half, zone] = [match[7] ?? match[8], match[9], match[10]];
    const hour = half ? (Number(match[4]) % 12) + (half.toUpperCase() === "P" ? 12 : 0) : Number(match[4]);
    const second = Number(match[6] ?? 0) + (fraction ? Number(`0.${fraction.slice(0, 3)}`) : 0);
    const wallMs = utcMs(year, month, day, hour, Number(match[5]), second);
    if (wallMs === null) return null;
    if (match[6] === undefined) this.sawWholeMinutes = true;
    if (zone) return minus(wallMs, parseOffsetMs(zone));
    this.unknownZone ??= OTHER_ZONE.exec(match.input.slice(match.index + match[0].length))?.[1] ?? null;
    this.sawLocal = true;
    return this.options.zone ? this.options.zone.toUtcMs(wallMs) : wallMs;
  }
}

/** With a short year, 16/04/11 may as well begin with the year, so its numbers settle nothing. */
function orderShownBy([, first, second, year]: RegExpExecArray): DateOrder | undefined {
  return year.length < 4 ? undefined : Number(first) > 12 ? "dmy" : Number(second) > 12 ? "mdy" : undefined;
}

/** The order of day and month, if the stamp can be read in only one. */
export function evidentDateOrder(text: string): DateOrder | undefined {
  const match = text.length <= MAX_STAMP_TEXT && !YEAR_FIRST.test(text) && YEAR_LAST.exec(text);
  return match ? orderShownBy(match) : undefined;
}

/** From a count of seconds since 1970, or of their thousandths, millionths or billionths. */
export function epochMs(count: number): number | null {
  const timeMs = count < 1e11 ? count * 1000 : count < 1e14 ? count : count < 1e17 ? count / 1000 : count / 1e6;
  return isPlausibleTime(timeMs) ? Math.floor(timeMs + 1e-3) : null;
}

function minus(wallMs: number, offsetMs: number | null): number | null {
  return offsetMs === null ? null : wallMs - offsetMs;
}

function monthOf(name: string): number {
  return MONTHS.indexOf(name.toLowerCase()) + 1;
}

function fullYear(digits: string): number {
  return Number(digits) + (digits.length === 2 ? 2000 : 0);
}
