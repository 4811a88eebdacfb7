import type { Settings } from "../station/contract/settings.js";
import { IDEAL_HANDLING } from "../station/planning/overheads.js";

/** `ideal` is a point that climbs and turns in no time. `realistic` flies as the drone's settings say. */
export const AIRCRAFT_KINDS = ["ideal", "realistic"] as const;
export type AircraftKind = (typeof AIRCRAFT_KINDS)[number];

/** The settings with which a station plans for that kind of aircraft. */
export function settingsFor<Given extends Settings>(kind: AircraftKind, settings: Given): Given {
  if (kind === "realistic") return settings;
  return { ...settings, drones: settings.drones.map((drone) => ({ ...drone, ...IDEAL_HANDLING })) };
}
