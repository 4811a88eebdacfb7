import { compile, type Instance } from "../../routing/model/instance.js";
import type { FleetPlan } from "../../routing/model/sequential-insert.js";
import { droneByDrone, shipByShip } from "../../routing/paper/division.js";
import { geneticAlgorithm } from "../../routing/paper/genetic-algorithm.js";
import { solveHybrid } from "../../routing/search/hybrid.js";

/** Enough to come close to the optimum at these sizes, so the hybrid shows the problem and not a solver's noise. */
const HYBRID_ITERATIONS_PER_SHIP = 200;

export const FLEET_SIZES = [2, 3];
export const SHIP_COUNTS = [10, 15, 20, 25, 30, 35, 40, 45, 50];

export type Method = (instance: Instance, seed: number) => FleetPlan;

export const METHODS = {
  DroneByDrone: (instance, seed) => geneticAlgorithm(compile(instance), { division: droneByDrone, seed }),
  ShipByShip: (instance, seed) => geneticAlgorithm(compile(instance), { division: shipByShip, seed }),
  hybrid: (instance, seed) =>
    solveHybrid(compile(instance), { seed, stop: { iterations: HYBRID_ITERATIONS_PER_SHIP * instance.ships.length } }),
} satisfies Record<string, Method>;

export function datasetName(drones: number, ships: number): string {
  return `K${drones}N${ships}V25X20Y10`;
}

export function flightTimesS(plans: readonly FleetPlan[]): number[] {
  return plans.map((plan) => plan.flightS);
}
