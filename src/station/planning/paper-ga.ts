import { Problem, type ProblemDrone, type ProblemShip } from "../../routing/model/problem.js";
import type { Division } from "../../routing/paper/division.js";
import { geneticAlgorithm } from "../../routing/paper/genetic-algorithm.js";
import type { StopRule } from "../../routing/search/stop-rule.js";
import { positionAt, velocityAt } from "../traffic/forecast.js";
import type { PlannedSortie, PlanRequest } from "./request.js";
import type { Target } from "./target.js";
import { openTours, type Tour } from "./tour.js";

/**
 * The paper's GA on the paper's problem: one sortie for each drone, to the ships that may be sampled now, as
 * they sail now. Its answer is then flown under the station's rules, which drops any visit that breaks one.
 */
export function planByPaperGa(
  request: PlanRequest,
  targets: readonly Target[],
  division: Division,
  stop: StopRule,
): PlannedSortie[] {
  const { wind, dwellS } = request.conditions;
  const { tours, free } = openTours(request);
  const present = targets.filter(({ ship, windows }) => free.has(ship) && windows.some(([openS]) => openS === 0));
  if (present.length > 0 && tours.length > 0) {
    const ships = present.map((target) => straightShip(target, dwellS));
    const problem = new Problem({ ships, drones: tours.map(droneAfter), wind, dwellS });
    const { sorties } = geneticAlgorithm(problem, { division, seed: request.seed, stop });
    for (const [index, tour] of tours.entries()) {
      for (const ship of sorties[index].ships) tour.addSoonest([present[ship].ship]);
    }
  }
  return tours.flatMap((tour) => tour.sorties());
}

function straightShip({ ship, windows }: Target, dwellS: number): ProblemShip {
  const closeS = Math.max(...windows.map((edges) => (edges[0] === 0 ? edges[1] : 0)));
  const { forecast, value } = ship;
  return { at: positionAt(forecast, 0), velocity: velocityAt(forecast, 0), value, untilS: closeS + dwellS };
}

function droneAfter({ drone, next }: Tour): ProblemDrone {
  const { base, speedMps } = drone;
  return { base, speedMps, start: next.from, startS: next.departS, landByS: next.landByS, maxShips: Infinity };
}
