import { type LatLon, wrapDeg } from "../../foundation/geo/plane.js";
import { DEGREE_RAD } from "../../foundation/geo/vector.js";
import { KM_PER_DEGREE } from "../../io/land/land.js";
import type { Settings } from "../../station/contract/settings.js";
import type { Passages } from "./passages.js";

/** Climbing, landing and finding each plume, roughly as a realistic aircraft needs. */
const OVERHEAD_S = { launch: 40, landing: 70, visit: 40 };
/** A ship at the edge of the area counts this much less: the flight is long, so its forecast is often wrong. */
const EDGE_DISCOUNT = 0.25;

interface Flyer {
  home: { x: number; y: number };
  x: number;
  y: number;
  /** When its last visit ended, when that sortie began, and when it could be launched again. */
  freeS: number;
  launchS: number;
  readyS: number;
}

/** How far from a base ships are inspected. In an area of any other shape, as far as the first drone can go. */
export function reachKm({ area, drones: [drone], inspection, safety }: Settings): number {
  const rangeKm = (drone.speedMps * Math.max(0, drone.enduranceS - drone.reserveS - inspection.dwellS)) / 2000;
  return Math.max(0.5, Math.min("radiusKm" in area ? area.radiusKm : rangeKm, rangeKm, safety.radioRangeKm ?? rangeKm));
}

/**
 * Roughly how many ships a fleet would inspect, in one pass over the marks, which must be in time order. Each drone
 * takes the first ship that it can be beside. It knows where ships will sail, so it only serves to rank sites.
 */
export function screen(
  passages: Passages,
  marks: Int32Array,
  settings: Settings,
  bases: readonly LatLon[],
  drones: number,
): number {
  const { lat, lon, minute, next, ship, sinceMinute } = passages;
  const [{ speedMps, enduranceS, reserveS, turnaroundS }] = settings.drones;
  const [origin] = bases;
  const eastS = (1000 * KM_PER_DEGREE * Math.cos(origin.lat * DEGREE_RAD)) / speedMps;
  const northS = (1000 * KM_PER_DEGREE) / speedMps;
  // Places are in seconds of flight from the first base.
  const xOf = (degrees: number): number => wrapDeg(degrees - origin.lon) * eastS;
  const yOf = (degrees: number): number => (degrees - origin.lat) * northS;
  const homes = bases.map((base) => ({ x: xOf(base.lon), y: yOf(base.lat) }));
  const flyers = Array.from({ length: drones }, (_, index): Flyer => {
    const home = homes[index % homes.length];
    return { home, ...home, freeS: Number.NEGATIVE_INFINITY, launchS: Number.NEGATIVE_INFINITY, readyS: 0 };
  });
  const reachS = (1000 * reachKm(settings)) / speedMps;
  const visitS = settings.inspection.dwellS + OVERHEAD_S.visit;
  const isDone = new Uint8Array(passages.shipCount);
  let score = 0;
  for (const mark of marks) {
    if (isDone[ship[mark]]) continue;
    const x = xOf(lon[mark]);
    const y = yOf(lat[mark]);
    const timeS = 60 * minute[mark];
    const knownS = 60 * sinceMinute[mark];
    for (const flyer of flyers) {
      if (timeS < flyer.freeS) continue;
      const outS = Math.sqrt((x - flyer.home.x) ** 2 + (y - flyer.home.y) ** 2);
      if (outS > reachS) continue;
      const landS = timeS + visitS + outS + OVERHEAD_S.landing;
      const onwardS = Math.sqrt((x - flyer.x) ** 2 + (y - flyer.y) ** 2);
      const goesOn = Math.max(flyer.freeS, knownS) + onwardS <= timeS && landS - flyer.launchS <= enduranceS - reserveS;
      const launchS = goesOn ? flyer.launchS : timeS - outS - OVERHEAD_S.launch;
      if (!goesOn && (launchS < Math.max(flyer.readyS, knownS) || landS - launchS > enduranceS - reserveS)) continue;
      let end = next[mark];
      for (let stayedS = 60; stayedS < visitS && end > 0; stayedS += 60) end = next[end];
      if (end === 0) break;
      Object.assign(flyer, {
        x: xOf(lon[end]),
        y: yOf(lat[end]),
        freeS: timeS + visitS,
        launchS,
        readyS: landS + turnaroundS,
      });
      isDone[ship[mark]] = 1;
      score += 1 - EDGE_DISCOUNT * (outS / reachS) ** 2;
      break;
    }
  }
  return score;
}
