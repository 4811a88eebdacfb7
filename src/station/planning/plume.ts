import { magnitude, subtract, type Vector } from "../../foundation/geo/vector.js";
import type { Funnel } from "./request.js";

/** In less apparent wind than this, smoke rises over the ship and the plume has no direction. */
const MIN_APPARENT_WIND_MPS = 0.5;
/** The rest of a drone's airspeed is kept for correcting its place in the plume. */
const HOLDING_SHARE = 0.95;
/** With no apparent wind at all, any side will do to keep the stand-off. */
const SOUTH: Vector = { x: 0, y: -1 };

/** The plume trails along wind minus ship velocity, and staying in it takes that much airspeed. */
export function canHoldPlume(velocity: Vector, wind: Vector, airspeedMps: number): boolean {
  const apparentMps = magnitude(subtract(wind, velocity));
  // A wind of exactly zero is the default for one that isn't known, and must not rule out every ship at rest.
  const hasDirection = apparentMps >= MIN_APPARENT_WIND_MPS || magnitude(wind) === 0;
  return hasDirection && apparentMps <= HOLDING_SHARE * airspeedMps;
}

/** From a ship's reported position to the sampling point: to the funnel, then down the plume. */
export function samplingOffset(funnel: Funnel, velocity: Vector, wind: Vector, standOffM: number): Vector {
  const ahead = unit(velocity);
  const apparent = subtract(wind, velocity);
  const downPlume = magnitude(apparent) > 0 ? unit(apparent) : SOUTH;
  return {
    x: -funnel.aftM * ahead.x + funnel.starboardM * ahead.y + standOffM * downPlume.x,
    y: -funnel.aftM * ahead.y - funnel.starboardM * ahead.x + standOffM * downPlume.y,
  };
}

function unit(vector: Vector): Vector {
  const size = magnitude(vector) || 1;
  return { x: vector.x / size, y: vector.y / size };
}
