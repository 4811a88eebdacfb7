import type { Problem } from "../model/problem.js";
import type { Weights } from "../model/weighing.js";
import type { SearchModel } from "./search-model.js";

/** A `Problem` for the search. The model itself is in the kernel: kernel/straight-line-model.ts. */
export function straightLineModel(problem: Problem, weights: Weights): SearchModel {
  const { dwellS, hasDeadlines, x, y, vx, vy, reachByS, values, speedSquared, startS, maxShips } = problem;
  const { worthS, temperatureS, toleranceS, listLife, extraShipPriceS, overtimePerS } = weights;
  return {
    shipCount: problem.shipCount,
    routeCount: problem.droneCount,
    kinds: problem.kinds,
    install(kernel) {
      const tables = [x, y, vx, vy, reachByS, values, speedSquared, startS].map((table) => kernel.copyFloats(table));
      const problemAt = kernel.call.newProblem(dwellS, Number(hasDeadlines), ...tables, kernel.copyInts(maxShips));
      const worthAt = kernel.copyFloats(worthS);
      return kernel.call.newStraightLineModel(
        problemAt,
        worthAt,
        temperatureS,
        toleranceS,
        listLife,
        extraShipPriceS,
        overtimePerS,
      );
    },
  };
}
