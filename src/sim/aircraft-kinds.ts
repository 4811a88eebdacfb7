import type { Settings } from "../station/contract/settings.js";
import { IDEAL_HANDLING } from "../station/planning/overheads.js";

/** `ideal` is a point that climbs and turns in no time. `realistic` flies as the drone's settings say. */
export const AIRCRAFT_KINDS = ["ideal", "realistic"] as const;
export type AircraftKind = (typeof AIRCRAFT_KINDS)[number];

const IDEAL_OFFSET_M = 50;

/** The settings with which a station plans for that kind of aircraft. With no search for plumes, ships are points. */
export function settingsFor<Given extends Settings>(kind: AircraftKind, settings: Given, plumeSearch = true): Given {
  if (kind === "realistic" && plumeSearch) return settings;
  const { drones, inspection, safety } = settings;
  const { standOffM = IDEAL_OFFSET_M, sampleHeightM = IDEAL_OFFSET_M } = inspection;
  return {
    ...settings,
    drones: kind === "ideal" ? drones.map((drone) => ({ ...drone, ...IDEAL_HANDLING })) : drones,
    inspection: { ...inspection, standOffM, sampleHeightM },
    safety: { ...safety, shipClearanceM: 0 },
  };
}
