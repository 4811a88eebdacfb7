import {
  covers,
  crossing,
  HOLDING_ROOM_M,
  laneOf,
  type Point3,
  type Volume,
  wayOut,
  widened,
} from "../../foundation/geo/ship-volume.js";
import { advance, subtract, type Vector } from "../../foundation/geo/vector.js";

// Ways about one ship, in its own frame. None passes ahead of it below the top of its volume.

/** A drone waits, comes down and climbs again this far to the side of the volume. */
const GATE_ROOM_M = 25;
/** It climbs over the ship if the way round the stern is this much longer. */
const LONGEST_DETOUR_M = 200;

/** The height at which a drone passes over the volume. */
export function overM({ topM }: Volume): number {
  return topM + HOLDING_ROOM_M / 2;
}

/** Level with `aim`, but out of the ship's lane. If `aim` is near the middle line, on the side of `from`. */
export function gateOf(volume: Volume, aim: Point3, from: Vector): Point3 {
  const sideM = volume.sideM + GATE_ROOM_M;
  if (Math.abs(aim.x) >= sideM) return aim;
  const side = Math.abs(aim.x) < volume.sideM ? from.x : aim.x;
  return { ...aim, x: side < 0 ? -sideM : sideM };
}

/** Where to steer now, to get from `from` to `to`. */
export function nextPoint(volume: Volume, from: Point3, to: Point3, ceilingM: number): Point3 {
  const lane = widened(laneOf(volume), HOLDING_ROOM_M / 2);
  if (!crossing(lane, from, to)) return to;
  if (from.heightM >= volume.topM) return { ...to, heightM: Math.max(to.heightM, overM(volume)) };
  const outside = widened(lane, HOLDING_ROOM_M);
  if (covers(lane, from)) return { ...wayOut(outside, from), heightM: Math.max(from.heightM, to.heightM) };

  const detourM = 2 * (Math.min(from.y, to.y) + lane.aftM);
  if (covers(lane, to) || (detourM > LONGEST_DETOUR_M && overM(volume) <= ceilingM)) {
    const edge = advance(from, subtract(to, from), crossing(widened(lane, GATE_ROOM_M), from, to)?.[0] ?? 0);
    return { ...edge, heightM: Math.max(to.heightM, overM(volume)) };
  }
  const { x } = from.y > -lane.aftM ? from : to;
  return { x: x < 0 ? -outside.sideM : outside.sideM, y: -outside.aftM, heightM: to.heightM };
}
