import type { PositionReport } from "../../../foundation/ais/report.js";
import { wrapDeg } from "../../../foundation/geo/plane.js";
import { type Fix, motionBetween } from "../motion-filler.js";

/** Enough to outvote ships that turn, and few enough to cost nothing. */
const MOST_PAIRS = 400;
const MOST_SHIPS = 20_000;
const STEP_MS = { least: 10_000, most: 1_200_000 };
const CREDIBLE_KN = { least: 3, most: 45 };

const median = (values: number[]): number => values.toSorted((a, b) => a - b)[values.length >> 1];

/** Compares the speeds and courses that a table states with the way that its positions move. */
export class MotionCheck {
  private readonly fixes = new Map<number, Fix>();
  private readonly speedRatios: number[] = [];
  private readonly courseErrorsDeg: number[] = [];

  get pairs(): number {
    return this.speedRatios.length;
  }

  get isFull(): boolean {
    return this.pairs >= MOST_PAIRS;
  }

  /** Stated speed for each knot that was sailed. NaN until a ship has been seen to move. */
  get speedRatio(): number {
    return median(this.speedRatios) ?? Number.NaN;
  }

  get courseErrorDeg(): number {
    return median(this.courseErrorsDeg) ?? Number.NaN;
  }

  add(report: Pick<PositionReport, "mmsi" | "timeMs" | "lat" | "lon" | "sogKn" | "cogDeg">): void {
    const { mmsi, timeMs, lat, lon, sogKn, cogDeg } = report;
    if (timeMs === null || lat === null || lon === null || !sogKn) return;
    const last = this.fixes.get(mmsi);
    const stepMs = Math.abs(timeMs - (last?.timeMs ?? Number.NaN));
    if (stepMs < STEP_MS.least) return;
    const fix = { timeMs, lat, lon };
    if (last || this.fixes.size < MOST_SHIPS) this.fixes.set(mmsi, fix);
    if (!last || stepMs > STEP_MS.most) return;
    const sailed = motionBetween(last, fix);
    if (sailed.sogKn < CREDIBLE_KN.least || sailed.sogKn > CREDIBLE_KN.most) return;
    this.speedRatios.push(sogKn / sailed.sogKn);
    if (cogDeg !== null) this.courseErrorsDeg.push(Math.abs(wrapDeg(cogDeg - sailed.cogDeg)));
  }
}
