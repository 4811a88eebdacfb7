import { fitZones, type Reach } from "../../foundation/geo/geozone-fit.js";
import type { Geozone } from "../../foundation/geo/geozones.js";
import type { DroneSettings, Settings } from "../contract/settings.js";
import { ceilingM } from "./layers.js";

/** Room for a battery that does better than the config says. */
const REACH_MARGIN_M = 2000;
const MAX_REACH_M = 400_000;

/** Wind only shortens the way out and back. A way home may leave radio range, but not by as much again. */
export function droneReachM({ speedMps, enduranceS }: DroneSettings, { radioRangeKm }: Settings["safety"]): number {
  return Math.min((speedMps * enduranceS) / 2, 2000 * (radioRangeKm ?? Infinity), MAX_REACH_M) + REACH_MARGIN_M;
}

export function reachOf({ bases, drones, safety }: Settings): Reach {
  const reachM = Math.max(...drones.map((drone) => droneReachM(drone, safety)));
  return { bases, reachM, clearanceM: safety.clearanceM };
}

/** Why drones may enter this zone at any time, or null if they may not. */
export function exemption(zone: Geozone, settings: Settings): string | null {
  if (zone.restriction === "NO_RESTRICTION") return "it has no restriction";
  if (settings.safety.authorisedZones.includes(zone.id)) return "it is authorised";
  return zone.lowerM >= ceilingM(settings) ? "it is above the ceiling" : null;
}

/** The zones within reach that keep drones out at some time, as simple rings. */
export function restrictingZones(settings: Settings, zones = settings.safety.keepOut): Geozone[] {
  return fitZones(
    zones.filter((zone) => exemption(zone, settings) === null),
    reachOf(settings),
  );
}

/** No sortie lasts longer, so a zone that is closed this much early is never met by one that was planned without it. */
export function zoneLeadMs({ drones }: Settings): number {
  return 1000 * Math.max(...drones.map(({ enduranceS, reserveS }) => enduranceS - reserveS));
}
