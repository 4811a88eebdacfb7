import type { Vector } from "../../foundation/geo/vector.js";
import { compareValues } from "./compare-values.js";
import { canShadow, HORIZON_S, meetingTimeS } from "./meeting.js";

/** A deadline that is met exactly must not be missed by rounding. */
const ROUNDING_S = 1e-6;

export interface ProblemShip {
  /** Where it is at time 0. */
  at: Vector;
  velocity: Vector;
  value: number;
  /** When its inspection must be over; may be Infinity. */
  untilS: number;
}

export interface ProblemDrone {
  base: Vector;
  /** Where and when it sets out: its base, or wherever it is in the air. */
  start: Vector;
  startS: number;
  speedMps: number;
  /** When it must be back; may be Infinity. */
  landByS: number;
  /** May be Infinity. */
  maxShips: number;
}

export interface ProblemSpec {
  ships: readonly ProblemShip[];
  drones: readonly ProblemDrone[];
  /** The velocity of the air. */
  wind: Vector;
  dwellS: number;
}

/**
 * One sortie for each drone, to ships that sail straight, compiled for the solvers. It is set in the frame of
 * the moving air, where wind is only a shift in every velocity. A node is anything that moves steadily in that
 * frame: first the ships, then each drone's base, then each drone's start.
 */
export class Problem {
  readonly shipCount: number;
  readonly droneCount: number;
  readonly dwellS: number;
  readonly x: Float64Array;
  readonly y: Float64Array;
  readonly vx: Float64Array;
  readonly vy: Float64Array;
  /** The latest time at which each ship may be met, or each base reached. */
  readonly reachByS: Float64Array;
  readonly values: Float64Array;
  readonly speedSquared: Float64Array;
  readonly startS: Float64Array;
  readonly maxShips: Int32Array;
  /** For each drone, the first that is just like it. */
  readonly kinds: Int32Array;
  /** Whether some ship is gone before every drone must be down. */
  readonly hasDeadlines: boolean;

  constructor(readonly spec: ProblemSpec) {
    const { ships, drones, wind, dwellS } = spec;
    this.shipCount = ships.length;
    this.droneCount = drones.length;
    this.dwellS = dwellS;
    const places = [...ships.map((ship) => ship.at), ...drones.map((d) => d.base), ...drones.map((d) => d.start)];
    this.x = new Float64Array(places.map((place) => place.x));
    this.y = new Float64Array(places.map((place) => place.y));
    this.vx = new Float64Array(places.map((_, node) => (ships[node]?.velocity.x ?? 0) - wind.x));
    this.vy = new Float64Array(places.map((_, node) => (ships[node]?.velocity.y ?? 0) - wind.y));
    this.reachByS = new Float64Array([
      ...ships.map((ship) => Math.min(ship.untilS - dwellS + ROUNDING_S, HORIZON_S)),
      ...drones.map((drone) => Math.min(drone.landByS + ROUNDING_S, HORIZON_S)),
    ]);
    this.values = new Float64Array(ships.map((ship) => ship.value));
    this.speedSquared = new Float64Array(drones.map((drone) => drone.speedMps ** 2));
    this.startS = new Float64Array(drones.map((drone) => drone.startS));
    this.maxShips = new Int32Array(drones.map((drone) => Math.min(drone.maxShips, ships.length)));
    const descriptions = drones.map((drone) => JSON.stringify(drone));
    this.kinds = new Int32Array(descriptions.map((description) => descriptions.indexOf(description)));
    const lastLandingS = Math.max(...this.reachByS.subarray(ships.length));
    this.hasDeadlines = this.reachByS.subarray(0, ships.length).some((timeS) => timeS < lastLandingS);
  }

  baseNode(drone: number): number {
    return this.shipCount + drone;
  }

  startNode(drone: number): number {
    return this.shipCount + this.droneCount + drone;
  }

  /** When a drone that leaves one node at `leaveS` reaches another. */
  arrivalS(drone: number, from: number, leaveS: number, to: number): number {
    const { x, y, vx, vy } = this;
    const dx = x[to] - x[from] + (vx[to] - vx[from]) * leaveS;
    const dy = y[to] - y[from] + (vy[to] - vy[from]) * leaveS;
    return leaveS + meetingTimeS(dx, dy, vx[to], vy[to], this.speedSquared[drone]);
  }

  /** When the drone would meet the ship next; Infinity if it couldn't inspect it in time and still get home. */
  visitS(drone: number, from: number, leaveS: number, ship: number): number {
    if (!canShadow(this.vx[ship], this.vy[ship], this.speedSquared[drone])) return Infinity;
    const meetS = this.arrivalS(drone, from, leaveS, ship);
    if (!(meetS <= this.reachByS[ship])) return Infinity;
    const base = this.baseNode(drone);
    return this.arrivalS(drone, ship, meetS + this.dwellS, base) <= this.reachByS[base] ? meetS : Infinity;
  }
}

/** What a plan achieves. */
export interface Score {
  value: number;
  flightS: number;
}

/** Negative if `a` is the better: the higher value, then the shorter flight time. */
export function compareScores(a: Score, b: Score): number {
  return compareValues(b.value, a.value) || a.flightS - b.flightS;
}
