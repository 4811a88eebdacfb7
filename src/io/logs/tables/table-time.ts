import { parseOffsetMs } from "../../../foundation/ais/calendar.js";
import { type DateOrder, epochMs, evidentDateOrder, StampReader } from "../../../foundation/ais/stamps.js";
import { DAY_MS, formatDuration, isoTime, MINUTE_MS, timeOfDay } from "../../../foundation/common/time.js";
import { digitsKept, isMissing, mostly, numberIn } from "./cell-values.js";
import { type Column, spacedWords } from "./column-names.js";

const SPREADSHEET_EPOCH_MS = Date.UTC(1899, 11, 30);
/** 1990 to 2099, as a spreadsheet counts days. */
const isDayCount = (days: number): boolean => days >= 32_874 && days < 73_051;
/** A spreadsheet gives a time of day the date on which its calendar begins. */
const NO_DATE = /^(1899-12-3[01]|1900-01-0[01]|1970-01-01|3[01].12.1899|12.3[01].1899)[T ]/;
const TIME_OF_DAY = /^(\d\d?:\d\d(:\d\d)?|\d\d?\.\d\d\.\d\d)([.,]\d+)? ?([AP]M)? ?([A-Z]{1,4}|[+-][\d:]+)?$/i;
const MIDNIGHT = /[T ]0?0:00(:00(\.0+)?)?Z?$/;
/** Times of other things than the report. */
const OTHER_TIME = /^et[ad]|et[ad]$|arriv|depart|static|built|launch|expir|start|end$|first/;
const PARTS = [/^(year|yyyy|yr)$/, /^(month|mon)$/, /^day$/, /^(hour|hh|hr)$/, /^(minute|min)$/, /^(second|sec)$/];

const probes = [new StampReader({ dateOrder: "dmy" }), new StampReader({ dateOrder: "mdy" })];
const isStamp = (text: string): boolean => probes.some((probe) => probe.read(text) !== null);
const isClock = (cell: string): boolean => TIME_OF_DAY.test(cell.replace(NO_DATE, ""));

/** The columns that make up a row's time, and how to put them together. */
export interface TimeSource {
  columns: Column[];
  text(cells: readonly string[]): string;
}

function holdsStamps({ values, plain, ranks }: Column): boolean {
  // An id can look like a count of seconds or days, so a number needs a name that speaks of time.
  const isNamed = (ranks.time ?? ranks.date) !== undefined || /time|date|stamp|epoch/.test(plain);
  return mostly(values, (cell) => {
    const count = numberIn(cell);
    if (Number.isNaN(count)) return isStamp(cell) && (isNamed || /\d:\d\d/.test(cell));
    return isNamed && (isStamp(cell) || epochMs(count) !== null || isDayCount(count));
  });
}

function dateText(cell: string): string {
  const days = numberIn(cell);
  return isDayCount(days) ? isoTime(SPREADSHEET_EPOCH_MS + days * DAY_MS).slice(0, 10) : cell.replace(MIDNIGHT, "");
}

/** From 12:00:05, 120005, or a spreadsheet's share of a day. */
function clockText(cell: string): string {
  if (/^\d{1,6}$/.test(cell)) return cell.padStart(6, "0").replace(/(..)(..)(..)/, "$1:$2:$3");
  const share = numberIn(cell);
  return share >= 0 && share < 1 ? timeOfDay(1000 * Math.round(share * 86_400)) : cell.replace(NO_DATE, "");
}

function holdsDates({ values, ranks }: Column): boolean {
  const isDate = (cell: string): boolean =>
    !isStamp(dateText(cell)) && isStamp(`${dateText(cell)} 00:00:00`) && !(numberIn(cell) % 1 > 0);
  const filled = values.filter((cell) => !isMissing(cell)).slice(0, 200);
  const hasHours = filled.some((cell) => isStamp(dateText(cell)));
  return !hasHours && mostly(filled, (cell) => (ranks.date !== undefined || /\D/.test(cell)) && isDate(cell));
}

/** A whole stamp is never joined to another column. Failing one, a date goes with a time of day, or with its parts. */
export function findTime(all: readonly Column[], chosen: { time?: Column; date?: Column }): TimeSource | undefined {
  const rankOf = ({ ranks }: Column): number => ranks.time ?? (ranks.date === undefined ? 30 : 20);
  const columns = all.filter(({ plain }) => !OTHER_TIME.test(plain)).sort((a, b) => rankOf(a) - rankOf(b));
  const times = chosen.time ? [chosen.time] : columns;
  const date = chosen.date ?? columns.find(holdsDates);
  const clock = times.find((column) => {
    const isNamed = column === chosen.time || column.ranks.time !== undefined;
    return column !== date && mostly(column.values, (cell) => isClock(isNamed ? clockText(cell) : cell));
  });
  const stamp = times.find((column) => column !== date && column !== clock && holdsStamps(column));
  const whole = (column: Column): TimeSource => ({ columns: [column], text: (cells) => cells[column.at] });
  if (stamp && !(date && clock && rankOf(clock) < rankOf(stamp))) return whole(stamp);
  if (date && clock) {
    return { columns: [date, clock], text: (cells) => `${dateText(cells[date.at])} ${clockText(cells[clock.at])}` };
  }
  const last = chosen.time ?? columns.find(({ ranks }) => ranks.time !== undefined) ?? date;
  const parts = chosen.time ? undefined : fromParts(all, date, clock);
  // Rows are then refused one by one, which shows the value that is at fault. A date alone is no time at all.
  return parts ?? (last && (last !== date || holdsStamps(last)) ? whole(last) : undefined);
}

function fromParts(all: readonly Column[], date?: Column, clock?: Column): TimeSource | undefined {
  const parts = PARTS.map((name) =>
    all.find(({ header }) => name.test(spacedWords(header).replace(/ ?utc ?|s$/g, ""))),
  );
  const [dayParts, clockParts] = [
    date ? [date] : parts.slice(0, 3),
    clock ? [clock] : parts.slice(3, parts[5] ? 6 : 5),
  ];
  if ([...dayParts, ...clockParts].includes(undefined)) return undefined;
  const join = (cells: readonly string[], from: (Column | undefined)[], mark: string): string =>
    from.map((column) => cells[column?.at ?? -1].replace(/^\d(?!\d)/, "0$&")).join(mark);
  return {
    columns: [...dayParts, ...clockParts] as Column[],
    text: (cells) =>
      `${date ? dateText(cells[date.at]) : join(cells, dayParts, "-")} ${clock ? clockText(cells[clock.at]) : join(cells, clockParts, ":")}`,
  };
}

/** Reads the time of each row of one table. */
export class TableTime {
  private readonly headerZone: string;
  private readonly order: DateOrder | undefined;
  private last: { text: string; timeMs: number | null } = { text: "", timeMs: null };

  constructor(
    readonly source: TimeSource,
    private readonly zoneAt: number,
    sample: readonly string[][],
    private readonly stamps: StampReader,
    usualOrder: DateOrder | undefined,
    warn: (text: string) => void,
  ) {
    const headers = source.columns.map(({ header }) => header).join(" ");
    const words = headers.replace(/([a-z])([A-Z])/g, "$1 $2").match(/(UTC|GMT)[+-][\d:]+|[a-z]{3,4}(?![a-z])/gi);
    const isZone = (word: string): boolean => /^(utc|gmt)/i.test(word) || word === word.toUpperCase();
    this.headerZone = words?.find((word) => isZone(word) && parseOffsetMs(word) !== null) ?? "";
    const texts = sample.map((cells) => source.text(cells));
    const named = /dd.?mm.?yy/i.test(headers) ? "dmy" : /mm.?dd.?yy/i.test(headers) ? "mdy" : undefined;
    this.order = texts.map(evidentDateOrder).find(Boolean) ?? named ?? usualOrder;
    if (/local|\bLT\b/i.test(headers) && !stamps.hasZone && !this.headerZone && zoneAt < 0) {
      warn(
        `The column ${headers} seems to be in local time. Times that name no zone are taken as UTC: give --timezone.`,
      );
    }
    const digits = Math.max(0, ...texts.map((text) => digitsKept(text) ?? 0));
    if (digits > 0 && digits < 10) {
      const step = formatDuration(10 ** (10 - digits));
      warn(`The times in ${headers} have only ${digits} digits, so they may be ${step} out. Export them in full.`);
    }
  }

  /** A reader of the same columns that settles nothing and never throws, for a look ahead. */
  trial(): TableTime {
    return new TableTime(this.source, this.zoneAt, [], new StampReader(), this.order ?? "dmy", () => {});
  }

  /** Null if the row's cells are not a time. */
  read(cells: readonly string[]): number | null {
    const stamp = this.source.text(cells);
    const zone = cells[this.zoneAt] || this.headerZone;
    const text = this.zoneAt < 0 ? stamp : `${stamp} ${zone}`;
    if (text !== this.last.text) this.last = { text, timeMs: this.inSameHour(text) ?? this.parse(stamp, zone) };
    return this.last.timeMs;
  }

  private parse(stamp: string, zone: string): number | null {
    const count = numberIn(stamp);
    if (isDayCount(count)) {
      const wall = isoTime(SPREADSHEET_EPOCH_MS + 1000 * Math.round(count * 86_400)).slice(0, 19);
      return this.stamps.read(`${wall} ${zone}`);
    }
    const isCount = digitsKept(stamp) !== undefined || /^\d{9}$|^\d{13,}\.\d+$/.test(stamp);
    return isCount ? epochMs(count) : this.stamps.read(zone ? `${stamp} ${zone}` : stamp, this.order);
  }

  /** Most stamps differ from the last only in their minutes and seconds, which spares reading the rest. */
  private inSameHour(text: string): number | undefined {
    const { text: before, timeMs } = this.last;
    if (timeMs === null || text.length !== before.length || text[13] !== ":" || text[16] !== ":") return undefined;
    for (let at = 0; at < text.length; at++) {
      if ((at < 14 || at > 18) && text.charCodeAt(at) !== before.charCodeAt(at)) return undefined;
    }
    const stepMs = 1000 * (secondOfHour(text) - secondOfHour(before));
    // A long step back may be the hour that repeats when summer time ends.
    return stepMs >= -MINUTE_MS ? timeMs + stepMs : undefined;
  }
}

function secondOfHour(text: string): number {
  return 60 * sixtieths(text, 14) + (text[16] === ":" ? sixtieths(text, 17) : Number.NaN);
}

function sixtieths(text: string, at: number): number {
  const [tens, ones] = [text.charCodeAt(at) - 48, text.charCodeAt(at + 1) - 48];
  return tens >= 0 && tens < 6 && ones >= 0 && ones < 10 ? 10 * tens + ones : Number.NaN;
}
