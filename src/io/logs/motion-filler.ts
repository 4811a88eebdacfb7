import type { PositionReport } from "../../foundation/ais/report.js";
import { roundTo } from "../../foundation/common/numbers.js";
import { type LatLon, wrapDeg } from "../../foundation/geo/plane.js";
import { DEGREE_RAD, KNOT_MPS } from "../../foundation/geo/vector.js";

export interface Fix extends LatLon {
  timeMs: number;
}

export const METRES_PER_DEGREE = 111_195;
/** Over a shorter time, GPS noise and stamps in whole seconds would pass for motion. */
const LEAST_STEP_MS = 10_000;
const MOST_STEP_MS = 1_800_000;
/** A faster jump is a wrong position, and a slower drift has no course. */
const SPEED_KN = { least: 0.5, most: 70 };
const MOST_SHIPS = 200_000;

/** The mean speed and course between two fixes of a ship, whichever comes first. */
export function motionBetween(from: Fix, to: Fix): { sogKn: number; cogDeg: number } {
  const perSecond = (1000 * METRES_PER_DEGREE) / (to.timeMs - from.timeMs);
  const eastMps = wrapDeg(to.lon - from.lon) * Math.cos(to.lat * DEGREE_RAD) * perSecond;
  const northMps = (to.lat - from.lat) * perSecond;
  const cogDeg = (Math.atan2(eastMps, northMps) / DEGREE_RAD + 360) % 360;
  return { sogKn: Math.hypot(eastMps, northMps) / KNOT_MPS, cogDeg };
}

/** Gives a report that lacks its speed or course those since the ship's previous position. It never looks ahead. */
export class MotionFiller {
  /** How many reports were completed. */
  filled = 0;
  private readonly ships = new Map<number, Fix & { motion?: { sogKn: number; cogDeg: number } }>();

  fill(report: PositionReport): void {
    const { mmsi, timeMs, lat, lon } = report;
    if (timeMs === null || lat === null || lon === null) return;
    const isWhole = report.sogKn !== null && (report.cogDeg !== null || report.sogKn < SPEED_KN.least);
    if (isWhole) return;
    let last = this.ships.get(mmsi);
    const stepMs = Math.abs(timeMs - (last?.timeMs ?? Number.POSITIVE_INFINITY));
    if (stepMs >= LEAST_STEP_MS) {
      const fix = { timeMs, lat, lon };
      last = { ...fix, motion: last && stepMs <= MOST_STEP_MS ? motionBetween(last, fix) : undefined };
      if (this.ships.size >= MOST_SHIPS) this.ships.clear();
      this.ships.set(mmsi, last);
    }
    const motion = last?.motion;
    if (!motion || motion.sogKn > SPEED_KN.most) return;
    this.filled++;
    report.sogKn ??= roundTo(motion.sogKn, 1);
    if (motion.sogKn >= SPEED_KN.least) report.cogDeg ??= roundTo(motion.cogDeg, 1) % 360;
  }
}
