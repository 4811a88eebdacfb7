import type { ClockReader } from "../../foundation/common/steady-clock.js";
import { advance, distanceM, type Vector } from "../../foundation/geo/vector.js";
import type { Sighting } from "../fleet/drone.js";
import type { Sortie } from "../fleet/sortie.js";
import type { Site } from "../site/site.js";
import type { TrafficReader } from "../traffic/traffic.js";

/** A drone that is sampling, and doesn't say what, is at the nearest of its ships within this. */
const ALONGSIDE_M = 1500;

interface Waters {
  site: Site;
  clock: ClockReader;
  traffic: Pick<TrafficReader, "get">;
}

/** Reads from a state how far through its visits the drone is, and returns the ships that it has just left. */
export function followProgress(
  nowMs: number,
  sortie: Sortie,
  sighting: Sighting,
  before: Sighting | null,
  waters: Waters,
): number[] {
  const { state } = sighting;
  const { clock } = waters;
  const { order } = sortie.revisions;
  const left: number[] = [];
  const leave = (mmsi: number): void => {
    sortie.leave(nowMs, mmsi);
    left.push(mmsi);
  };
  const sampled = sortie.sampling?.mmsi;
  const alongside =
    state.status === "sampling" ? (state.mmsi ?? guessShip(nowMs, sortie, sighting, before, waters)) : null;
  if (sampled !== undefined && alongside !== sampled) leave(sampled);

  const visits = (order?.visits ?? []).filter(({ mmsi }) => sortie.wanted.includes(mmsi));
  // States may have been lost, or the station down, for a whole visit.
  if (state.orderId === sortie.orderId && state.revision === order?.revision) {
    const passed = state.status === "returning" ? visits.length : visits.findIndex(({ mmsi }) => mmsi === state.mmsi);
    for (const { mmsi, eta } of visits.slice(0, Math.max(0, passed))) {
      if (clock.read(eta) < nowMs && sortie.wanted.includes(mmsi)) leave(mmsi);
    }
  }

  const visit = visits.find(({ mmsi }) => mmsi === alongside);
  if (!visit || sortie.sampling) return left;
  // It arrived some time since its last state; within that, the order's eta is the best guess.
  const earliestMs =
    before && nowMs - before.heardMs < 3000 ? sighting.trueAtMs : (before?.trueAtMs ?? Number.NEGATIVE_INFINITY);
  sortie.startSampling(visit.mmsi, Math.min(sighting.trueAtMs, Math.max(earliestMs, clock.read(visit.eta))));
  return left;
}

/** The ship that a drone is sampling, if it doesn't say. Those that it has just left or been taken off count too. */
function guessShip(
  nowMs: number,
  sortie: Sortie,
  { position }: Sighting,
  before: Sighting | null,
  waters: Waters,
): number | null {
  const { sampling } = sortie;
  if (sampling && nowMs < sampling.sinceMs + waters.site.settings.inspection.dwellS * 1000) return sampling.mmsi;
  const left = sortie.flown.at(-1)?.mmsi;
  const [nearest] = [...sortie.revisions.heldShips(), ...(left === undefined ? [] : [left])]
    .map((mmsi) => {
      const place = shipPlace(nowMs, mmsi, sortie, waters);
      return { mmsi, awayM: place ? distanceM(place, position) : Number.POSITIVE_INFINITY };
    })
    .filter(({ awayM }) => awayM < ALONGSIDE_M)
    .sort((a, b) => a.awayM - b.awayM);
  // A second try at a ship starts with an arrival: until then, this is the end of the first.
  const lingers = nearest?.mmsi === left && before?.state.status === "sampling";
  return nearest && !lingers ? nearest.mmsi : (sampling?.mmsi ?? null);
}

/** By its track, or by the order while the feeds have yet to report it after a restart. */
function shipPlace(nowMs: number, mmsi: number, sortie: Sortie, { traffic, site, clock }: Waters): Vector | null {
  const track = traffic.get(mmsi);
  if (track) return advance(track.position, track.velocity, (nowMs - track.fixMs) / 1000);
  const visit = sortie.revisions.order?.visits.find((each) => each.mmsi === mmsi);
  if (!visit) return null;
  const velocity = site.plane.toVelocity(visit, visit.sogKn, visit.cogDeg);
  return advance(site.plane.toPlane(visit), velocity, (nowMs - clock.read(visit.eta)) / 1000);
}
