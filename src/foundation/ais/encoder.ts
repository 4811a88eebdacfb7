import { COARSE_UNITS_PER_DEGREE, UNITS_PER_DEGREE } from "./bit-layouts.js";
import type { PositionReport, ShipReport, StaticReport } from "./report.js";
import { TURN_SCALE } from "./values.js";

/** Builds an AIS message, field by field. */
export class MessageBits {
  private bits = "";

  constructor(type: number, mmsi: number) {
    this.put(type, 6).put(0, 2).put(mmsi, 30);
  }

  /** A whole number of up to 30 bits, in two's complement if it is negative. */
  put(value: number, size: number): this {
    this.bits += (Math.round(value) & (2 ** size - 1)).toString(2).padStart(size, "0");
    return this;
  }

  /** Characters that AIS lacks become "?". */
  text(text: string | null, characters: number): this {
    const padded = (text ?? "")
      .toUpperCase()
      .replace(/[^ -_]/g, "?")
      .padEnd(characters, "@");
    for (let index = 0; index < characters; index++) this.put(padded.charCodeAt(index), 6);
    return this;
  }

  /** Cuts the message to that length, or extends it with zeros. */
  resize(bitCount: number): this {
    this.bits = this.bits.padEnd(bitCount, "0").slice(0, bitCount);
    return this;
  }

  armour(): { text: string; fillBits: number } {
    let text = "";
    for (let at = 0; at < this.bits.length; at += 6) {
      const value = Number.parseInt(this.bits.slice(at, at + 6).padEnd(6, "0"), 2);
      text += String.fromCharCode(value < 40 ? value + 48 : value + 56);
    }
    return { text, fillBits: 6 * text.length - this.bits.length };
  }
}

export interface SentenceOptions {
  /** The talker and the sentence type. */
  address?: string;
  channel?: string;
  /** Ties the fragments of one message together: 0 to 9. */
  sequenceId?: number;
}

const ARMOUR_PER_SENTENCE = 60;

/** NMEA sentences for a report, without line ends. */
export function encodeReport(report: ShipReport, options: SentenceOptions = {}): string[] {
  const message = report.kind === "position" ? positionMessage(report) : voyageMessage(report);
  return sentencesOf(message, { sequenceId: report.mmsi % 10, ...options });
}

export function sentencesOf(message: MessageBits, options: SentenceOptions = {}): string[] {
  const { address = "AIVDM", channel = "A", sequenceId = 0 } = options;
  const { text, fillBits } = message.armour();
  const count = Math.max(1, Math.ceil(text.length / ARMOUR_PER_SENTENCE));
  return Array.from({ length: count }, (_, index) => {
    const part = text.slice(index * ARMOUR_PER_SENTENCE, (index + 1) * ARMOUR_PER_SENTENCE);
    const fields = [address, count, index + 1, count > 1 ? sequenceId : "", channel, part];
    return `!${withChecksum(`${fields.join(",")},${index === count - 1 ? fillBits : 0}`)}`;
  });
}

/** `body*hh`. A sentence puts "!" or "$" before it, and a tag block puts backslashes around it. */
export function withChecksum(body: string): string {
  let sum = 0;
  for (let index = 0; index < body.length; index++) sum ^= body.charCodeAt(index);
  return `${body}*${sum.toString(16).toUpperCase().padStart(2, "0")}`;
}

/** Type 27 if the report is coarse, 18 for class B, otherwise 1. */
export function positionMessage(report: PositionReport): MessageBits {
  if (report.coarse) return longRangeMessage(report);
  if (report.aisClass === "B") return putMotion(new MessageBits(18, report.mmsi).put(0, 8), report).resize(168);
  const turn = report.turnDegPerMin;
  const turnCode = turn === null ? -128 : Math.sign(turn) * Math.min(126, TURN_SCALE * Math.sqrt(Math.abs(turn)));
  const message = new MessageBits(1, report.mmsi).put(report.navStatus ?? 15, 4).put(turnCode, 8);
  return putMotion(message, report).resize(168);
}

/** Type 19: a class B position with the ship's name, type and size. */
export function extendedMessage(position: PositionReport, ship: StaticReport): MessageBits {
  const message = putMotion(new MessageBits(19, position.mmsi).put(0, 8), position).put(0, 4);
  return putHull(message.text(ship.name, 20).put(ship.shipType ?? 0, 8), ship).resize(312);
}

/** Type 5. */
export function voyageMessage(ship: StaticReport): MessageBits {
  const message = new MessageBits(5, ship.mmsi).put(0, 2).put(ship.imo ?? 0, 30);
  message.text(ship.callSign, 7).text(ship.name, 20);
  putHull(message.put(ship.shipType ?? 0, 8), ship);
  const [month = 0, day = 0, hour = 24, minute = 60] = ship.eta?.split(/[-T:]/).map(Number) ?? [];
  // The zeros are for the fix type and the draught.
  message.put(0, 4).put(month, 4).put(day, 5).put(hour, 5).put(minute, 6).put(0, 8);
  return message.text(ship.destination ?? null, 20).resize(424);
}

/** Type 24, parts A and B. */
export function classBStaticMessages(ship: StaticReport): [MessageBits, MessageBits] {
  const partB = new MessageBits(24, ship.mmsi).put(1, 2).put(ship.shipType ?? 0, 8);
  return [
    new MessageBits(24, ship.mmsi).put(0, 2).text(ship.name, 20),
    putHull(partB.resize(90).text(ship.callSign, 7), ship).resize(168),
  ];
}

/** Type 4, with the station's position not available. */
export function baseStationMessage(mmsi: number, timeMs: number): MessageBits {
  const time = new Date(timeMs);
  const message = new MessageBits(4, mmsi).put(time.getUTCFullYear(), 14).put(time.getUTCMonth() + 1, 4);
  message.put(time.getUTCDate(), 5).put(time.getUTCHours(), 5).put(time.getUTCMinutes(), 6);
  message.put(time.getUTCSeconds(), 6).put(0, 1);
  return message
    .put(181 * UNITS_PER_DEGREE, 28)
    .put(91 * UNITS_PER_DEGREE, 27)
    .resize(168);
}

/** A GPS receiver's time, as an RMC sentence with no position. */
export function rmcSentence(timeMs: number, status: "A" | "V" = "A"): string {
  const [year, month, day, hour, minute, second] = new Date(timeMs).toISOString().slice(2, 19).split(/\D/);
  return `$${withChecksum(`GPRMC,${hour}${minute}${second},${status},,,,,,,${day}${month}${year},,`)}`;
}

function putMotion(message: MessageBits, report: PositionReport): MessageBits {
  return message
    .put(report.sogKn === null ? 1023 : Math.min(1022, report.sogKn * 10), 10)
    .put(0, 1)
    .put((report.lon ?? 181) * UNITS_PER_DEGREE, 28)
    .put((report.lat ?? 91) * UNITS_PER_DEGREE, 27)
    .put(angleCode(report.cogDeg, 10) ?? 3600, 12)
    .put(angleCode(report.headingDeg, 1) ?? 511, 9)
    .put(report.second ?? 60, 6);
}

function longRangeMessage(report: PositionReport): MessageBits {
  return new MessageBits(27, report.mmsi)
    .put(0, 2)
    .put(report.navStatus ?? 15, 4)
    .put((report.lon ?? 181) * COARSE_UNITS_PER_DEGREE, 18)
    .put((report.lat ?? 91) * COARSE_UNITS_PER_DEGREE, 17)
    .put(report.sogKn === null ? 63 : Math.min(62, report.sogKn), 6)
    .put(angleCode(report.cogDeg, 1) ?? 511, 9)
    .resize(96);
}

/** An angle that rounds up to 360 would read as "not available". */
function angleCode(angleDeg: number | null, perDegree: number): number | null {
  const fullTurn = 360 * perDegree;
  return angleDeg === null ? null : ((Math.round(angleDeg * perDegree) % fullTurn) + fullTurn) % fullTurn;
}

function putHull(message: MessageBits, ship: StaticReport): MessageBits {
  const [lengthM, beamM] = [Math.round(ship.lengthM ?? 0), Math.round(ship.beamM ?? 0)];
  const [sternM, portM] = [Math.round(ship.toSternM ?? lengthM), Math.round(ship.toPortM ?? 0)];
  const within = (valueM: number, mostM: number): number => Math.max(0, Math.min(mostM, valueM));
  message.put(within(lengthM - sternM, 511), 9).put(within(sternM, 511), 9);
  return message.put(within(portM, 63), 6).put(within(beamM - portM, 63), 6);
}
