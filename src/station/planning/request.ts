import type { AirspaceShape } from "../../foundation/geo/airspace.js";
import type { Vector } from "../../foundation/geo/vector.js";
import type { Forecast } from "../traffic/forecast.js";
import type { Prospects } from "../traffic/prospects.js";

// One frozen moment, on the station's plane. Times are seconds from that moment. All of it is plain
// data, so that it crosses to a worker thread.

/** `plan` is the hybrid GA over several sorties; the others are baselines. */
export const POLICIES = ["plan", "nearest", "ga-drone-by-drone", "ga-ship-by-ship"] as const;
export type Policy = (typeof POLICIES)[number];

export interface Conditions {
  airspace: AirspaceShape;
  /** The velocity of the air. */
  wind: Vector;
  dwellS: number;
  minSpeedMps: number;
  radioRangeM: number;
}

/** Where a ship's plume is sampled. */
export interface Aim {
  /** From the position that the ship reports, while it sails at `velocity`. It turns with the ship. */
  offset: Vector;
  velocity: Vector;
  heightM: number;
}

export interface PlanShip {
  mmsi: number;
  /** 1 for an ordinary ship. */
  value: number;
  forecast: Forecast;
  /** Left out, the ship is taken to stay heard and under way. */
  prospects?: Prospects;
  aim: Aim;
  /** An operator asked for this ship next. */
  urgent: boolean;
}

/** What real flight takes beyond the distance at cruise speed. */
export interface Overheads {
  /** The take-off and the climb. */
  launchS: number;
  /** For each ship: speeding up, slowing down, and changing height. */
  legS: number;
  /** The same for the way home, with the descent and the landing. */
  homeS: number;
}

export interface PlanDrone {
  id: string;
  base: Vector;
  speedMps: number;
  /** Flight time on a full battery, less the reserve. */
  fullSortieS: number;
  turnaroundS: number;
  overheads: Overheads;
  /** False while launches are held: the drone finishes its sortie, if it is on one, and starts no other. */
  mayLaunch: boolean;
  airborne: boolean;
  /** Where and when it is next free: now, at the end of the sampling under way, or after its turnaround. */
  freeAt: Vector;
  freeS: number;
  /** If `airborne`: how much of its take-off and climb is still to come at `freeS`. */
  climbLeftS: number;
  /** Flight time left at `freeS`, less the reserve. */
  leftS: number;
  /** The ships of its live order that it has yet to reach. It keeps the first unless a change clearly pays. */
  ordered: number[];
}

export interface PlannedSortie {
  drone: string;
  /** For the sortie that a drone is already flying, its `freeS`. */
  launchS: number;
  landS: number;
  visits: { mmsi: number; etaS: number }[];
}

/** A past passage, as a ship that may come. Its times are from when it is first heard. */
export interface Voyage extends Pick<Forecast, "stepS" | "x" | "y"> {
  /** 0 for a stranger. */
  mmsi: number;
  value: number;
  speedMps: number;
  /** The times between which a sampling may start: open, close, open, close and so on. */
  windows: number[];
}

/** The traffic to expect: these voyages came in `spanS`. */
export interface Outlook {
  voyages: Voyage[];
  spanS: number;
}

export interface PlanRequest {
  id: number;
  policy: Policy;
  seed: number;
  conditions: Conditions;
  drones: PlanDrone[];
  ships: PlanShip[];
  /** Left out, only the ships that have been heard are planned for. */
  outlook?: Outlook;
  /** The last plan, its times moved on to this moment, as a warm start. It may name ships that are gone. */
  previous: PlannedSortie[];
}

/** Why the planner gave a ship to no drone. */
export type LeftReason =
  | "outside-area"
  | "keep-out"
  | "out-of-range"
  | "plume"
  | "too-slow"
  | "no-time"
  | "too-late"
  | "no-battery"
  | "unsure"
  | "waiting-pays";

export interface PlanAnswer {
  /** Each drone's sorties in time order. An airborne drone's first is the one it is flying, even if empty. */
  sorties: PlannedSortie[];
  left: { mmsi: number; reason: LeftReason }[];
}

export interface ItineraryVisit {
  mmsi: number;
  etaS: number;
  /** The ship's position at `etaS`, and its mean velocity over the dwell. */
  at: Vector;
  velocity: Vector;
  /** Where the drone is at `etaS`: in the plume. It moves on from there at `velocity`. */
  sample: Vector;
  aimHeightM: number;
  via: Vector[];
}

/** One sortie worked out in full, ready to become an order. */
export interface Itinerary {
  launchS: number;
  visits: ItineraryVisit[];
  homeVia: Vector[];
  landS: number;
}
