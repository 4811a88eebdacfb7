import { MINUTE_MS } from "../common/time.js";
import {
  asciiText,
  BACKSLASH,
  COLON,
  COMMA,
  decimal,
  digitsEnd,
  find,
  hashOf,
  hexPair,
  isDigit,
  POINT,
  STAR,
  TAB,
} from "./bytes.js";
import { wholeMs } from "./calendar.js";
import { epochMs, MAX_STAMP_TEXT, type StampReader } from "./stamps.js";
import type { Tally } from "./tally.js";

const SHORTEST_STAMP_BYTES = 8;
const ISO_SECONDS_AT = "2024-05-01T12:00:".length;
const codesOf = (text: string): number[] => [...text].map((letter) => letter.charCodeAt(0));
const [TAG_TIME, TAG_SOURCE, TAG_GROUP, DASH, SEMICOLON] = codesOf("csg-;");
const USCG_STATION_LETTERS = codesOf("rbRB");

/** What a line says around its sentence or frame: when it was received, and by whom. */
export class Envelope {
  timeMs: number | null = null;
  /** Whether `timeMs` is when a station got the line, live or as it recorded it. */
  isArrival = false;
  /** The stamp that the line had before it arrived. */
  sentMs: number | null = null;
  /** Hashes, or 0 where the line does not say. */
  source = 0;
  group = 0;
  /** The first text that looked like a stamp and could not be read as one. */
  unreadStamp: string | null = null;
  /** Most stamps differ from the last only in their seconds, which spares reading the rest. */
  private minuteKey = Number.NaN;
  private minuteMs = 0;

  constructor(
    private readonly stamps: StampReader,
    private readonly tally: Tally,
  ) {}

  clear(): void {
    this.timeMs = null;
    this.isArrival = false;
    this.sentMs = null;
    this.source = 0;
    this.group = 0;
  }

  /** For a live line, once what comes before its sentence has been read. */
  arrive(receivedMs: number): void {
    this.sentMs ??= this.timeMs;
    this.timeMs = receivedMs;
    this.isArrival = true;
  }

  /** A stamp that gives the line its time unless it has one. */
  stamp(timeMs: number | null): void {
    this.sentMs ??= timeMs;
    this.timeMs ??= timeMs;
  }

  /** Reads what comes before the sentence. A logger's own stamp outranks one in a tag block that it passed on. */
  readLeading(bytes: Uint8Array, start: number, end: number): void {
    let open = find(bytes, BACKSLASH, start, end);
    if (open > start) this.readLeadingText(bytes, start, open);
    while (open < end) {
      const close = find(bytes, BACKSLASH, open + 1, end);
      if (close > open + 1) this.readTagBlock(bytes, open + 1, close);
      // Two blocks may share the backslash between them.
      open = close;
    }
  }

  /** Reads what follows the checksum: a stamp, and in the US Coast Guard's form a station. */
  readTrailing(bytes: Uint8Array, start: number, end: number): void {
    let lastField = start;
    for (let at = start; at < end; at = find(bytes, COMMA, at + 1, end)) {
      lastField = at + 1;
      if (this.source === 0 && USCG_STATION_LETTERS.includes(bytes[lastField])) {
        this.source = hashOf(bytes, lastField, find(bytes, COMMA, lastField, end));
      }
    }
    if (this.timeMs !== null && !this.isArrival) return;
    const isEpoch = end - lastField === 10 && digitsEnd(bytes, lastField, end) === end;
    const timeMs = isEpoch ? epochMs(decimal(bytes, lastField, end)) : this.readText(bytes, start, end);
    this.stamp(timeMs);
    if (timeMs !== null) this.tally.forms.add("trailing stamps");
  }

  private readLeadingText(bytes: Uint8Array, start: number, end: number): void {
    const after = digitsEnd(bytes, start, end);
    const isEpoch = (after - start === 10 && after === end - 1) || (after - start === 13 && bytes[after] === SEMICOLON);
    this.timeMs = isEpoch ? epochMs(decimal(bytes, start, after)) : this.readText(bytes, start, end);
    if (this.timeMs !== null) this.tally.forms.add("leading stamps");
    // The form that the daemon records in: a stamp, a tab, the feed, a tab.
    const tab = find(bytes, TAB, start, end);
    this.isArrival = tab < end - 1 && bytes[end - 1] === TAB && !isDigit(bytes[tab + 1]);
    if (this.isArrival) this.source = hashOf(bytes, tab, end);
  }

  private readText(bytes: Uint8Array, start: number, end: number): number | null {
    if (end - start < SHORTEST_STAMP_BYTES || end - start > MAX_STAMP_TEXT) return null;
    const minuteKey = isoMinuteKey(bytes, start, end);
    const secondMs = minuteKey && wholeMs(decimal(bytes, start + ISO_SECONDS_AT, isoSecondsEnd(bytes, start, end)));
    if (minuteKey === this.minuteKey && secondMs < MINUTE_MS) return this.minuteMs + secondMs;
    const text = asciiText(bytes, start, end);
    const timeMs = this.stamps.read(text);
    if (timeMs === null) {
      if (/\d:\d\d|\d[Ee]\+\d|\d(\D{1,3}\d{3}){3}/.test(text)) this.unreadStamp ??= text.trim();
    } else if (minuteKey && timeMs % MINUTE_MS === secondMs) {
      this.minuteKey = minuteKey;
      this.minuteMs = timeMs - secondMs;
    }
    return timeMs;
  }

  /** The sentence has its own checksum, so a damaged block costs only what the block says. */
  private readTagBlock(bytes: Uint8Array, start: number, end: number): void {
    const star = find(bytes, STAR, start, end);
    let sum = 0;
    for (let at = start; at < star; at++) sum ^= bytes[at];
    if (star < end && sum !== hexPair(bytes, star + 1, end)) {
      this.tally.badTagBlocks++;
      return;
    }
    for (let at = start; at < star; ) {
      const fieldEnd = find(bytes, COMMA, at, star);
      if (bytes[at + 1] === COLON) this.readTag(bytes, at, fieldEnd);
      at = fieldEnd + 1;
    }
  }

  private readTag(bytes: Uint8Array, start: number, end: number): void {
    this.tally.forms.add("tag blocks");
    const value = start + 2;
    if (bytes[start] === TAG_TIME) {
      if (this.timeMs === null || this.isArrival) this.stamp(epochMs(decimal(bytes, value, end)));
    } else if (bytes[start] === TAG_SOURCE) {
      this.source ^= hashOf(bytes, value, end);
    } else if (bytes[start] === TAG_GROUP) {
      // "g:1-2-73" is line 1 of 2 in group 73.
      this.group = hashOf(bytes, find(bytes, DASH, value, end), end);
    }
  }
}

/** For text that begins like "2024-05-01 12:00:00", a hash of all but its seconds. Otherwise 0. */
function isoMinuteKey(bytes: Uint8Array, start: number, end: number): number {
  const seconds = start + ISO_SECONDS_AT;
  if (seconds + 2 > end || bytes[seconds - 1] !== COLON || bytes[seconds - 4] !== COLON) return 0;
  return hashOf(bytes, isoSecondsEnd(bytes, start, end), end, hashOf(bytes, start, seconds));
}

function isoSecondsEnd(bytes: Uint8Array, start: number, end: number): number {
  const point = start + ISO_SECONDS_AT + 2;
  return point < end && bytes[point] === POINT ? digitsEnd(bytes, point + 1, end) : point;
}
