import type { Vector } from "../../foundation/geo/vector.js";

export interface RouteVisit {
  mmsi: number;
  etaMs: number;
  /** The ship at `etaMs`. */
  at: Vector;
  velocity: Vector;
  /** The sampling point at `etaMs`. It moves with the ship. */
  sample: Vector;
  /** Where the plume is expected. An order may raise the point above a ship. */
  aimHeightM: number;
  via: Vector[];
  /** The drone is already there, so `etaMs` is in the past. */
  underWay: boolean;
}

/** The rest of a sortie on the plane: an order before it is put into words. */
export interface Route {
  from: Vector;
  launchMs: number;
  visits: RouteVisit[];
  homeVia: Vector[];
  landMs: number;
}
