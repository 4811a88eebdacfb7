import { advance, DEGREE_RAD, distanceM, magnitude, subtract, type Vector, ZERO } from "../../foundation/geo/vector.js";
import type { Fix } from "./fix.js";

/** What a ship's own last few fixes say of its next minutes. */
export interface Motion {
  velocity: Vector;
  /** Clockwise. */
  turnRadPerS: number;
  /** Never positive: a ship that is gathering speed soon stops doing so, and allowing for it made forecasts worse. */
  accelerationMps2: number;
}

type MovingFix = Fix & { velocity: Vector };

const TREND_BASELINE_MS = 15_000;
const NOTICED_TURN_RAD_PER_S = (5 * DEGREE_RAD) / 60;
const NOTICED_SLOWING_MPS2 = 0.2 / 60;
/** How long a turn, and a loss of speed, typically go on. */
const TURN_S = 25;
const SLOWING_S = 60;
/** Changes of velocity within this share of the speed, about 3°, are yaw and noise. */
const YAW_SHARE = 0.06;
const YAW_MEMORY_MS = 50_000;
const YAW_REMOVED = 0.7;

export function motionOf(history: readonly Fix[]): Motion {
  const fixes = history.filter((fix): fix is MovingFix => fix.velocity !== null);
  const last = history[history.length - 1].velocity && fixes.at(-1);
  if (!last) return { velocity: ZERO, turnRadPerS: 0, accelerationMps2: 0 };
  const velocity = steadied(fixes, last);
  const middle = fixes.findLast((fix) => fix.timeMs <= last.timeMs - TREND_BASELINE_MS);
  const first = middle && fixes.findLast((fix) => fix.timeMs <= middle.timeMs - TREND_BASELINE_MS);
  if (!first) return { velocity, turnRadPerS: 0, accelerationMps2: 0 };
  const turnRadPerS = sustained(turnRate(first, middle), turnRate(middle, last), NOTICED_TURN_RAD_PER_S);
  const accelerationMps2 = sustained(acceleration(first, middle), acceleration(middle, last), NOTICED_SLOWING_MPS2);
  return { velocity, turnRadPerS, accelerationMps2: Math.min(0, accelerationMps2) };
}

/** A velocity as of `fromS` after the fix, carried on to `toS` while the turn and the slowing die away. */
export function carriedOn(velocity: Vector, motion: Motion, fromS: number, toS: number): Vector {
  if (motion.turnRadPerS === 0 && motion.accelerationMps2 === 0) return velocity;
  const speedMps = magnitude(velocity);
  if (speedMps === 0 || fromS > 5 * SLOWING_S) return velocity;
  const lastingS = (typicalS: number): number => typicalS * (Math.exp(-fromS / typicalS) - Math.exp(-toS / typicalS));
  const scale = Math.max(0, 1 + (motion.accelerationMps2 * lastingS(SLOWING_S)) / speedMps);
  const turnRad = motion.turnRadPerS * lastingS(TURN_S);
  const [cos, sin] = [scale * Math.cos(turnRad), scale * Math.sin(turnRad)];
  return { x: velocity.x * cos + velocity.y * sin, y: velocity.y * cos - velocity.x * sin };
}

/** Averages out yaw, and leaves any larger change as it was reported. */
function steadied(fixes: readonly MovingFix[], last: MovingFix): Vector {
  const speedMps = magnitude(last.velocity);
  if (speedMps === 0) return ZERO;
  let sum: Vector = ZERO;
  let weights = 0;
  for (const fix of fixes) {
    const weight = Math.exp((fix.timeMs - last.timeMs) / YAW_MEMORY_MS);
    sum = advance(sum, subtract(fix.velocity, last.velocity), weight);
    weights += weight;
  }
  const largestMps = Math.max(...fixes.map((fix) => distanceM(fix.velocity, last.velocity)));
  const change = Math.max(magnitude(sum) / weights, largestMps / 3) / speedMps;
  return advance(last.velocity, sum, (YAW_REMOVED * Math.exp(-((change / YAW_SHARE) ** 2))) / weights);
}

/** The part of a rate that two stretches in a row both show, so that one sharp change is not carried on. */
function sustained(earlier: number, later: number, noticed: number): number {
  if (earlier * later <= 0) return 0;
  return Math.sign(later) * Math.max(0, Math.min(Math.abs(earlier), Math.abs(later)) - noticed);
}

function turnRate(from: MovingFix, to: MovingFix): number {
  const [a, b] = [from.velocity, to.velocity];
  return (1000 * Math.atan2(a.y * b.x - a.x * b.y, a.x * b.x + a.y * b.y)) / (to.timeMs - from.timeMs);
}

function acceleration(from: MovingFix, to: MovingFix): number {
  return (1000 * (magnitude(to.velocity) - magnitude(from.velocity))) / (to.timeMs - from.timeMs);
}
