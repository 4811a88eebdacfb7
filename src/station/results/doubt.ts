import type { ClockReader } from "../../foundation/common/steady-clock.js";
import { MINUTE_MS } from "../../foundation/common/time.js";
import { distanceM, magnitude, type Vector } from "../../foundation/geo/vector.js";
import type { Result } from "../../foundation/protocol/messages.js";
import type { Site } from "../site/site.js";
import type { Track } from "../traffic/track.js";
import type { FlownSortie } from "./flown-sorties.js";

/** No drone samples a plume from further away than this. */
const PLUME_REACH_M = 2000;
/** How much faster than it was last seen to sail a ship may have moved since. */
const SPEEDING_UP_MPS = 5;
/** A ship that may have sailed this far says nothing about the place. */
const ANYWHERE_M = 100_000;
/** For a drone's clock, and for a sortie that was closed while its drone was out of touch. */
const TIME_SLACK_MS = 10 * MINUTE_MS;

/** What the station knows that a result must agree with. */
export interface Circumstances {
  nowMs: number;
  clock: ClockReader;
  site: Site;
  drone: string;
  sortie: FlownSortie | undefined;
  track: Track | undefined;
}

/** Why the result can't be what it says, in words. Null if it may be. */
export function doubtOf(result: Result, known: Circumstances): string | null {
  const { nowMs, clock, drone, sortie } = known;
  if (sortie?.record.drone !== drone) return "This station gave the drone no such order";
  if (sortie.isWhole && !sortie.meetings.has(result.mmsi)) return "The ship was not in that order";
  const timeMs = readDuring(sortie, result.time, clock);
  if (timeMs < sortie.openedMs - TIME_SLACK_MS || timeMs > (sortie.closedMs ?? nowMs) + TIME_SLACK_MS)
    return `It is dated ${result.time}, outside its sortie`;

  const ship = lastSeen(result.mmsi, sortie, known);
  const { lat, lon } = result;
  // A ship that can't be reached is given up from afar.
  if (result.cause === "unreachable" && result.outcome === "missed") return null;
  if (lat === undefined || lon === undefined) return null;
  const place = known.site.plane.toPlane({ lat, lon });
  const sailedM = ship ? (Math.abs(timeMs - ship.fixMs) / 1000) * (magnitude(ship.velocity) + SPEEDING_UP_MPS) : 0;
  if (!ship || sailedM > ANYWHERE_M)
    return isInReach(place, sortie, known.site) ? null : "It was taken further from every base than a drone can fly";
  const awayM = distanceM(place, ship.position);
  return awayM > PLUME_REACH_M + sailedM ? `It was taken ${(awayM / 1000).toFixed(1)} km from the ship` : null;
}

/** If the clock has stepped since the sortie opened, a time may be by the old setting or the new. */
function readDuring({ record, openedMs }: FlownSortie, time: string, clock: ClockReader): number {
  const byNewMs = clock.read(time);
  const byOldMs = byNewMs + openedMs - clock.read(record.openedAt);
  return Math.abs(byOldMs - openedMs) < Math.abs(byNewMs - openedMs) ? byOldMs : byNewMs;
}

function isInReach(place: Vector, { home }: FlownSortie, { settings, plane }: Site): boolean {
  const reachM = Math.max(...settings.drones.map(({ speedMps, enduranceS }) => (speedMps * enduranceS) / 2));
  return (home ? [home] : settings.bases).some((base) => distanceM(plane.toPlane(base), place) <= reachM);
}

/** By its track, or else by the order. */
function lastSeen(
  mmsi: number,
  sortie: FlownSortie,
  { track, site: { plane }, clock }: Circumstances,
): { position: Vector; velocity: Vector; fixMs: number } | undefined {
  const visit = sortie.meetings.get(mmsi);
  if (track || !visit) return track;
  const velocity = plane.toVelocity(visit, visit.sogKn, visit.cogDeg);
  return { position: plane.toPlane(visit), velocity, fixMs: readDuring(sortie, visit.eta, clock) };
}
