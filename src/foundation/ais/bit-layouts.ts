import { utcMs } from "./calendar.js";
import type { Payload } from "./payload.js";
import type { PositionReport, ShipReport, StaticReport } from "./report.js";
import type { RescueFields } from "./rescue-aircraft.js";
import {
  etaOf,
  type Hull,
  hullAround,
  isAuxiliaryCraft,
  positionReport,
  staticReport,
  turnFromCode,
  withVoyage,
} from "./values.js";

// The bit layouts are those of ITU-R M.1371.

export interface MessageSink {
  ship(report: ShipReport): void;
  baseStationTime(mmsi: number, timeMs: number): void;
  rescueAircraft(mmsi: number, fields: RescueFields): void;
  otherType(type: number): void;
  /** Each ship's name from the latest part A of a type 24. */
  readonly classBNames: Map<number, string>;
}

export const UNITS_PER_DEGREE = 600_000;
export const COARSE_UNITS_PER_DEGREE = 600;
const HEADER_BITS = 38;
/** Up to the end of the course. */
const RESCUE_BITS = 128;
const MAX_CLASS_B_NAMES = 20_000;

/** Some senders miscount the fill bits, which shortens types 1 to 3 and 5 within their last field. */
const LEAST_BITS: Record<number, number> = {
  1: 163,
  2: 163,
  3: 163,
  4: 168,
  5: 420,
  18: 168,
  19: 312,
  24: 160,
  27: 96,
};

/** False if the message is shorter than its type. Extra bits are ignored. */
export function decodeMessage(bits: Payload, sink: MessageSink): boolean {
  const type = bits.unsigned(0, 6);
  if (bits.bitCount < (LEAST_BITS[type] ?? HEADER_BITS)) return false;
  const mmsi = bits.unsigned(8, 30);
  switch (type) {
    case 1:
    case 2:
    case 3:
      sink.ship(position(bits, mmsi, "A"));
      return true;
    case 4:
      baseStation(bits, mmsi, sink);
      return true;
    case 5:
      sink.ship(voyage(bits, mmsi));
      return true;
    case 9:
      if (bits.bitCount >= RESCUE_BITS) sink.rescueAircraft(mmsi, rescueFields(bits));
      sink.otherType(type);
      return true;
    case 18:
      sink.ship(position(bits, mmsi, "B"));
      return true;
    case 19:
      sink.ship(position(bits, mmsi, "B"));
      sink.ship(staticReport(mmsi, { name: bits.text(143, 20), shipType: bits.unsigned(263, 8) }, hull(bits, 271)));
      return true;
    case 24:
      return classBStatic(bits, mmsi, sink);
    case 27:
      sink.ship(longRange(bits, mmsi));
      return true;
    default:
      sink.otherType(type);
      return true;
  }
}

/** Both classes have the same fields from the speed on, four bits apart. */
function position(bits: Payload, mmsi: number, aisClass: "A" | "B"): PositionReport {
  const isClassA = aisClass === "A";
  const at = isClassA ? 50 : 46;
  return positionReport(mmsi, {
    lat: bits.signed(at + 39, 27) / UNITS_PER_DEGREE,
    lon: bits.signed(at + 11, 28) / UNITS_PER_DEGREE,
    sogKn: bits.unsigned(at, 10) / 10,
    cogDeg: bits.unsigned(at + 66, 12) / 10,
    headingDeg: bits.unsigned(at + 78, 9),
    turnDegPerMin: isClassA ? turnFromCode(bits.signed(42, 8)) : Number.NaN,
    navStatus: isClassA ? bits.unsigned(38, 4) : Number.NaN,
    second: bits.unsigned(at + 87, 6),
    aisClass,
    coarse: false,
  });
}

function rescueFields(bits: Payload): RescueFields {
  return {
    altitudeM: bits.unsigned(38, 12),
    sogKn: bits.unsigned(50, 10),
    lon: bits.signed(61, 28) / UNITS_PER_DEGREE,
    lat: bits.signed(89, 27) / UNITS_PER_DEGREE,
    cogDeg: bits.unsigned(116, 12) / 10,
  };
}

function longRange(bits: Payload, mmsi: number): PositionReport {
  const sogKn = bits.unsigned(79, 6);
  return positionReport(mmsi, {
    lat: bits.signed(62, 17) / COARSE_UNITS_PER_DEGREE,
    lon: bits.signed(44, 18) / COARSE_UNITS_PER_DEGREE,
    sogKn: sogKn === 63 ? Number.NaN : sogKn,
    cogDeg: bits.unsigned(85, 9),
    headingDeg: Number.NaN,
    turnDegPerMin: Number.NaN,
    navStatus: bits.unsigned(40, 4),
    second: Number.NaN,
    aisClass: null,
    coarse: true,
  });
}

function baseStation(bits: Payload, mmsi: number, sink: MessageSink): void {
  const timeMs = utcMs(
    bits.unsigned(38, 14),
    bits.unsigned(52, 4),
    bits.unsigned(56, 5),
    bits.unsigned(61, 5),
    bits.unsigned(66, 6),
    bits.unsigned(72, 6),
  );
  if (timeMs !== null) sink.baseStationTime(mmsi, timeMs);
  sink.otherType(4);
}

function voyage(bits: Payload, mmsi: number): StaticReport {
  const identity = {
    imo: bits.unsigned(40, 30),
    callSign: bits.text(70, 7),
    name: bits.text(112, 20),
    shipType: bits.unsigned(232, 8),
  };
  const eta = etaOf(bits.unsigned(274, 4), bits.unsigned(278, 5), bits.unsigned(283, 5), bits.unsigned(288, 6));
  // A message that is cut short has lost the destination's last character.
  const destination = bits.text(302, bits.bitCount < 422 ? 19 : 20);
  return withVoyage(staticReport(mmsi, identity, hull(bits, 240)), destination, eta);
}

/** Each part gives a report. Part B repeats the name from the part A before it. */
function classBStatic(bits: Payload, mmsi: number, sink: MessageSink): boolean {
  const names = sink.classBNames;
  const part = bits.unsigned(38, 2);
  if (part === 0) {
    const name = bits.text(40, 20);
    if (names.size >= MAX_CLASS_B_NAMES) names.clear();
    names.set(mmsi, name);
    sink.ship(staticReport(mmsi, { name }));
  } else if (part === 1) {
    if (bits.bitCount < 168) return false;
    const identity = { name: names.get(mmsi), shipType: bits.unsigned(40, 8), callSign: bits.text(90, 7) };
    sink.ship(staticReport(mmsi, identity, isAuxiliaryCraft(mmsi) ? {} : hull(bits, 132)));
  } else {
    sink.otherType(24);
  }
  return true;
}

function hull(bits: Payload, at: number): Hull {
  const [bowM, sternM] = [bits.unsigned(at, 9), bits.unsigned(at + 9, 9)];
  return hullAround(bowM, sternM, bits.unsigned(at + 18, 6), bits.unsigned(at + 24, 6));
}
