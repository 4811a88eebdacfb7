import type { Random } from "../../foundation/common/random.js";
import { UNVISITED } from "../model/markers.js";
import type { Routes } from "./route-model.js";

export interface Individual {
  routes: Routes;
  cost: number;
}

/** In place of a successor, for the ship that ends a route. */
const LAST = -2;

interface Member extends Individual {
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
  add({ routes, cost }: Individual, capacity: number, spacing: number): void {
    const successors = new Int32Array(this.shipCount).fill(UNVISITED);
    for (const ships of routes)
      for (const [index, ship] of ships.entries()) successors[ship] = ships[index + 1] ?? LAST;
    const spaced: Member[] = [];
    const crowded: Member[] = [];
    for (const member of [...this.members, { routes, cost, successors }].sort((a, b) => a.cost - b.cost)) {
      const isCrowded = spaced.some((better) => brokenPairs(better.successors, member.successors) <= spacing);
      (isCrowded ? crowded : spaced).push(member);
    }
    this.members = [...spaced, ...crowded].slice(0, capacity);
  }

  /** Two different members, if there are two. */
  parents(random: Random): [Individual, Individual] {
    const { members, size } = this;
    const first = Math.min(random.below(size), random.below(size));
    return [members[first], members[(first + 1 + random.below(size - 1)) % size]];
  }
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
