import type { PlannedSortie, PlanRequest } from "./request.js";
import { openTours } from "./tour.js";

/**
 * The baseline: whichever drone is free first takes the ship that it can meet soonest and still get home
 * from. It has the same forecasts and rules as the planner.
 */
export function planNearest(request: PlanRequest): PlannedSortie[] {
  const { tours, free } = openTours(request);
  const open = [...tours];
  while (open.length > 0) {
    open.sort((a, b) => a.next.departS - b.next.departS);
    const ship = open[0].addSoonest(free);
    if (ship) free.delete(ship);
    else open.shift();
  }
  return tours.flatMap((tour) => tour.sorties());
}
