import { KNOT_MPS, magnitude, subtract, type Vector } from "../../foundation/geo/vector.js";
import type { Aim } from "./request.js";

/** In less apparent wind than this, smoke rises over the ship and the plume has no direction. */
const MIN_APPARENT_WIND_MPS = 0.5;
/** The rest of a drone's airspeed is kept for correcting its place in the plume. */
const HOLDING_SHARE = 0.95;
/** Below this speed a change of course is no sign that the hull has turned. */
const STEERING_MPS = KNOT_MPS;

/** The plume trails along wind minus ship velocity, and staying in it takes that much airspeed. */
export function canHoldPlume(velocity: Vector, wind: Vector, airspeedMps: number): boolean {
  const apparentMps = magnitude(subtract(wind, velocity));
  // A wind of exactly zero is the default for one that isn't known, and must not rule out every ship at rest.
  const hasDirection = apparentMps >= MIN_APPARENT_WIND_MPS || magnitude(wind) === 0;
  return hasDirection && apparentMps <= HOLDING_SHARE * airspeedMps;
}

/** From a ship's reported position to the sampling point, once the ship sails at `velocity`. */
export function samplingOffset({ offset, velocity: before }: Aim, velocity: Vector): Vector {
  const [beforeMps, afterMps] = [magnitude(before), magnitude(velocity)];
  if (Math.min(beforeMps, afterMps) < STEERING_MPS) return offset;
  const cos = (before.x * velocity.x + before.y * velocity.y) / (beforeMps * afterMps);
  const sin = (before.x * velocity.y - before.y * velocity.x) / (beforeMps * afterMps);
  return { x: offset.x * cos - offset.y * sin, y: offset.x * sin + offset.y * cos };
}
