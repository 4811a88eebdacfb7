import type { ClockReader } from "../../foundation/common/steady-clock.js";
import type { Turn } from "../../foundation/geo/air-contact.js";
import type { LocalPlane } from "../../foundation/geo/plane.js";
import { advance, airVelocity, magnitude, subtract, type Vector, ZERO } from "../../foundation/geo/vector.js";
import type { Order } from "../../foundation/protocol/messages.js";
import { type Vessel, vesselOf } from "../../foundation/protocol/vessel.js";
import { type Air, interceptS } from "./intercept.js";
import type { DoubtedWind } from "./plume-belief.js";
import type { MovingPoint } from "./types.js";
import type { Zones } from "./zones.js";

const MAX_EARLY_MS = 10_000;
export const DEFAULT_HEIGHT_M = 70;

/** What an order says about finding a ship's plume. */
export interface PlumeHint {
  wind: DoubtedWind;
  standOffM?: number;
  heightM?: number;
}

/** One visit on the pilot's plane. `at` is the sampling point at `etaMs`. */
export interface Leg extends MovingPoint {
  mmsi: number;
  etaMs: number;
  /** Sampling starts no sooner. */
  opensMs: number;
  dwellMs: number;
  heightM: number;
  via: Vector[];
  /** Without it, the drone flies straight to the sampling point and stays there. */
  plume?: PlumeHint;
}

/** What is left to fly. Legs and waypoints are taken off as they are passed. */
export interface Route {
  legs: Leg[];
  home: Vector;
  homeVia: Vector[];
  /** If its pad is shared. */
  turn?: Turn;
  cruiseHeightM: number;
  ceilingM?: number;
  wind: Vector;
  ships?: Vessel[];
}

export function routeOf(order: Order, plane: LocalPlane, zones: Zones, clock: ClockReader): Route {
  const cruiseHeightM = order.cruiseHeightM ?? DEFAULT_HEIGHT_M;
  const legs = order.visits.map((visit): Leg => {
    const { plume } = visit;
    const etaMs = clock.read(visit.eta);
    const dwellMs = visit.dwellS * 1000;
    const at = plane.toPlane(visit.sample ?? visit);
    const velocity = plane.toVelocity(visit, visit.sogKn, visit.cogDeg);
    // A visit always ends after its eta, which is how a finished one is told from a retry.
    const earlyMs = Math.min(MAX_EARLY_MS, dwellMs / 2);
    // The station vouches for the point only from its eta on: it may just be leaving a zone.
    const mayStartEarly = zones.keepsClearance(advance(at, velocity, -earlyMs / 1000), at);
    return {
      mmsi: visit.mmsi,
      etaMs,
      opensMs: mayStartEarly ? etaMs - earlyMs : etaMs,
      dwellMs,
      at,
      velocity,
      heightM: visit.sample?.heightM ?? cruiseHeightM,
      via: visit.via?.map((place) => plane.toPlane(place)) ?? [],
      plume: plume && { ...plume, wind: { velocity: airVelocity(plume.wind), doubtMps: plume.windDoubtMps } },
    };
  });
  return {
    legs,
    home: plane.toPlane(order.home),
    homeVia: order.home.via?.map((place) => plane.toPlane(place)) ?? [],
    turn: order.home.turn,
    cruiseHeightM,
    ceilingM: order.ceilingM,
    wind: order.wind ? airVelocity(order.wind) : ZERO,
    ships: order.ships?.map((ship) => vesselOf(ship, plane, clock.read(ship.time))),
  };
}

export function pointAt(leg: Leg, timeMs: number): Vector {
  return advance(leg.at, leg.velocity, (timeMs - leg.etaMs) / 1000);
}

/** When sampling can start for an aircraft that flies straight from `from` at `timeMs`. */
export function meetingMs(leg: Leg, from: Vector, timeMs: number, air: Air): number {
  const waitS = (leg.opensMs - timeMs) / 1000;
  if (waitS > 0 && pathS(from, [pointAt(leg, leg.opensMs)], air) <= waitS) return leg.opensMs;
  const chaseS = interceptS(from, { at: pointAt(leg, timeMs), velocity: leg.velocity }, air);
  return Math.max(leg.opensMs, timeMs + chaseS * 1000);
}

/** The flight time from `from` through each of `points`. */
export function pathS(from: Vector, points: readonly Vector[], air: Air): number {
  let totalS = 0;
  for (const [index, at] of points.entries()) {
    totalS += interceptS(points[index - 1] ?? from, { at, velocity: ZERO }, air);
  }
  return totalS;
}

export interface Start {
  position: Vector;
  timeMs: number;
  /** When the first leg's dwell began, if it is under way. */
  dwellSinceMs?: number;
}

/** When the aircraft would be home if it flew the whole route. Otherwise, in words, what is in the way. */
export function landingMs(route: Route, start: Start, air: Air, zones: Zones): number | string {
  if (magnitude(air.wind) >= air.speedMps) return "the wind is faster than it can fly";
  let { position, timeMs } = start;
  const pass = (waypoints: readonly Vector[]): void => {
    timeMs += pathS(position, waypoints, air) * 1000;
    position = waypoints.at(-1) ?? position;
  };
  for (const [index, leg] of route.legs.entries()) {
    let dwellSinceMs = index === 0 ? start.dwellSinceMs : undefined;
    if (dwellSinceMs === undefined) {
      if (magnitude(subtract(leg.velocity, air.wind)) >= air.speedMps) return `ship ${leg.mmsi} outruns it`;
      pass(leg.via);
      const detour = zones.detour(position, pointAt(leg, meetingMs(leg, position, timeMs, air)));
      if (!detour) return `keep-out zones shut off ship ${leg.mmsi}`;
      pass(detour);
      dwellSinceMs = meetingMs(leg, position, timeMs, air);
    }
    timeMs = Math.max(timeMs, dwellSinceMs + leg.dwellMs);
    position = pointAt(leg, timeMs);
  }
  pass(route.homeVia);
  pass([...zones.shortestWayHome(position, route.home), route.home]);
  return timeMs;
}
