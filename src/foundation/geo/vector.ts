import { roundTo } from "../common/numbers.js";

/** East and north: metres for a place, metres per second for a velocity. */
export interface Vector {
  x: number;
  y: number;
}

export const KNOT_MPS = 1852 / 3600;
export const DEGREE_RAD = Math.PI / 180;
export const ZERO: Readonly<Vector> = Object.freeze({ x: 0, y: 0 });

export function magnitude(vector: Vector): number {
  return Math.sqrt(vector.x * vector.x + vector.y * vector.y);
}

export function subtract(a: Vector, b: Vector): Vector {
  return { x: a.x - b.x, y: a.y - b.y };
}

export function distanceM(a: Vector, b: Vector): number {
  return magnitude(subtract(a, b));
}

/** `from` plus `factor` times `step`: where something is after moving at a velocity for some seconds. */
export function advance(from: Vector, step: Vector, factor: number): Vector {
  return { x: from.x + step.x * factor, y: from.y + step.y * factor };
}

/** The same vector, shortened to `size` if it is longer. */
export function atMost(vector: Vector, size: number): Vector {
  const length = magnitude(vector);
  return length > size ? advance(ZERO, vector, size / length) : vector;
}

/** The vector of a given size that points along a compass bearing. */
export function fromBearing(bearingDeg: number, size: number): Vector {
  return { x: size * Math.sin(bearingDeg * DEGREE_RAD), y: size * Math.cos(bearingDeg * DEGREE_RAD) };
}

/** Compass bearing in [0, 360). */
export function bearingDeg(vector: Vector): number {
  return (Math.atan2(vector.x, vector.y) / DEGREE_RAD + 360) % 360;
}

/** Wind as it is reported: by where it comes from. */
export interface Wind {
  speedMps: number;
  fromDeg: number;
}

/** The velocity of the air as a wind, rounded for a message. */
export function windOf(velocity: Vector): Wind {
  return { speedMps: roundTo(magnitude(velocity), 2), fromDeg: roundTo(bearingDeg(velocity) + 180, 1) % 360 };
}

/** The velocity of the air. */
export function airVelocity(wind: Wind): Vector {
  return fromBearing(wind.fromDeg, -wind.speedMps);
}
