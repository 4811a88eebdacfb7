import type { Random } from "../../foundation/common/random.js";
import { compareValues } from "../model/compare-values.js";
import { UNVISITED } from "../model/markers.js";
import type { Routes } from "./route-model.js";

export interface Individual {
  routes: Routes;
  /** The sum of the model's prizes, if it has any. */
  prize: number;
  cost: number;
}

/** Negative if `a` is the better: the higher prize, then the lower cost. */
export function compareIndividuals(a: Individual, b: Individual): number {
  return compareValues(b.prize, a.prize) || a.cost - b.cost;
}

/** In place of a successor, for the ship that ends a route. */
const LAST = -2;

export interface Member extends Individual {
  /** The ship that follows each ship. */
  successors: Int32Array;
}

/** The plans that are bred from: good ones, kept apart so that they don't all become the same. */
export class Population {
  private members: Member[] = [];

  constructor(private readonly shipCount: number) {}

  get size(): number {
    return this.members.length;
  }

  /**
   * Adds a plan, and keeps the best `capacity`. A plan that differs from a better one in less than `spacing`,
   * as a share of its visits, is the first to go.
   */
  add({ routes, prize, cost }: Individual, capacity: number, spacing: number): void {
    const successors = successorsOf(routes, this.shipCount);
    const spaced: Member[] = [];
    const crowded: Member[] = [];
    for (const member of [...this.members, { routes, prize, cost, successors }].sort(compareIndividuals)) {
      const isCrowded = spaced.some((better) => brokenPairs(better.successors, member.successors) <= spacing);
      (isCrowded ? crowded : spaced).push(member);
    }
    this.members = [...spaced, ...crowded].slice(0, capacity);
  }

  /** Two different members, if there are two. */
  parents(random: Random): [Member, Member] {
    const { members, size } = this;
    const first = Math.min(random.below(size), random.below(size));
    return [members[first], members[(first + 1 + random.below(size - 1)) % size]];
  }
}

export function successorsOf(routes: Routes, shipCount: number): Int32Array {
  const successors = new Int32Array(shipCount).fill(UNVISITED);
  for (const ships of routes) {
    for (let index = 0; index < ships.length; index++)
      successors[ships[index]] = index + 1 < ships.length ? ships[index + 1] : LAST;
  }
  return successors;
}

/** The share of visits after which two plans go on differently. */
function brokenPairs(one: Int32Array, other: Int32Array): number {
  let visits = 0;
  let broken = 0;
  for (let ship = 0; ship < one.length; ship++) {
    if (one[ship] !== UNVISITED || other[ship] !== UNVISITED) visits++;
    if (one[ship] !== other[ship]) broken++;
  }
  return broken / Math.max(1, visits);
}
