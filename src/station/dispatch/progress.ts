import { advance, distanceM, type Vector } from "../../foundation/geo/vector.js";
import type { Sighting } from "../fleet/drone.js";
import type { Sortie } from "../fleet/sortie.js";
import type { StationParts } from "../parts.js";

/** A drone that is sampling, and doesn't say what, is at the nearest of its ships within this. */
const ALONGSIDE_M = 1500;

/** Reads from a state how far through its visits the drone is. `before` is its previous state. */
export function followProgress(
  nowMs: number,
  sortie: Sortie,
  sighting: Sighting,
  before: Sighting | null,
  parts: StationParts,
): void {
  const { state } = sighting;
  const leave = (mmsi: number): void => {
    sortie.leave(nowMs, mmsi);
    parts.history.awaitResult(nowMs, mmsi);
  };
  const sampled = sortie.sampling?.mmsi;
  const alongside =
    state.status === "sampling" ? (state.mmsi ?? guessShip(nowMs, sortie, sighting, before, parts)) : null;
  if (sampled !== undefined && alongside !== sampled) leave(sampled);

  const visits = (sortie.order?.visits ?? []).filter(({ mmsi }) => sortie.wanted.includes(mmsi));
  // States may have been lost, or the station down, for a whole visit.
  if (state.orderId === sortie.orderId && state.revision === sortie.order?.revision) {
    const passed = state.status === "returning" ? visits.length : visits.findIndex(({ mmsi }) => mmsi === state.mmsi);
    for (const { mmsi, eta } of visits.slice(0, Math.max(0, passed))) {
      if (Date.parse(eta) < nowMs && sortie.wanted.includes(mmsi)) leave(mmsi);
    }
  }

  const visit = visits.find(({ mmsi }) => mmsi === alongside);
  if (!visit || sortie.sampling) return;
  // It arrived some time since its last state; within that, the order's eta is the best guess.
  const earliestMs =
    before && nowMs - before.heardMs < 3000 ? sighting.trueAtMs : (before?.trueAtMs ?? Number.NEGATIVE_INFINITY);
  sortie.sampling = {
    mmsi: visit.mmsi,
    sinceMs: Math.min(sighting.trueAtMs, Math.max(earliestMs, Date.parse(visit.eta))),
  };
}

/** The ship that a drone is sampling, if it doesn't say. Those that it has just left or been taken off count too. */
function guessShip(
  nowMs: number,
  sortie: Sortie,
  { position }: Sighting,
  before: Sighting | null,
  parts: StationParts,
): number | null {
  const { sampling } = sortie;
  if (sampling && nowMs < sampling.sinceMs + parts.settings.inspection.dwellS * 1000) return sampling.mmsi;
  const left = sortie.flown.at(-1)?.mmsi;
  const [nearest] = [...sortie.heldShips(), ...(left === undefined ? [] : [left])]
    .map((mmsi) => {
      const place = shipPlace(nowMs, mmsi, sortie, parts);
      return { mmsi, awayM: place ? distanceM(place, position) : Number.POSITIVE_INFINITY };
    })
    .filter(({ awayM }) => awayM < ALONGSIDE_M)
    .sort((a, b) => a.awayM - b.awayM);
  // A second try at a ship starts with an arrival: until then, this is the end of the first.
  const lingers = nearest?.mmsi === left && before?.state.status === "sampling";
  return nearest && !lingers ? nearest.mmsi : (sampling?.mmsi ?? null);
}

/** By its track, or by the order while the feeds have yet to report it after a restart. */
function shipPlace(nowMs: number, mmsi: number, sortie: Sortie, { traffic, site }: StationParts): Vector | null {
  const track = traffic.get(mmsi);
  if (track) return advance(track.position, track.velocity, (nowMs - track.fixMs) / 1000);
  const visit = sortie.order?.visits.find((each) => each.mmsi === mmsi);
  if (!visit) return null;
  const velocity = site.plane.toVelocity(visit, visit.sogKn, visit.cogDeg);
  return advance(site.plane.toPlane(visit), velocity, (nowMs - Date.parse(visit.eta)) / 1000);
}
