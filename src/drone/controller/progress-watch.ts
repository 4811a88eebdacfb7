import { distanceM, type Vector } from "../../foundation/geo/vector.js";

const MOVED = { m: 10, heightM: 2 };
/** Nearer to its point than this, an aircraft may rightly stand still. */
const THERE_M = 30;
/** An aircraft that doesn't give its height may be climbing. */
const PATIENCE_MS = { withHeight: 12_000, without: 45_000 };

interface Place {
  position: Vector;
  heightM?: number;
}

/** Notices an aircraft that stands still when it is being sent somewhere. An autopilot may accept a point and drop it. */
export class ProgressWatch {
  private anchor?: Place & { sinceMs: number };

  /** True once for each stall. `goal` is undefined while it is not being sent anywhere. */
  hasStalled(nowMs: number, { position, heightM }: Place, goal: Vector | undefined): boolean {
    const { anchor } = this;
    const away = goal !== undefined && distanceM(goal, position) > THERE_M;
    const moved =
      !anchor ||
      distanceM(anchor.position, position) > MOVED.m ||
      Math.abs((anchor.heightM ?? 0) - (heightM ?? 0)) > MOVED.heightM;
    const patienceMs = heightM === undefined ? PATIENCE_MS.without : PATIENCE_MS.withHeight;
    const stalled = away && !moved && nowMs - anchor.sinceMs > patienceMs;
    if (!away || moved || stalled) this.anchor = { position, heightM, sinceMs: nowMs };
    return stalled;
  }
}
