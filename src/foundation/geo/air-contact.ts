import { FOOT_M } from "./heights.js";
import { advance, type Vector } from "./vector.js";

/** The usual measure of "well clear" for a small drone: this far across, or this far above or below. */
export const WELL_CLEAR = { acrossM: 2000 * FOOT_M, upM: 250 * FOOT_M };
/** Only a drone that is taking off or landing comes this near a pad that others use. */
export const PAD_RING_M = 120;
/** A drone starts down over a pad only when the one before it is this far below. */
export const PAD_STACK_M = 30;
/** A drone changes course too often for an older position to be carried on. */
export const DRONE_FRESH_MS = 20_000;
/** A drone that has lost its link stays with its ship for 30 s, and needs as long again to regain its layer. */
const OFF_LAYER_KEPT_MS = 60_000;

/** Something else in the air, on a plane. */
export interface Contact {
  id: string;
  kind: "aircraft" | "drone";
  /** Where it was at `seenMs`. */
  at: Vector;
  velocity: Vector;
  seenMs: number;
  /** The heights above the sea that it may be at before long. They are equal for a drone that keeps to its layer. */
  lowM: number;
  highM: number;
}

export function contactAt({ at, velocity, seenMs }: Contact, timeMs: number): Vector {
  return advance(at, velocity, (timeMs - seenMs) / 1000);
}

/** Whether a drone's contact still says anything. One that was out of its layer has yet to climb or come down to it. */
export function isWorthKeeping({ lowM, highM, seenMs }: Contact, nowMs: number): boolean {
  return nowMs - seenMs < (lowM < highM ? OFF_LAYER_KEPT_MS : DRONE_FRESH_MS);
}

/** When a drone may leave the ring to land, without being told: for `forS` from `atS` into each `everyS` of the clock. */
export interface Turn {
  everyS: number;
  atS: number;
  forS: number;
}

/** 0 while the turn lasts. */
export function untilTurnS({ everyS, atS, forS }: Turn, wallMs: number): number {
  const sinceS = (((wallMs / 1000 - atS) % everyS) + everyS) % everyS;
  return sinceS < forS ? 0 : everyS - sinceS;
}
