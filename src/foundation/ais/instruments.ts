import { type Packet, parseNmeaSentence } from "nmea-simple";
import { MINUTE_MS } from "../common/time.js";
import { asciiText, COMMA, decimal, find, hashOf } from "./bytes.js";
import { isPlausibleTime, utcMs, wholeMs } from "./calendar.js";

function parse(sentence: string): Packet | null {
  try {
    return parseNmeaSentence(sentence);
  } catch {
    return null;
  }
}

export function fieldsOf(sentence: string): string[] {
  return sentence.slice(0, -3).split(",");
}

/** NaN for an empty field, which nmea-simple would read as 0. */
export function numberIn(field: string | undefined): number {
  return field?.trim() ? Number(field) : Number.NaN;
}

const TIME_AT = "$GPRMC,".length;
const LETTER_A = 0x41;
const HOUR_MINUTE = "(?:[01]\\d|2[0-3])[0-5]\\d";
const [DAY, MONTH] = ["(?:0[1-9]|[12]\\d|3[01])", "(?:0[1-9]|1[0-2])"];
/** nmea-simple would roll a 32nd day over into the next month, and give today's date for none. */
const HAS_DATE = new RegExp(
  `^...(?:RMC,${HOUR_MINUTE}(?:[^,]*,){8}${DAY}${MONTH}\\d\\d\\b|ZDA,${HOUR_MINUTE}[^,]*,${DAY},${MONTH},\\d\\d)`,
);

/** UTC from a GPS receiver's sentences. They can be a third of a log, so only each minute's first is parsed in full. */
export class GpsTime {
  sendsRmc = false;
  private hasFix = true;
  private readonly minutes = { RMC: { key: 0, timeMs: Number.NaN }, ZDA: { key: 0, timeMs: Number.NaN } };

  /** `end` is just after the checksum. */
  read(type: "RMC" | "ZDA", bytes: Uint8Array, start: number, end: number): number | null {
    const time = start + TIME_AT;
    const timeEnd = find(bytes, COMMA, time, end);
    if (type === "RMC") {
      this.sendsRmc = true;
      this.hasFix = bytes[timeEnd + 1] === LETTER_A;
    }
    // ZDA has no status of its own, so it counts only while RMC, if there is any, shows a fix.
    const secondMs = wholeMs(decimal(bytes, time + 4, timeEnd));
    if (!(this.hasFix && timeEnd - time >= 6 && secondMs < MINUTE_MS)) return null;
    const date = type === "RMC" ? afterCommas(bytes, timeEnd + 1, end, 7) : timeEnd + 1;
    const key = hashOf(
      bytes,
      date,
      afterCommas(bytes, date, end, type === "RMC" ? 1 : 3),
      hashOf(bytes, time, time + 4),
    );
    const minute = this.minutes[type];
    if (key !== minute.key) {
      minute.key = key;
      minute.timeMs = minuteIn(asciiText(bytes, start, end));
    }
    return Number.isNaN(minute.timeMs) ? null : minute.timeMs + secondMs;
  }
}

function afterCommas(bytes: Uint8Array, start: number, end: number, count: number): number {
  let at = start;
  for (let left = count; left > 0 && at < end; at++) if (bytes[at] === COMMA) left--;
  return at;
}

function minuteIn(sentence: string): number {
  const packet = HAS_DATE.test(sentence) ? parse(sentence) : null;
  const timeMs = packet && "datetime" in packet ? packet.datetime.getTime() : Number.NaN;
  return isPlausibleTime(timeMs) ? timeMs - (timeMs % MINUTE_MS) : Number.NaN;
}

/** Gatehouse's `$PGHP,1,year,month,day,hour,minute,second,ms`, which stamps the next sentence. */
export function gatehouseTime(sentence: string): number | null {
  const [, kind, year, month, day, hour, minute, second, ms] = fieldsOf(sentence).map(numberIn);
  return kind === 1 ? utcMs(year, month, day, hour, minute, second + (ms || 0) / 1000) : null;
}
