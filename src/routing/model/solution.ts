import { advance } from "../../foundation/geo/vector.js";
import type { Instance } from "./instance.js";
import type { FleetPlan } from "./sequential-insert.js";

export const SOLVERS = ["hybrid", "ga-drone-by-drone", "ga-ship-by-ship", "bi-stage", "exact"] as const;
export type SolverName = (typeof SOLVERS)[number];

/** When and where a drone reaches a ship. */
export interface Meeting {
  time: number;
  x: number;
  y: number;
}

export interface Route {
  drone: string;
  /** In the order of visiting. Empty for a drone that stays at home. */
  ships: string[];
  /** One for each of `ships`. */
  meetings: Meeting[];
  flightTime: number;
}

/** How the first stage of `bi-stage` ended, in seconds of flight between ships that stand still. */
export interface MilpReport {
  objective: number;
  /** No plan for ships that stand still is shorter than this. */
  bound: number;
  /** (objective - bound) ÷ objective: 0 once the first stage is proved optimal. */
  gap: number;
}

export interface Solution {
  /** One for each drone, in the instance's order. */
  routes: Route[];
  value: number;
  /** Summed over the drones, with the flight home. */
  flightTime: number;
  unvisited: string[];
  solver: SolverName;
  /** True only if proved, which `exact` alone does. */
  optimal: boolean;
  /** From `bi-stage`. */
  milp?: MilpReport;
}

/** A solver's answer, by index. */
export interface Answer extends FleetPlan {
  isOptimal?: boolean;
  milp?: MilpReport;
}

export function describeAnswer(instance: Instance, solver: SolverName, answer: Answer): Solution {
  const visited = new Set(answer.sorties.flatMap((sortie) => sortie.ships));
  const routes = answer.sorties.map(({ ships, meetS, flightS }, drone) => ({
    drone: instance.drones[drone].id,
    ships: ships.map((ship) => instance.ships[ship].id),
    meetings: meetS.map((time, visit) => {
      const ship = instance.ships[ships[visit]];
      return { time, ...advance(ship, { x: ship.vx, y: ship.vy }, time) };
    }),
    flightTime: flightS,
  }));
  return {
    routes,
    value: answer.value,
    flightTime: answer.flightS,
    unvisited: instance.ships.filter((_, ship) => !visited.has(ship)).map((ship) => ship.id),
    solver,
    optimal: answer.isOptimal ?? false,
    ...(answer.milp && { milp: answer.milp }),
  };
}
