import { Route, Stop } from "./chain";
import { Random } from "./seeded-generator";
import { WorkingPlan } from "./working-plan";

/**
 * A ship and a near one of another route change routes, each going to its best place there: Vidal's SWAP*.
 * False if there is no such pair. It doesn't look for places that would leave the cost above `ceiling`.
 */
export function swapStar(plan: WorkingPlan, ship: Stop, ceiling: f64, random: Random): bool {
  const model = plan.model;
  const route = ship.route;
  if (!route) return false;
  const near = model.near(ship);
  let rank = random.below(near.length);
  while (rank < near.length && (near[rank].route === route || !near[rank].route)) rank++;
  if (rank === near.length) return false;
  const other = near[rank];
  const otherRoute = changetype<Route>(other.route);
  plan.remove(ship);
  plan.remove(other);
  plan.estimateJoints();
  if (model.bestPlaceIn(otherRoute, ship, ceiling - plan.cost + other.worth) < Infinity) plan.insert(model.after, ship);
  if (model.bestPlaceIn(route, other, ceiling - plan.cost) < Infinity) plan.insert(model.after, other);
  return true;
}
