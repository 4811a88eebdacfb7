import { KNOT_MPS, magnitude, subtract, type Vector } from "../../foundation/geo/vector.js";
import type { Aim } from "./request.js";

/** The rest of a drone's airspeed is kept for correcting its place in the plume. */
const HOLDING_SHARE = 0.95;
/** Below this speed a change of course is no sign that the hull has turned. */
const STEERING_MPS = KNOT_MPS;

/** The plume trails along wind minus ship velocity, and staying in it takes that much airspeed. */
export function canHoldPlume(velocity: Vector, wind: Vector, airspeedMps: number): boolean {
  return magnitude(subtract(wind, velocity)) <= HOLDING_SHARE * airspeedMps;
}

/** From a ship's reported position to the sampling point, once the ship sails at `velocity`. */
export function samplingOffset({ offset, velocity: before }: Aim, velocity: Vector): Vector {
  const [beforeMps, afterMps] = [magnitude(before), magnitude(velocity)];
  if (Math.min(beforeMps, afterMps) < STEERING_MPS) return offset;
  const cos = (before.x * velocity.x + before.y * velocity.y) / (beforeMps * afterMps);
  const sin = (before.x * velocity.y - before.y * velocity.x) / (beforeMps * afterMps);
  return { x: offset.x * cos - offset.y * sin, y: offset.x * sin + offset.y * cos };
}
