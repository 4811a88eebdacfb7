import { DefaultPacketFactory, type Packet, parseGenericPacket } from "nmea-simple";
import { MINUTE_MS } from "../common/time.js";
import { KNOT_MPS, type Wind } from "../geo/vector.js";
import { asciiText, COMMA, decimal, find, hashOf } from "./bytes.js";
import { isPlausibleTime, utcMs, wholeMs } from "./calendar.js";

type MwdPacket = { sentenceId: "MWD" };

/** nmea-simple has no codec for MWD. It also reads an empty field as 0, so callers check the fields themselves. */
class InstrumentPackets extends DefaultPacketFactory<MwdPacket> {
  override assembleCustomPacket(stub: { sentenceId: string }): MwdPacket | null {
    return stub.sentenceId === "MWD" ? { sentenceId: "MWD" } : null;
  }
}

const packets = new InstrumentPackets();

function parse(sentence: string): Packet | MwdPacket | null {
  try {
    return parseGenericPacket<Packet | MwdPacket>(sentence, packets);
  } catch {
    return null;
  }
}

function fieldsOf(sentence: string): string[] {
  return sentence.slice(0, -3).split(",");
}

/** NaN for an empty field. */
function numberIn(field: string | undefined): number {
  return field ? Number(field) : Number.NaN;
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

const MAX_WIND_MPS = 100;
const MPS_PER_UNIT: Record<string, number> = { N: KNOT_MPS, M: 1, K: 1 / 3.6 };
/** A heading, or an MWD, is out of date after this many MWV sentences. */
const FRESH_FOR_SENTENCES = 10;

/** True wind from MWD, or failing that from MWV's true wind and a true heading. Apparent wind is never used. */
export class WindVane {
  private headingSentence = "";
  private headingAge = Number.POSITIVE_INFINITY;
  private mwdAge = Number.POSITIVE_INFINITY;

  /** HDT or HDG. A compass sends ten a second, so it is parsed only when needed. */
  noteHeading(sentence: string): void {
    const isBetter = sentence.startsWith("HDT", 3) || !this.headingSentence.startsWith("HDT", 3);
    if (!isBetter && this.headingAge <= FRESH_FOR_SENTENCES) return;
    this.headingSentence = sentence;
    this.headingAge = 0;
  }

  fromMwd(sentence: string): Wind | null {
    if (!parse(sentence)) return null;
    const fields = fieldsOf(sentence);
    const speedMps = fields[5] ? numberIn(fields[5]) * KNOT_MPS : numberIn(fields[7]);
    const wind = windOf(speedMps, numberIn(fields[1]));
    if (wind) this.mwdAge = 0;
    return wind;
  }

  fromMwv(sentence: string): Wind | null {
    this.headingAge++;
    this.mwdAge++;
    if (this.mwdAge <= FRESH_FOR_SENTENCES || this.headingAge > FRESH_FOR_SENTENCES) return null;
    const packet = parse(sentence);
    const [, angle, reference, speed, unit] = fieldsOf(sentence);
    if (packet?.sentenceId !== "MWV" || packet.status !== "valid" || reference !== "T" || !angle || !speed) return null;
    return windOf(packet.speed * MPS_PER_UNIT[unit], (packet.windAngle + this.trueHeadingDeg() + 360) % 360);
  }

  private trueHeadingDeg(): number {
    const packet = parse(this.headingSentence);
    const [, heading, , , variation] = fieldsOf(this.headingSentence);
    if (packet?.sentenceId === "HDT" && heading) return packet.heading;
    if (packet?.sentenceId !== "HDG" || !heading || !variation) return Number.NaN;
    const east = (angleDeg: number, side: string): number => (side === "W" ? -angleDeg : angleDeg);
    return (
      packet.heading +
      east(packet.deviation, packet.deviationDirection) +
      east(packet.variation, packet.variationDirection)
    );
  }
}

function windOf(speedMps: number, fromDeg: number): Wind | null {
  const isSound = speedMps >= 0 && speedMps <= MAX_WIND_MPS && fromDeg >= 0 && fromDeg <= 360;
  return isSound ? { speedMps, fromDeg: fromDeg % 360 } : null;
}
