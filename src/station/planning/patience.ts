import { Airspace } from "../../foundation/geo/airspace.js";
import { positionAt } from "../traffic/forecast.js";
import { LEAST_PATIENCE_S, MOST_PATIENCE_S, QUIET_SHIPS_PER_DRONE } from "./preferences.js";
import type { PlanRequest } from "./request.js";

/**
 * A visit this much later is worth 1/e as much, since ships that nobody has heard yet will want the drone. The more
 * crowded the area is, the sooner a plan is overtaken by events.
 */
export function patienceOf({ conditions, ships, drones }: PlanRequest): number {
  const airspace = Airspace.of(conditions.airspace);
  const inArea = ships.filter(({ forecast }) => airspace.inArea(positionAt(forecast, 0))).length;
  const crowding = inArea / (QUIET_SHIPS_PER_DRONE * Math.max(1, drones.length));
  return Math.max(LEAST_PATIENCE_S, MOST_PATIENCE_S / Math.max(1, crowding));
}
