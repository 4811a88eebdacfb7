import { advance, magnitude, subtract, type Vector } from "./vector.js";

// A ship's own frame has its origin in the middle of the hull, x to starboard and y ahead.

/** Kept above a ship's cautious height. */
export const HEADROOM_M = 20;
/** Points are chosen this far outside a volume, so that holding one imperfectly doesn't enter it. */
export const HOLDING_ROOM_M = 6;
/** The volume reaches this much sailing ahead of the bow, so that a drone that stops is not run down at once. */
const LEAD_S = 10;
/** The clearance covers a report this old. After that the volume grows by a share of the distance sailed. */
const GROWTH = { afterS: 10, share: 0.15, mostM: 150 };
const LANE_M = 5000;

/** A place with its height above the sea. */
export interface Point3 extends Vector {
  heightM: number;
}

export interface Hull {
  lengthM: number;
  beamM: number;
  /** Of the highest mast, at a cautious guess. */
  heightM: number;
  /** Kept round the hull. */
  clearanceM: number;
  /** The usual gap between its reports. */
  reportEveryS: number;
}

/** Where a hull is at `timeMs`, and how it moves. */
export interface Pose {
  timeMs: number;
  middle: Vector;
  velocity: Vector;
  /** The unit vector from stern to bow. */
  ahead: Vector;
}

/** What no drone enters, in the ship's frame. */
export interface Volume {
  sideM: number;
  aftM: number;
  foreM: number;
  topM: number;
}

/** `ageS` is that of the ship's last report. The volume doesn't shrink and swell between reports that come on time. */
export function volumeOf(hull: Hull, velocity: Vector, ageS = 0): Volume {
  const speedMps = magnitude(velocity);
  const unheardS = Math.max(0, ageS - GROWTH.afterS, hull.reportEveryS - GROWTH.afterS);
  const clearanceM = hull.clearanceM + Math.min(GROWTH.mostM, GROWTH.share * speedMps * unheardS);
  const aftM = hull.lengthM / 2 + clearanceM;
  return { sideM: hull.beamM / 2 + clearanceM, aftM, foreM: aftM + LEAD_S * speedMps, topM: hull.heightM + HEADROOM_M };
}

/** Wider on every side, and no higher. */
export function widened({ sideM, aftM, foreM, topM }: Volume, byM: number): Volume {
  return { sideM: sideM + byM, aftM: aftM + byM, foreM: foreM + byM, topM };
}

/** The volume with all the water that it is about to sweep. A drone that stays by a ship stays out of this. */
export function laneOf(volume: Volume): Volume {
  return { ...volume, foreM: LANE_M };
}

/** A direction or a velocity of the plane, in the frame of a ship that points along `ahead`. */
export function alongShip(ahead: Vector, { x, y }: Vector): Vector {
  return { x: x * ahead.y - y * ahead.x, y: x * ahead.x + y * ahead.y };
}

export function alongPlane(ahead: Vector, { x, y }: Vector): Vector {
  return { x: x * ahead.y + y * ahead.x, y: y * ahead.y - x * ahead.x };
}

export function toShip(pose: Pose, point: Vector, timeMs: number): Vector {
  return alongShip(pose.ahead, subtract(point, middleAt(pose, timeMs)));
}

export function fromShip(pose: Pose, local: Vector, timeMs: number): Vector {
  return advance(middleAt(pose, timeMs), alongPlane(pose.ahead, local), 1);
}

export function middleAt({ middle, velocity, timeMs: sinceMs }: Pose, timeMs: number): Vector {
  return advance(middle, velocity, (timeMs - sinceMs) / 1000);
}

/** How much wider the volume could be and still not cover the place. Negative for one that it covers. */
export function roomM({ sideM, aftM, foreM }: Volume, { x, y }: Vector): number {
  return Math.max(Math.abs(x) - sideM, -y - aftM, y - foreM);
}

/** Whether the place is in the volume or over it. */
export function covers(volume: Volume, place: Vector): boolean {
  return roomM(volume, place) < 0;
}

/** Between which shares of the way from `from` to `to` a straight line is covered. Undefined if nowhere. */
export function crossing(volume: Volume, from: Vector, to: Vector): [number, number] | undefined {
  let [enters, leaves] = [0, 1];
  const clip = (start: number, step: number, low: number, high: number): void => {
    if (step === 0) {
      if (start <= low || start >= high) leaves = -1;
      return;
    }
    const [a, b] = [(low - start) / step, (high - start) / step];
    enters = Math.max(enters, Math.min(a, b));
    leaves = Math.min(leaves, Math.max(a, b));
  };
  clip(from.x, to.x - from.x, -volume.sideM, volume.sideM);
  clip(from.y, to.y - from.y, -volume.aftM, volume.foreM);
  return enters < leaves ? [enters, leaves] : undefined;
}

/** The nearest place on the volume's side or stern, for one that it covers. Never ahead, where the ship is going. */
export function wayOut({ sideM, aftM }: Volume, { x, y }: Vector): Vector {
  return sideM - Math.abs(x) < y + aftM ? { x: x < 0 ? -sideM : sideM, y } : { x, y: -aftM };
}
