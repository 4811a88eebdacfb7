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
  const { startS, stepS, x: xs, y: ys } = track;
  const { x: windX, y: windY } = wind;
  const last = xs.length - 2;
  let timeS = notBeforeS;
  for (let piece = Math.max(0, Math.min(last, Math.floor((timeS - startS) / stepS))); ; piece++) {
    const stepX = xs[piece + 1] - xs[piece];
    const stepY = ys[piece + 1] - ys[piece];
    const endS = startS + (piece + 1) * stepS;
    // Most pieces end here: a slower ship that is out of reach at the end of one was so all along it.
    const spanS = endS - departS;
    const isSlower = (stepX - windX * stepS) ** 2 + (stepY - windY * stepS) ** 2 < (airspeedMps * stepS) ** 2;
    const endGapSquared = (xs[piece + 1] - x - windX * spanS) ** 2 + (ys[piece + 1] - y - windY * spanS) ** 2;
    if (piece === last || !isSlower || endGapSquared <= (airspeedMps * spanS) ** 2) {
      const vx = stepX / stepS;
      const vy = stepY / stepS;
      const intoS = timeS - startS - piece * stepS;
      const flownS = timeS - departS;
      const gapX = xs[piece] + vx * intoS - x - windX * flownS;
      const gapY = ys[piece] + vy * intoS - y - windY * flownS;
      const reachM = airspeedMps * flownS;
      const c = gapX * gapX + gapY * gapY - reachM * reachM;
      if (c <= 0) return timeS;
      const a = (vx - windX) ** 2 + (vy - windY) ** 2 - airspeedMps * airspeedMps;
      const halfB = gapX * (vx - windX) + gapY * (vy - windY) - reachM * airspeedMps;
      const divisor = Math.sqrt(halfB * halfB - a * c) - halfB;
      const moreS = divisor > 0 ? c / divisor : Infinity;
      if (piece === last || intoS + moreS <= stepS) return timeS + moreS;
    }
    timeS = endS;
  }
}
