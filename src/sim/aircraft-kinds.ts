import type { Settings } from "../station/contract/settings.js";
import { IDEAL_HANDLING } from "../station/planning/overheads.js";

/** `ideal` is a point that climbs and turns in no time. `realistic` flies as the drone's settings say. */
export const AIRCRAFT_KINDS = ["ideal", "realistic"] as const;
export type AircraftKind = (typeof AIRCRAFT_KINDS)[number];

const IDEAL_OFFSET_M = 50;

/** The settings with which a station plans for that kind of aircraft. */
export function settingsFor<Given extends Settings>(kind: AircraftKind, settings: Given): Given {
  if (kind === "realistic") return settings;
  const { drones, inspection, safety } = settings;
  const { standOffM = IDEAL_OFFSET_M, sampleHeightM = IDEAL_OFFSET_M } = inspection;
  return {
    ...settings,
    drones: drones.map((drone) => ({ ...drone, ...IDEAL_HANDLING })),
    inspection: { ...inspection, standOffM, sampleHeightM },
    // To a point, a ship is a point too.
    safety: { ...safety, shipClearanceM: 0 },
  };
}
