import { distanceM, magnitude, type Vector } from "../../foundation/geo/vector.js";
import type { Guidance } from "./types.js";

/** A point at rest beyond this starts a leg. */
const LEG_M = 200;
const AT_HEIGHT_M = 3;
/** An aircraft that gains less than this in that time has met a ceiling, and waiting would not help. */
const RISING = { m: 1, ms: 6000 };

/** Holds an aircraft where it is until it has climbed to a leg's height, so that layers keep drones apart. */
export class ClimbFirst {
  private last?: { timeMs: number; heightM: number };

  /** `heightM` is the aircraft's own. One that gives none is not held. */
  check(wanted: Guidance, timeMs: number, { position, heightM }: { position: Vector; heightM?: number }): Guidance {
    const isLeg = wanted.kind === "fly" && magnitude(wanted.velocity) === 0 && distanceM(wanted.at, position) > LEG_M;
    if (!isLeg || heightM === undefined || heightM >= wanted.heightM - AT_HEIGHT_M) {
      this.last = undefined;
      return wanted;
    }
    if (!this.last || heightM >= this.last.heightM + RISING.m) this.last = { timeMs, heightM };
    return timeMs - this.last.timeMs < RISING.ms ? { ...wanted, at: position } : wanted;
  }
}
