import type { Turn } from "../../foundation/geo/air-contact.js";
import { advance, distanceM, subtract, type Vector, ZERO } from "../../foundation/geo/vector.js";
import type { Drone } from "../fleet/drone.js";
import type { Route, RouteVisit } from "../fleet/route.js";
import { pathS } from "../planning/flight-time.js";
import { buildItinerary } from "../planning/itinerary.js";
import { overheadsOf } from "../planning/overheads.js";
import { samplingOffset } from "../planning/plume.js";
import type { Overheads, PlanDrone, PlanShip } from "../planning/request.js";
import type { Site } from "../site/site.js";
import { positionAt, velocityAt } from "../traffic/forecast.js";

/** A drone at one moment, with all that its route from there depends on. */
export interface Departure {
  nowMs: number;
  site: Site;
  /** The velocity of the air. */
  wind: Vector;
  drone: Drone;
  /** The airspeed to plan with. */
  speedMps: number;
  inTouch: boolean;
  /** Where it last said that it was, if it isn't silent, even in a state that is not believed. */
  saidAt: Vector | null;
  mayLaunch: boolean;
  /** Its turn to land, if its pad is shared. */
  turn?: Turn;
  /** The ship that it is sampling. */
  sampled: PlanShip | null;
}

const MOVED_M = 50;
const OVER_BASE_M = 50;
const MOVED_MS = 10_000;
const MARGIN_PER_REFUSAL_S = 60;
/** Up to this age, a state says where the drone is now. */
const CURRENT_STATE_MS = 1500;

/** Between sparse states a drone flies on towards its next ship. Left where it was heard, it would always look late. */
function placeNow({ nowMs, drone, speedMps, inTouch, saidAt, site, wind }: Departure): Vector {
  const { sighting } = drone;
  if (saidAt && saidAt !== sighting?.position) return saidAt;
  if (!sighting) return drone.base;
  const next = drone.sortie?.revisions.route?.visits[0];
  const ageMs = nowMs - sighting.heardMs;
  if (!next || ageMs <= CURRENT_STATE_MS || sighting.state.status !== "flying" || !inTouch) return sighting.position;
  const via = site.airspace.waypoints(sighting.position, next.sample);
  let at = sighting.position;
  let flownS = ageMs / 1000;
  for (const to of via ? [...via, next.sample] : []) {
    const legS = pathS(at, [to], speedMps, wind);
    if (legS > flownS) return advance(at, subtract(to, at), flownS / legS);
    at = to;
    flownS -= legS;
  }
  return at;
}

/** The visit that the drone is sampling, drawn through where the ship is now. */
function visitUnderWay({ nowMs, drone, sampled, site }: Departure): RouteVisit | null {
  const sampling = drone.sortie?.sampling;
  if (!sampling || !sampled) return null;
  const { dwellS } = site.settings.inspection;
  const { forecast, aim, mmsi } = sampled;
  const spentS = Math.min(dwellS, (nowMs - sampling.sinceMs) / 1000);
  const now = positionAt(forecast, 0);
  const remainingS = dwellS - spentS;
  const velocity =
    remainingS < 1
      ? velocityAt(forecast, 0)
      : advance(ZERO, subtract(positionAt(forecast, remainingS), now), 1 / remainingS);
  const offset = samplingOffset(aim, velocity);
  const at = advance(now, velocity, -spentS);
  return {
    mmsi,
    etaMs: nowMs - spentS * 1000,
    at,
    velocity,
    sample: advance(at, offset, 1),
    aimHeightM: aim.heightM,
    via: [],
    underWay: true,
  };
}

/** A drone that doesn't give its height is taken to be up as soon as it says that it flies. */
function climbLeftS({ airborne, sighting, base, cruiseHeightM, settings }: Drone, { launchS }: Overheads): number {
  if (!airborne) return launchS;
  const heightM = sighting?.state.heightM;
  if (!sighting || heightM === undefined || distanceM(sighting.position, base) > OVER_BASE_M) return 0;
  return Math.min(launchS, Math.max(0, cruiseHeightM - heightM) / settings.climbMps);
}

/** The drone as the planner sees it: where and when it is next free, and with how much battery. */
export function planDrone(departure: Departure, underWay = visitUnderWay(departure)): PlanDrone {
  const { nowMs, drone, site, mayLaunch } = departure;
  const { sortie, settings } = drone;
  const { dwellS } = site.settings.inspection;
  const onSortie = sortie !== null || drone.airborne;
  let freeAt = placeNow(departure);
  let freeS = drone.airborne ? 0 : Math.max(0, ((sortie?.launchMs ?? drone.readyMs()) - nowMs) / 1000);
  let leftS = drone.leftS(nowMs) - (sortie?.revisions.refusals ?? 0) * MARGIN_PER_REFUSAL_S;
  if (underWay) {
    freeAt = advance(underWay.sample, underWay.velocity, dwellS);
    freeS = (underWay.etaMs - nowMs) / 1000 + dwellS;
    leftS -= freeS;
  }
  const overheads = overheadsOf(settings, drone.cruiseHeightM);
  return {
    id: drone.id,
    base: drone.base,
    speedMps: departure.speedMps,
    fullSortieS: drone.fullSortieS,
    turnaroundS: settings.turnaroundS,
    overheads,
    mayLaunch,
    airborne: onSortie,
    freeAt,
    freeS,
    climbLeftS: climbLeftS(drone, overheads),
    leftS,
    ordered: sortie?.revisions.orderedShips.filter((mmsi) => mmsi !== underWay?.mmsi) ?? [],
  };
}

/** The route through as many of `ships` as fit, after the sampling under way. */
export function buildRoute(departure: Departure, ships: PlanShip[], launchMs: number): Route {
  const { nowMs, drone, site, wind } = departure;
  const underWay = visitUnderWay(departure);
  const start = planDrone(departure, underWay);
  const launchS = drone.airborne ? start.freeS : Math.max(0, (launchMs - nowMs) / 1000);
  const itinerary = buildItinerary(site.conditions(wind), { ...start, freeS: launchS }, ships, launchS);
  const visits = itinerary.visits.map(({ etaS, ...visit }) => ({
    ...visit,
    etaMs: nowMs + etaS * 1000,
    underWay: false,
  }));
  return {
    from: placeNow(departure),
    launchMs: drone.airborne ? (drone.sortie?.launchedMs ?? nowMs) : nowMs + launchS * 1000,
    visits: underWay ? [underWay, ...visits] : visits,
    homeVia: itinerary.homeVia,
    landMs: nowMs + itinerary.landS * 1000,
  };
}

/** Whether a drone that was given `sent` needs to be told `fresh`. */
export function differs(nowMs: number, sent: Route, fresh: Route, dwellS: number): boolean {
  if (sent.visits.length !== fresh.visits.length) return true;
  // Home doesn't move.
  if (fresh.visits.length === 0) return false;
  const moved = (visit: RouteVisit, index: number): boolean =>
    hasMoved(nowMs, sent.visits[index], visit, dwellS, index === 0);
  return fresh.visits.some(moved) || !sameWaypoints(sent.homeVia, fresh.homeVia);
}

function hasMoved(nowMs: number, sent: RouteVisit, fresh: RouteVisit, dwellS: number, isNext: boolean): boolean {
  if (sent.mmsi !== fresh.mmsi || Math.abs(sent.etaMs - fresh.etaMs) > MOVED_MS) return true;
  const pointAt = (visit: RouteVisit, timeMs: number): Vector =>
    advance(visit.sample, visit.velocity, (timeMs - visit.etaMs) / 1000);
  const apartM = (timeMs: number): number => distanceM(pointAt(sent, timeMs), pointAt(fresh, timeMs));
  if (apartM(Math.max(nowMs, fresh.etaMs)) > MOVED_M || apartM(fresh.etaMs + dwellS * 1000) > MOVED_M) return true;
  if (fresh.underWay) return false;
  return distanceM(sent.at, fresh.at) > MOVED_M || !(isNext ? endsWithWaypoints : sameWaypoints)(sent.via, fresh.via);
}

/** Waypoints that the drone has passed drop off the front of the leg that it is on. */
export function endsWithWaypoints(sent: Vector[], fresh: Vector[]): boolean {
  return sameWaypoints(sent.slice(Math.max(0, sent.length - fresh.length)), fresh);
}

function sameWaypoints(a: Vector[], b: Vector[]): boolean {
  return a.length === b.length && a.every((point, index) => distanceM(point, b[index]) <= MOVED_M);
}
