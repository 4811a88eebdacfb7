import type { ClockReader } from "../../foundation/common/steady-clock.js";
import { crossing, HOLDING_ROOM_M, toShip, widened } from "../../foundation/geo/ship-volume.js";
import { advance, distanceM, type Vector } from "../../foundation/geo/vector.js";
import { MAX_ORDER_SHIPS, type Order, type OrderShip, type Visit } from "../../foundation/protocol/messages.js";
import { type Vessel, vesselOf, volumeAt } from "../../foundation/protocol/vessel.js";
import type { Route, RouteVisit } from "../fleet/route.js";
import type { Aiming } from "../targets/aiming.js";
import type { Track } from "../traffic/track.js";
import type { TrafficReader } from "../traffic/traffic.js";
import type { Departure } from "./build-route.js";

/** The ships of this many visits are described. Later ones are in later revisions. */
const DESCRIBED_VISITS = 2;
/** Other ships are listed within this of the drone, or of the ship that it is nearing, whose plume they may share. */
const LISTED_M = 2000;
/** Within this of the drone, a ship that reaches its height is kept up to date. */
const IN_THE_WAY_M = 1000;
/** From this long before a visit, the drone is told of every new report of that ship and those about it. */
export const NEARING_MS = 60_000;
/** A fast ship reports every 2 s, which is more often than a drone needs. */
const NEWS_MS = { visited: 4000, other: 9000 };
/** A controller that flies straight to its point comes down over about the last of these metres. */
const DESCENT_M = 300;
const HEIGHT_CHANGE_M = 10;

/** What an order says about hulls and plumes. */
export interface Briefing {
  ships?: OrderShip[];
  /** For each visit of the route. */
  visits: (Pick<Visit, "plume"> & { heightM: number })[];
  /** The ships whose reports the drone should have without delay, and how much newer one must be to be sent. */
  watched: Map<number, number>;
}

interface Needs {
  clock: ClockReader;
  traffic: Pick<TrafficReader, "get" | "all">;
  aiming: Aiming;
}

export function brief(departure: Departure, route: Route, { clock, traffic, aiming }: Needs): Briefing {
  const { nowMs, drone, site } = departure;
  const watched = new Map<number, number>();
  if (!aiming.hasVolumes) return { visits: route.visits.map(({ aimHeightM }) => ({ heightM: aimHeightM })), watched };

  const [next] = route.visits;
  const isNearing = next !== undefined && next.etaMs - nowMs <= NEARING_MS;
  const visited = route.visits.slice(0, DESCRIBED_VISITS).flatMap(({ mmsi }) => traffic.get(mmsi) ?? []);
  const centres = isNearing ? [route.from, pointAt(next, nowMs)] : [route.from];
  const others = nearest(traffic.all(), centres, nowMs).filter((track) => !visited.includes(track));
  const tracks = [...visited, ...others].slice(0, MAX_ORDER_SHIPS);
  const ships = tracks.map((track) => ({ ...aiming.describe(track), time: clock.write(track.fixMs) }));
  const vessels = ships.map((ship, index) => vesselOf(ship, site.plane, tracks[index].fixMs));

  const heightM = Math.min(drone.sighting?.state.heightM ?? Infinity, drone.cruiseHeightM);
  for (const [index, vessel] of vessels.entries()) {
    const isNear = distanceM(placeAt(tracks[index], nowMs), route.from) <= IN_THE_WAY_M;
    if (isNearing && vessel.mmsi === next.mmsi) watched.set(vessel.mmsi, NEWS_MS.visited);
    else if (isNear && (isNearing || volumeAt(vessel, nowMs).topM > heightM)) watched.set(vessel.mmsi, NEWS_MS.other);
  }
  const visits = route.visits.map((visit) => {
    const track = traffic.get(visit.mmsi);
    const leastM = visit === next && isNearing ? heightOverShipsM(departure, route, vessels) : 0;
    return { heightM: Math.max(visit.aimHeightM, leastM), ...(track && { plume: aiming.search(nowMs, track) }) };
  });
  return { ships, visits, watched };
}

/** Whether a drone that was given `sent` needs to be told this. */
export function isNews({ drone, inTouch }: Departure, briefing: Briefing, sent: Order, clock: ClockReader): boolean {
  const sentM = sent.visits[0]?.sample?.heightM;
  const freshM = briefing.visits[0]?.heightM;
  if (sentM !== undefined && Math.abs(freshM - sentM) > HEIGHT_CHANGE_M) return true;
  if (!drone.airborne || !inTouch || !drone.sighting?.state.keepsClear) return false;
  return (briefing.ships ?? []).some(({ mmsi, time, lengthM }) => {
    const newerMs = briefing.watched.get(mmsi);
    if (newerMs === undefined) return false;
    const told = sent.ships?.find((ship) => ship.mmsi === mmsi);
    return !told || told.lengthM !== lengthM || clock.read(time) - clock.read(told.time) >= newerMs;
  });
}

/**
 * The least height at which the next sampling point is in no ship's volume. A controller that doesn't keep clear by
 * itself flies straight there and waits, so its point stays above the ship until it has taken up station.
 */
function heightOverShipsM({ nowMs, drone }: Departure, { from, visits: [visit] }: Route, vessels: Vessel[]): number {
  const startMs = Math.max(nowMs, visit.etaMs);
  const isBlind = drone.airborne && !drone.sighting?.state.keepsClear && !visit.underWay;
  const point = pointAt(visit, startMs);
  const wayInM = Math.max(DESCENT_M, distanceM(from, point));
  const descent = advance(point, { x: from.x - point.x, y: from.y - point.y }, DESCENT_M / wayInM);
  const topsM = vessels.map((vessel) => {
    const volume = volumeAt(vessel, nowMs);
    const at = (place: Vector, timeMs: number): Vector => toShip(vessel.pose, place, timeMs);
    const start = at(point, startMs);
    const ways = isBlind ? [at(point, nowMs), at(descent, nowMs), at(descent, startMs)] : [];
    if (vessel.mmsi !== visit.mmsi) ways.push(at(pointAt(visit, startMs + NEARING_MS / 2), startMs + NEARING_MS / 2));
    const room = widened(volume, HOLDING_ROOM_M / 2);
    return ways.some((end) => crossing(room, start, end)) ? Math.ceil(volume.topM + HOLDING_ROOM_M / 2) : 0;
  });
  return Math.max(0, ...topsM);
}

function nearest(tracks: Iterable<Track>, centres: readonly Vector[], nowMs: number): Track[] {
  const found: { track: Track; awayM: number }[] = [];
  for (const track of tracks) {
    const place = placeAt(track, nowMs);
    const awayM = Math.min(distanceM(place, centres[0]), distanceM(place, centres[centres.length - 1]));
    if (awayM <= LISTED_M) found.push({ track, awayM });
  }
  return found.sort((a, b) => a.awayM - b.awayM).map(({ track }) => track);
}

function placeAt({ position, velocity, fixMs }: Track, timeMs: number): Vector {
  return advance(position, velocity, (timeMs - fixMs) / 1000);
}

function pointAt({ sample, velocity, etaMs }: RouteVisit, timeMs: number): Vector {
  return advance(sample, velocity, (timeMs - etaMs) / 1000);
}
