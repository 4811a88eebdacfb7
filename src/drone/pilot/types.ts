import type { LatLon } from "../../foundation/geo/plane.js";
import type { Vector } from "../../foundation/geo/vector.js";
import type { Cause, DataSheet } from "../../foundation/protocol/evidence.js";
import type { Result } from "../../foundation/protocol/messages.js";

export interface PilotSettings {
  id: string;
  /** The origin of the pilot's plane, and where an aircraft with no order lands. */
  base: LatLon;
  /** Through the air. */
  speedMps: number;
  /** On a full battery, reserve included. */
  enduranceS: number;
  reserveS: number;
  /** How near a point counts as being there. */
  arrivalM: number;
  /** Flight time kept in hand for the delay between two looks at the battery. */
  reactionS: number;
  /** How long the link may be down before the drone comes home. */
  linkLossS: number;
  simulated: boolean;
  seed: number;
  /** Given, the drone finds each plume by the gas, and works out the reading itself. */
  sniffer?: DataSheet;
  /** Another sensor takes the visits whose order doesn't describe the ship. */
  hasSensor?: boolean;
}

export const DEFAULT_LINK_LOSS_S = 30;
/** Assumptions: how closely an autopilot holds a moving point, and how late a command may take effect. */
export const REAL_TOLERANCES = { arrivalM: 30, reactionS: 2 };

/** `manual`: a person has taken the controls. `fault`: it can't take commands, or its own failsafe is flying it. */
export type Condition = "ready" | "servicing" | "fault" | "manual";

export type Ability = Pick<PilotSettings, "speedMps" | "enduranceS" | "reserveS">;

/** The aircraft, on the pilot's plane. */
export interface Situation {
  position: Vector;
  /** Above sea level, if the aircraft says. */
  heightM?: number;
  airborne: boolean;
  enduranceS: number;
  condition: Condition;
  readyInS?: number;
  /** The velocity of the air, if the aircraft measures it. */
  wind?: Vector;
  /** What it has been found able to do. It takes the place of the settings. */
  ability?: Ability;
  /** Why its condition is `fault` or `manual`. */
  reason?: string;
  /** Why it has to come home, although it takes commands. */
  mustReturn?: string;
  /** The sniffer's latest. */
  sample?: RawSample;
}

/** What the cells show, background and offsets included. */
export interface RawSample {
  /** By any clock. It tells a new sample from the last. */
  timeMs: number;
  co2Ppm: number;
  so2Ppb: number;
  noPpb?: number;
  no2Ppb?: number;
}

export interface MovingPoint {
  at: Vector;
  velocity: Vector;
}

/** What the aircraft is to do from now on. `fly` on the ground means take off. */
export type Guidance = { kind: "idle" } | Steering;
export type Steering = MovingPoint & { kind: "fly" | "land"; heightM: number };

/** Both are above background. */
export interface Reading {
  so2Ppb?: number;
  co2Ppm?: number;
}

/** What the pilot made of its sniffer's readings. */
export type Finding = Reading & Pick<Result, "uncertaintyPercent" | "noxPpbPerPpm" | "wind" | "evidence">;

export interface FinishedVisit {
  orderId: string;
  mmsi: number;
  /** The dwell lasted its whole time and the aircraft kept up with its point, or the sniffer got its sample. */
  completed: boolean;
  /** Why it gave no figure, if the pilot knows. */
  cause?: Cause;
  finding?: Finding;
  /** Where the drone was, about once a second, from the start of the dwell to its end. Never empty. */
  path: (LatLon & { timeMs: number })[];
}
