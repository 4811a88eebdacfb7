import type { Random } from "../../foundation/common/random.js";
import { UNVISITED } from "../model/markers.js";
import type { Routes } from "./route-model.js";
import type { SearchModel } from "./search-model.js";

/** Of this many children, the one that needs least repair is taken. */
const DRAWS = 5;
const MOST_ROUTES_GIVEN = 10;
const LONGEST_STRETCH_SHARE = 0.6;

/**
 * A child that is the mother but for a part that it takes from the father: whole routes or, the fewer routes there
 * are, a stretch of one. Ships that end in no route are for the caller to insert.
 */
export function crossover(model: SearchModel, mother: Routes, father: Routes, random: Random): Routes {
  const inMother = routeIndex(model, mother);
  const novel = [...father.keys()].filter((route) => {
    const ships = father[route];
    return ships.length > 0 && !isSame(ships, mother[inMother[ships[0]]] ?? []);
  });
  if (novel.length === 0) return mother;
  const takesStretch = random.below(novel.length) === 0;
  let best = { child: mother, misfits: Infinity };
  for (let draw = 0; draw < DRAWS; draw++) {
    const first = novel[random.below(novel.length)];
    const made = takesStretch
      ? exchangeStretch(mother, inMother, father[first], random)
      : exchangeRoutes(
          model,
          mother,
          inMother,
          father,
          first,
          1 + random.below(Math.min(MOST_ROUTES_GIVEN, Math.ceil(novel.length / 2))),
        );
    if (made && made.misfits < best.misfits) best = made;
  }
  return best.child;
}

interface Child {
  child: Routes;
  /** How much repair it needs for what it gains from the father. */
  misfits: number;
}

/** The father's routes, from `first` on, take the places of the mother's that they overlap most. */
function exchangeRoutes(
  model: SearchModel,
  mother: Routes,
  inMother: Int32Array,
  father: Routes,
  first: number,
  most: number,
): Child {
  const inFather = routeIndex(model, father);
  const isGiven = new Uint8Array(model.routeCount);
  const givenTo = new Int32Array(model.routeCount).fill(UNVISITED);
  /** For each route of one parent, how many of its ships are in the other parent's chosen routes. */
  const inGiven = new Int32Array(model.routeCount);
  const inReplaced = new Int32Array(model.routeCount);
  let count = 0;
  for (let route = first; count < most && route !== UNVISITED; ) {
    for (const ship of father[route]) if (inMother[ship] !== UNVISITED) inGiven[inMother[ship]]++;
    const isAlike = (other: number): boolean =>
      model.kinds ? model.kinds[other] === model.kinds[route] : other === route;
    const place = highest(inGiven, (other) => givenTo[other] === UNVISITED && isAlike(other));
    isGiven[route] = 1;
    givenTo[place] = route;
    count++;
    for (const ship of mother[place]) if (inFather[ship] !== UNVISITED) inReplaced[inFather[ship]]++;
    route = highest(inReplaced, (other) => !isGiven[other] && inReplaced[other] > 0);
  }
  let misfits = 0;
  const child = mother.map((ships, place) => {
    if (givenTo[place] !== UNVISITED) return father[givenTo[place]];
    misfits += inGiven[place];
    return inGiven[place] > 0 ? ships.filter((ship) => !isGiven[inFather[ship]]) : ships;
  });
  return { child, misfits: misfits / count };
}

/** Between two ships that one route of each parent has, the mother goes the father's way. */
function exchangeStretch(mother: Routes, inMother: Int32Array, given: number[], random: Random): Child | undefined {
  const path = random.chance(0.5) ? given : given.toReversed();
  let from = random.below(path.length);
  while (from > 0 && inMother[path[from]] === UNVISITED) from--;
  const route = inMother[path[from]];
  if (route === UNVISITED) return undefined;
  let to = from + 2 + random.below(Math.ceil(path.length * LONGEST_STRETCH_SHARE));
  while (to < path.length && inMother[path[to]] !== route) to++;
  const ships = mother[route];
  const one = ships.indexOf(path[from]);
  // Past the father's last ship, both go on to the base.
  const other = to < path.length ? ships.indexOf(path[to]) : random.chance(0.5) ? ships.length : -1;
  const stretch = path.slice(from + 1, to);
  if (other < one) stretch.reverse();
  const [first, end] = [Math.min(one, other) + 1, Math.max(one, other)];
  if (isSame(stretch, ships.slice(first, end))) return undefined;
  const isGiven = new Set(stretch);
  const without = (list: number[]): number[] => list.filter((ship) => !isGiven.has(ship));
  const child = mother.map((list, index) =>
    index === route ? [...without(list.slice(0, first)), ...stretch, ...without(list.slice(end))] : without(list),
  );
  const moved = mother.flat().length - (end - first) + stretch.length - child.flat().length;
  return { child, misfits: (1 + moved + Math.abs(end - first - stretch.length)) / (1 + stretch.length) };
}

function routeIndex(model: SearchModel, routes: Routes): Int32Array {
  const routeOf = new Int32Array(model.shipCount).fill(UNVISITED);
  for (let route = 0; route < routes.length; route++) for (const ship of routes[route]) routeOf[ship] = route;
  return routeOf;
}

function highest(counts: Int32Array, isAllowed: (index: number) => boolean): number {
  let best = UNVISITED;
  for (let index = 0; index < counts.length; index++) {
    if ((best === UNVISITED || counts[index] > counts[best]) && isAllowed(index)) best = index;
  }
  return best;
}

function isSame(ships: number[], others: number[]): boolean {
  return ships.length === others.length && ships.every((ship, index) => ship === others[index]);
}
