import type { LatLon } from "../../foundation/geo/plane.js";
import type { Wind } from "../../foundation/geo/vector.js";
import type { DataSheet } from "../../foundation/protocol/evidence.js";
import type { Condition, RawSample, Reading } from "../pilot/types.js";

export type Log = (level: "info" | "warn", text: string) => void;

/** What the aircraft knows of itself now. */
export interface Telemetry extends LatLon {
  /** Above sea level. Left out, the controller allows for a slow climb and descent. */
  heightM?: number;
  airborne: boolean;
  /** Flight time left in the battery, reserve included. */
  enduranceS: number;
  condition: Condition;
  /** Why the condition is not `ready`, for the log. */
  reason?: string;
  /** While `servicing`: how long it will still take, if that is known. */
  readyInS?: number;
  /** The wind that the aircraft measures. Left out, the order's wind is used. */
  wind?: Wind;
  /** The gauge, from 0 to 1. The controller times its fall. Left out, it times the fall of `enduranceS`. */
  batteryShare?: number;
  /** The autopilot's limit on speed over the ground. */
  topSpeedMps?: number;
  /** How fast the autopilot's own return flies over the ground. The controller keeps enough battery for that. */
  returnSpeedMps?: number;
  /** Why it has to come home now, although it still takes commands. */
  mustReturn?: string;
}

/** The station's keep-out zones, and how far drones keep from them. */
export interface KeepOut {
  outlines: LatLon[][];
  clearanceM: number;
}

/** A point to fly straight to and then stay with. It is at `lat` and `lon` now, and at rest if `sogKn` is 0. */
export interface Target extends LatLon {
  /** Above sea level. */
  heightM: number;
  sogKn: number;
  cogDeg: number;
  /** The speed over the ground that the controller reckons on towards it: cruise airspeed in the wind. */
  groundSpeedMps: number;
}

/**
 * All that an integrator has to write. The controller decides where to fly and when to come home; the
 * adapter only moves the aircraft. It is given no command while its condition is `fault` or `manual`.
 */
export interface Aircraft {
  /** Marks states and results as simulated. */
  readonly simulated?: boolean;
  /** Read five times a second, so it must not wait. Undefined while the aircraft is unheard or has no position. */
  telemetry(): Telemetry | undefined;
  /**
   * Climbs to `heightM` above sea level. Resolves when the aircraft may move off; rejecting cancels the sortie.
   * `signal` aborts if the launch is called off before then, and an aircraft still on the ground must stay there.
   */
  takeOff(heightM: number, signal: AbortSignal): Promise<void>;
  /** Called five times a second in flight. Each target replaces the last, so an adapter may skip some. */
  flyTo(target: Target): void;
  /**
   * Lands at `home`. Called over that point, or from anywhere if the controller stops in flight or can't move it.
   * Resolves once the aircraft has taken the command; after a rejection it is called again.
   */
  land(home: LatLon): Promise<void>;
  /** Called whenever the station sends its zones, for an autopilot that has a fence. */
  setKeepOut?(keepOut: KeepOut): void;
}

/** A raw gas sensor, and what its data sheet says. With one, the controller finds each plume and works out the reading. */
export interface Sniffer extends DataSheet {
  /** The latest sample, which should change about once a second. Read five times a second, so it must not wait. */
  read(): RawSample | undefined;
}

/** A gas sensor that works out its own reading. Without it or a sniffer, a completed visit is reported as `sampled` with no figures. */
export interface Sensor {
  /** The aircraft has reached the plume of this ship. */
  start(mmsi: number): void;
  /** Follows every `start`, even if the visit was cut short. Null means that the plume was not found. */
  stop(mmsi: number): Reading | null | Promise<Reading | null>;
}
