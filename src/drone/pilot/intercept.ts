import { distanceM, magnitude, subtract, type Vector, ZERO } from "../../foundation/geo/vector.js";
import type { MovingPoint } from "./types.js";

/** What decides how long a leg takes. */
export interface Air {
  speedMps: number;
  wind: Vector;
}

/** The least time in which an aircraft at `from` reaches the point. Infinity if it never can. */
export function interceptS(from: Vector, { at, velocity }: MovingPoint, { speedMps, wind }: Air): number {
  // In the frame of the air: |gap + drift * t| = speed * t. This form of the root holds at equal speeds too.
  const gap = subtract(at, from);
  const drift = subtract(velocity, wind);
  const gapSquared = gap.x * gap.x + gap.y * gap.y;
  if (gapSquared === 0) return 0;
  const opening = gap.x * drift.x + gap.y * drift.y;
  const surplus = speedMps * speedMps - drift.x * drift.x - drift.y * drift.y;
  const divisor = Math.sqrt(opening * opening + surplus * gapSquared) - opening;
  return divisor > 0 ? gapSquared / divisor : Number.POSITIVE_INFINITY;
}

/** A change of velocity costs as much ground as carrying on for this long: half of the time that it takes. */
export function lagS(from: Vector, to: Vector, accelerationMps2: number): number {
  return distanceM(from, to) / (2 * accelerationMps2);
}

/** How fast an aircraft makes good a course along `direction`. 0 if the wind is too strong for that. */
export function groundSpeedMps(direction: Vector, air: Air): number {
  const lengthM = magnitude(direction);
  return lengthM > 0 ? lengthM / interceptS(ZERO, { at: direction, velocity: ZERO }, air) : air.speedMps;
}
