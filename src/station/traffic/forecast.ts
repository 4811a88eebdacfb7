import type { Vector } from "../../foundation/geo/vector.js";

/**
 * Where a ship is expected to be: at `startS`, then every `stepS`, and in a straight line between,
 * before and after. Times are seconds from the moment of asking, so `startS` is zero or negative.
 * Plain data, so that it crosses to a worker thread. It has at least two points.
 */
export interface Forecast {
  startS: number;
  stepS: number;
  x: Float64Array;
  y: Float64Array;
  /** The median distance by which each point is expected to be wrong. */
  errorM: Float64Array;
  /** The usual gap between the ship's reports, or 0 if it has been heard only once. */
  rhythmS: number;
}

function segmentAt(forecast: Forecast, timeS: number): number {
  return Math.max(0, Math.min(forecast.x.length - 2, Math.floor((timeS - forecast.startS) / forecast.stepS)));
}

function interpolate(forecast: Forecast, values: Float64Array, timeS: number): number {
  const index = segmentAt(forecast, timeS);
  return values[index] + ((timeS - forecast.startS) / forecast.stepS - index) * (values[index + 1] - values[index]);
}

export function positionAt(forecast: Forecast, timeS: number): Vector {
  return { x: interpolate(forecast, forecast.x, timeS), y: interpolate(forecast, forecast.y, timeS) };
}

export function velocityAt(forecast: Forecast, timeS: number): Vector {
  const { x, y, stepS } = forecast;
  const index = segmentAt(forecast, timeS);
  return { x: (x[index + 1] - x[index]) / stepS, y: (y[index + 1] - y[index]) / stepS };
}

export function errorAtM(forecast: Forecast, timeS: number): number {
  return Math.max(0, interpolate(forecast, forecast.errorM, timeS));
}
