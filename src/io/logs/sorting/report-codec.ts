import type { Report } from "../../../foundation/ais/report.js";

export type TimedReport = Report & { timeMs: number };

// A record is its length in two bytes, a byte for its kind, and then a position's fields or any other report's JSON.

/** A report's texts are at most 64 characters each. */
export const MAX_RECORD_BYTES = 2048;
const POSITION_BYTES = 66;
const [POSITION, OTHER] = [1, 2];
const NONE = 255;
const CLASSES = [null, "A", "B"] as const;

/** Gives the place after the record. */
export function writeReport(bytes: Buffer, view: DataView, at: number, report: TimedReport): number {
  const isPlain = report.kind === "position" && Number.isInteger(report.navStatus ?? 0) && !report.notTarget;
  const size = isPlain ? POSITION_BYTES : 3 + bytes.write(JSON.stringify(report), at + 3);
  view.setUint16(at, size, true);
  bytes[at + 2] = isPlain ? POSITION : OTHER;
  if (isPlain) {
    view.setFloat64(at + 3, report.timeMs, true);
    view.setFloat64(at + 11, report.lat ?? Number.NaN, true);
    view.setFloat64(at + 19, report.lon ?? Number.NaN, true);
    view.setFloat64(at + 27, report.sogKn ?? Number.NaN, true);
    view.setFloat64(at + 35, report.cogDeg ?? Number.NaN, true);
    view.setFloat64(at + 43, report.headingDeg ?? Number.NaN, true);
    view.setFloat64(at + 51, report.turnDegPerMin ?? Number.NaN, true);
    view.setUint32(at + 59, report.mmsi, true);
    bytes[at + 63] = report.navStatus ?? NONE;
    bytes[at + 64] = report.second ?? NONE;
    bytes[at + 65] = 2 * CLASSES.indexOf(report.aisClass) + Number(report.coarse);
  }
  return at + size;
}

export function recordBytes(view: DataView, at: number): number {
  return view.getUint16(at, true);
}

const orNull = (value: number): number | null => (Number.isNaN(value) ? null : value);

export function readReport(bytes: Buffer, view: DataView, at: number): TimedReport {
  if (bytes[at + 2] === OTHER) return JSON.parse(bytes.toString("utf8", at + 3, at + recordBytes(view, at)));
  return {
    kind: "position",
    timeMs: view.getFloat64(at + 3, true),
    mmsi: view.getUint32(at + 59, true),
    lat: orNull(view.getFloat64(at + 11, true)),
    lon: orNull(view.getFloat64(at + 19, true)),
    sogKn: orNull(view.getFloat64(at + 27, true)),
    cogDeg: orNull(view.getFloat64(at + 35, true)),
    headingDeg: orNull(view.getFloat64(at + 43, true)),
    turnDegPerMin: orNull(view.getFloat64(at + 51, true)),
    navStatus: bytes[at + 63] === NONE ? null : bytes[at + 63],
    second: bytes[at + 64] === NONE ? null : bytes[at + 64],
    aisClass: CLASSES[bytes[at + 65] >> 1],
    coarse: (bytes[at + 65] & 1) === 1,
  };
}
