import { UNITS_PER_DEGREE } from "../../foundation/ais/bit-layouts.js";
import type { ShipReport } from "../../foundation/ais/report.js";

/** Long enough for an internet feed to trail a radio, and far shorter than a moored ship's three minutes. */
const WINDOW_MS = 10_000;
const MAX_REMEMBERED = 200_000;

/** Tells when a report has just been heard, through another receiver or on the other channel. */
export class Duplicates {
  private recent = new Map<string, number>();
  private older = new Map<string, number>();
  private recentSinceMs = Number.NEGATIVE_INFINITY;

  /** `nowMs` must never step back. The window runs from the first hearing, so repeats cannot prolong it. */
  isRepeat(report: ShipReport, nowMs: number): boolean {
    if (nowMs - this.recentSinceMs >= WINDOW_MS || this.recent.size >= MAX_REMEMBERED) {
      this.older = this.recent;
      this.recent = new Map();
      this.recentSinceMs = nowMs;
    }
    const key = keyOf(report);
    const heardMs = this.recent.get(key) ?? this.older.get(key);
    if (heardMs !== undefined && nowMs - heardMs < WINDOW_MS) return true;
    this.recent.set(key, nowMs);
    return false;
  }
}

/** By content, in AIS's own units, so that a JSON frame matches the sentence that it was made from. */
function keyOf(report: ShipReport): string {
  if (report.kind === "static") {
    const { mmsi, name, imo, callSign, shipType, lengthM, beamM, toSternM, toPortM, destination, eta } = report;
    return [mmsi, name, imo, callSign, shipType, lengthM, beamM, toSternM, toPortM, destination, eta].join("|");
  }
  const { mmsi, lat, lon, sogKn, cogDeg, headingDeg, navStatus, second } = report;
  const units = (degrees: number | null): number => Math.round((degrees ?? Number.NaN) * UNITS_PER_DEGREE);
  return [mmsi, units(lat), units(lon), sogKn, cogDeg, headingDeg, navStatus, second].join();
}
