import { roundTo } from "../../foundation/common/numbers.js";
import { PAD_RING_M, type Turn } from "../../foundation/geo/air-contact.js";
import { distanceM, type Vector } from "../../foundation/geo/vector.js";
import type { Drone } from "./drone.js";

/** Between two touchdowns, and how long a drone has to start its turn. */
export const TURN_S = 30;
const START_S = 6;

/**
 * The drones whose rings touch this one's, or touch one that does. It is among them. The turns in the air must outlast
 * a change of the config, so they are in the order of their ids, and a base counts where it was and where it is now.
 */
export function padSharers(drone: Drone, fleet: readonly Drone[]): Drone[] {
  const basesOf = ({ base, configured }: Drone): Vector[] => [base, configured?.base ?? base];
  const found = new Set([drone]);
  for (const each of found) {
    const touches = (base: Vector): boolean => basesOf(each).some((own) => distanceM(own, base) < 2 * PAD_RING_M);
    for (const other of fleet) if (!found.has(other) && basesOf(other).some(touches)) found.add(other);
  }
  return [...found].sort((a, b) => (a.id < b.id ? -1 : 1));
}

/** From its layer to the ground. */
export function descentS({ settings, cruiseHeightM }: Drone): number {
  return cruiseHeightM / settings.descentMps + settings.landingS;
}

/**
 * Turns are set so that the touchdowns are evenly spaced: a higher drone starts down sooner. Where there are more
 * drones than `layersM`, the turn goes with the layer. A drone that lands alone, or in no time, needs none.
 */
export function turnOf(drone: Drone, sharers: readonly Drone[], layersM: readonly number[]): Turn | undefined {
  if (sharers.length < 2 || descentS(drone) === 0) return undefined;
  const isByLayer = sharers.length > layersM.length;
  const place = isByLayer ? layersM.filter((heightM) => heightM < drone.cruiseHeightM).length : sharers.indexOf(drone);
  const everyS = TURN_S * (isByLayer ? layersM.length : sharers.length);
  const atS = (((place * TURN_S - descentS(drone)) % everyS) + everyS) % everyS;
  return { everyS, atS: roundTo(atS, 1), forS: START_S };
}
