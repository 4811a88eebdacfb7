import { type Contact, contactAt } from "../../foundation/geo/air-contact.js";
import { advance, distanceM, fromBearing, subtract, type Vector, ZERO } from "../../foundation/geo/vector.js";
import { type Air, interceptS, lagS } from "./intercept.js";
import type { MovingPoint } from "./types.js";

// The geometry of giving way. A manoeuvre is to fly straight to a point and stay with it.

/** Something to stay `gapM` from, for the next `aheadS`. */
export interface Threat {
  contact: Contact;
  gapM: number;
  aheadS: number;
}

export interface Motion extends MovingPoint {
  timeMs: number;
  air: Air;
}

/** Assumed, and on the slow side for a multirotor. */
const ACCELERATION_MPS2 = 2;
const STEPS = 60;
const BEARINGS = 24;
/** Refuges are tried at these shares of the widest gap. */
const DISTANCES = [0.15, 0.3, 0.5, 0.75, 1, 1.25, 1.6, 2.2];

/** Worse than the way to the furthest of them, and back. */
const DEAD_END_GAPS = 5;

/** Where the aircraft will be after each number of seconds. */
function pathTo({ at, velocity, air }: Motion, goal: MovingPoint): (afterS: number) => Vector {
  const straightS = interceptS(at, goal, air);
  const wanted = straightS > 0 ? advance(goal.velocity, subtract(goal.at, at), 1 / straightS) : goal.velocity;
  const turnS = Math.min(straightS, lagS(velocity, wanted, ACCELERATION_MPS2));
  const turn = advance(at, velocity, turnS);
  const flownS = interceptS(turn, { ...goal, at: advance(goal.at, goal.velocity, turnS) }, air);
  const reached = advance(goal.at, goal.velocity, turnS + flownS);
  return (afterS) => {
    if (afterS <= turnS) return advance(at, velocity, afterS);
    if (!Number.isFinite(flownS)) return turn;
    if (afterS >= turnS + flownS) return advance(goal.at, goal.velocity, afterS);
    return advance(turn, subtract(reached, turn), (afterS - turnS) / flownS);
  };
}

/** How deep, and for how long, the manoeuvre goes into the threat's gap. 0 if it stays clear. */
export function intrusion(motion: Motion, goal: MovingPoint, { contact, gapM, aheadS }: Threat): number {
  const path = pathTo(motion, goal);
  const stepS = aheadS / STEPS;
  let sum = 0;
  for (let step = 1; step <= STEPS; step++) {
    const apartM = distanceM(path(step * stepS), contactAt(contact, motion.timeMs + step * stepS * 1000));
    sum += Math.max(0, 1 - apartM / gapM) ** 2 * stepS;
  }
  return sum;
}

export function intrusionAt(motion: Motion, place: Vector, threats: readonly Threat[]): number {
  return threats.reduce((sum, threat) => sum + intrusion(motion, { at: place, velocity: ZERO }, threat), 0);
}

/** Whether the way on from there would still be shut after a wait, as by something that stands still. */
export function isDeadEnd({ timeMs, air }: Motion, at: Vector, goal: MovingPoint, threats: readonly Threat[]): boolean {
  return threats.some((threat) => {
    const later = { at, velocity: ZERO, air, timeMs: timeMs + threat.aheadS * 1000 };
    return intrusion(later, { ...goal, at: advance(goal.at, goal.velocity, threat.aheadS) }, threat) > 0;
  });
}

/** Of the places that `isAllowed`, the one that intrudes least, and then is least out of the way to `goal`. */
export function findRefuge(
  motion: Motion,
  threats: readonly Threat[],
  gapM: number,
  goal: MovingPoint,
  isAllowed: (place: Vector) => boolean,
): Vector | undefined {
  const places = DISTANCES.flatMap((share) =>
    Array.from({ length: BEARINGS }, (_, step) =>
      advance(motion.at, fromBearing((360 * step) / BEARINGS, gapM), share),
    ),
  );
  return [motion.at, ...places]
    .map((place) => ({
      place,
      depth: intrusionAt(motion, place, threats),
      detourM:
        distanceM(motion.at, place) +
        distanceM(place, goal.at) +
        (isDeadEnd(motion, place, goal, threats) ? DEAD_END_GAPS * gapM : 0),
    }))
    .sort((a, b) => a.depth - b.depth || a.detourM - b.detourM)
    .find(({ place }) => isAllowed(place))?.place;
}
