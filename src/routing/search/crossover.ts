import { UNVISITED } from "../model/markers.js";
import type { Annealer } from "./annealer-host.js";
import type { Routes } from "./route-model.js";
import type { SearchModel } from "./search-model.js";

const DRAWS = 6;

/**
 * Route exchange: the father's routes round one ship take the places of the mother's that they overlap most,
 * and their ships leave her other routes. Ships that end in no route are for the caller to insert. Of several
 * such children, the one that leaves fewest is taken, as it needs least repair.
 */
export function exchangeRoutes(annealer: Annealer, mother: Routes, father: Routes): Routes {
  const { model, random } = annealer;
  const motherRouteOf = routeIndex(model, mother);
  const fatherRouteOf = routeIndex(model, father);
  const wanted = 1 + random.below(Math.ceil(model.routeCount / 2));
  let best = { child: mother, visits: -1 };
  for (let draw = 0; draw < DRAWS; draw++) {
    const centre = random.below(model.shipCount);
    const given = firstRoutes([centre, ...annealer.neighbours(centre)], fatherRouteOf, wanted);
    const child = mother.map((ships) => ships.filter((ship) => !given.has(fatherRouteOf[ship])));
    const free = new Set(mother.keys());
    let isNew = false;
    for (const route of given) {
      const place = mostOverlapped(model, route, father[route], motherRouteOf, free);
      free.delete(place);
      child[place] = father[route];
      isNew ||= father[route].join() !== mother[place].join();
    }
    const visits = child.reduce((sum, ships) => sum + ships.length, 0);
    if (isNew && visits > best.visits) best = { child, visits };
  }
  return best.child;
}

function routeIndex(model: SearchModel, routes: Routes): Int32Array {
  const routeOf = new Int32Array(model.shipCount).fill(UNVISITED);
  for (const [route, ships] of routes.entries()) for (const ship of ships) routeOf[ship] = route;
  return routeOf;
}

function firstRoutes(ships: number[], routeOf: Int32Array, wanted: number): Set<number> {
  const chosen = new Set<number>();
  for (const ship of ships) {
    if (routeOf[ship] !== UNVISITED && chosen.size < wanted) chosen.add(routeOf[ship]);
  }
  return chosen;
}

/** Of the free routes that are interchangeable with `route`, the one that holds most of these ships. */
function mostOverlapped(
  model: SearchModel,
  route: number,
  ships: number[],
  routeOf: Int32Array,
  free: Set<number>,
): number {
  const { kinds } = model;
  if (!kinds) return route;
  const overlap = (other: number): number => ships.filter((ship) => routeOf[ship] === other).length;
  const alike = [...free].filter((other) => kinds[other] === kinds[route]);
  return alike.reduce((best, other) => (overlap(other) > overlap(best) ? other : best));
}
