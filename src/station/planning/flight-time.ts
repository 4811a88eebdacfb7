import type { Vector } from "../../foundation/geo/vector.js";
import type { Forecast } from "../traffic/forecast.js";

/** A drone that the wind outruns still needs a time for its way home, so it is taken to creep. */
const CREEP_MPS = 0.5;

/** How long a drone at full airspeed takes to cover a displacement over the ground. Always finite. */
export function legS(eastM: number, northM: number, airspeedMps: number, wind: Vector): number {
  const squaredM = eastM * eastM + northM * northM;
  if (squaredM === 0) return 0;
  const tail = eastM * wind.x + northM * wind.y;
  const cross = eastM * wind.y - northM * wind.x;
  const spare = airspeedMps * airspeedMps * squaredM - cross * cross;
  const groundSpeedTimesLength = spare > 0 ? tail + Math.sqrt(spare) : 0;
  return groundSpeedTimesLength > 0 && groundSpeedTimesLength ** 2 > CREEP_MPS ** 2 * squaredM
    ? squaredM / groundSpeedTimesLength
    : Math.sqrt(squaredM) / CREEP_MPS;
}

/** The time to fly from `from` through every point of `path`. */
export function pathS(from: Vector, path: readonly Vector[], airspeedMps: number, wind: Vector): number {
  let totalS = 0;
  let at = from;
  for (const next of path) {
    totalS += legS(next.x - at.x, next.y - at.y, airspeedMps, wind);
    at = next;
  }
  return totalS;
}

/**
 * The first time from `notBeforeS` at which a drone that leaves (x, y) at `departS` can be on the track,
 * flying straight. Infinity if never. This is the meeting model in the frame of the moving air, taken
 * over each straight piece of the track in turn.
 */
export function interceptS(
  track: Pick<Forecast, "startS" | "stepS" | "x" | "y">,
  x: number,
  y: number,
  departS: number,
  notBeforeS: number,
  airspeedMps: number,
  wind: Vector,
): number {
  const { startS, stepS } = track;
  const last = track.x.length - 2;
  let timeS = notBeforeS;
  for (let piece = Math.max(0, Math.min(last, Math.floor((timeS - startS) / stepS))); ; piece++) {
    const vx = (track.x[piece + 1] - track.x[piece]) / stepS;
    const vy = (track.y[piece + 1] - track.y[piece]) / stepS;
    const intoS = timeS - startS - piece * stepS;
    const flownS = timeS - departS;
    const gapX = track.x[piece] + vx * intoS - x - wind.x * flownS;
    const gapY = track.y[piece] + vy * intoS - y - wind.y * flownS;
    const reachM = airspeedMps * flownS;
    const c = gapX * gapX + gapY * gapY - reachM * reachM;
    if (c <= 0) return timeS;
    const a = (vx - wind.x) ** 2 + (vy - wind.y) ** 2 - airspeedMps * airspeedMps;
    const halfB = gapX * (vx - wind.x) + gapY * (vy - wind.y) - reachM * airspeedMps;
    const divisor = Math.sqrt(halfB * halfB - a * c) - halfB;
    const moreS = divisor > 0 ? c / divisor : Infinity;
    if (piece === last || intoS + moreS <= stepS) return timeS + moreS;
    timeS = startS + (piece + 1) * stepS;
  }
}
