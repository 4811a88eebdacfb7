import { distanceM } from "../../foundation/geo/vector.js";
import type { NeighbourDrone } from "../airspace/neighbour-drones.js";
import type { Settings } from "../contract/settings.js";
import { areApart } from "../site/layers.js";
import { droneReachM } from "../site/zone-list.js";
import type { Drone } from "./drone.js";

interface Users {
  /** This station's drones that are in the air or about to be. */
  active: readonly Drone[];
  neighbours: readonly NeighbourDrone[];
}

/**
 * The layer for a drone's next sortie, or null if each is taken by a drone of this station that it could meet.
 * A neighbour's layer is avoided, and where that can't be, the one of its furthest drone is shared.
 */
export function freeLayerM(drone: Drone, sharedM: readonly number[], users: Users, settings: Settings): number | null {
  const ownM = drone.settings.cruiseHeightM;
  const reachM = (each: Drone): number => droneReachM(each.settings, settings.safety);
  const rivals = users.active.filter(
    (other) => other !== drone && distanceM(other.base, drone.base) < reachM(other) + reachM(drone),
  );
  const freeM = (ownM === undefined ? [drone.configured?.cruiseHeightM ?? sharedM[0], ...sharedM] : [ownM]).filter(
    (heightM) => rivals.every(({ cruiseHeightM }) => areApart(heightM, cruiseHeightM, settings)),
  );
  const roomM = (heightM: number): number =>
    Math.min(
      ...users.neighbours
        .filter(({ cruiseHeightM }) => !areApart(heightM, cruiseHeightM, settings))
        .map(({ at }) => distanceM(at, drone.base)),
    );
  return freeM.length === 0 ? null : freeM.reduce((best, each) => (roomM(each) > roomM(best) ? each : best));
}
