import type { Problem, Score } from "./problem.js";

export interface Sortie extends Score {
  ships: number[];
  /** When each of `ships` is met. */
  meetS: number[];
  landS: number;
}

/**
 * The sequential insert heuristic (Algorithm 1): meets each ship of a sequence in turn, then flies home.
 * The paper's drones have no limits. Here a ship that would break one is skipped.
 */
export function sequentialInsert(problem: Problem, drone: number, sequence: Iterable<number>): Sortie {
  const ships: number[] = [];
  const meetS: number[] = [];
  let at = problem.startNode(drone);
  let leaveS = problem.startS[drone];
  let value = 0;
  for (const ship of sequence) {
    if (ships.length === problem.maxShips[drone]) break;
    const visitS = problem.visitS(drone, at, leaveS, ship);
    if (visitS === Infinity) continue;
    ships.push(ship);
    meetS.push(visitS);
    value += problem.values[ship];
    at = ship;
    leaveS = visitS + problem.dwellS;
  }
  const landS = problem.arrivalS(drone, at, leaveS, problem.baseNode(drone));
  return { ships, meetS, landS, value, flightS: landS - problem.startS[drone] };
}

/** A sortie for each drone, in the problem's order, and their totals. */
export interface FleetPlan extends Score {
  sorties: Sortie[];
}

export function flySequences(problem: Problem, sequences: readonly Iterable<number>[]): FleetPlan {
  const plan: FleetPlan = { sorties: [], value: 0, flightS: 0 };
  for (let drone = 0; drone < problem.droneCount; drone++) {
    const sortie = sequentialInsert(problem, drone, sequences[drone] ?? []);
    plan.sorties.push(sortie);
    plan.value += sortie.value;
    plan.flightS += sortie.flightS;
  }
  return plan;
}
