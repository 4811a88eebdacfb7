import { InputError } from "../../foundation/common/input-error.js";
import { MAX_MILP_ARCS } from "../model/instance-limits.js";
import type { Problem } from "../model/problem.js";
import type { Routes } from "../search/route-model.js";
import { violatedSets } from "./capacity-cuts.js";

const MOST_CUTS_AT_ONCE = 20;

type Term = [column: number, weight: number];

/** A weighted sum of columns that must lie between two bounds. */
export interface Constraint {
  lower: number;
  upper: number;
  terms: Term[];
}

export interface Column {
  cost: number;
  lower: number;
  upper: number;
  isInteger: boolean;
}

/**
 * The baseline VRP model (§4.2) as a MILP. Places are numbered as the ships, with the base after them.
 * The paper's index k runs over drones. Here it runs over groups of drones that are alike, which has the same
 * optimum and spares the solver from trying every way to number them.
 */
export class BaselineModel {
  readonly columns: Column[] = [];
  readonly constraints: Constraint[] = [];
  private readonly groups: number[][];
  private readonly ships: number[];
  private readonly depot: number;

  constructor(private readonly still: Problem) {
    const { kinds, shipCount } = still;
    this.groups = [...new Set(kinds)].map((kind) => [...kinds.keys()].filter((drone) => kinds[drone] === kind));
    this.ships = [...still.values.keys()];
    this.depot = shipCount;
    if (this.groups.length * shipCount ** 2 > MAX_MILP_ARCS) {
      const size = `${this.groups.length} × ${shipCount}²`;
      throw new InputError(
        `ships: bi-stage takes kinds of drone × ships² up to ${MAX_MILP_ARCS}, and ${size} is more. Use hybrid.`,
      );
    }
    for (const k of this.groups.keys()) {
      this.addColumns(k);
      this.addDegrees(k);
      this.addOrder(k);
    }
    for (const ship of this.ships) {
      const assignments = this.groups.map((_, k): Term => [this.y(ship, k), 1]);
      this.require(1, 1, assignments);
    }
  }

  /** The columns' values that stand for each drone's sequence of ships. */
  pointOf(sequences: Routes): Float64Array {
    const point = new Float64Array(this.columns.map((column) => column.lower));
    for (const [k, drones] of this.groups.entries()) {
      for (const sequence of drones.map((drone) => sequences[drone])) {
        for (const [index, ship] of sequence.entries()) {
          point[this.x(sequence[index - 1] ?? this.depot, ship, k)] = 1;
          point[this.x(ship, sequence[index + 1] ?? this.depot, k)] = 1;
          point[this.y(ship, k)] = 1;
          point[this.u(ship, k)] = index + 1;
        }
      }
    }
    return point;
  }

  /** Each drone's sequence of ships at a feasible point. */
  sequencesAt(point: ArrayLike<number>): Routes {
    const sequences: Routes = Array.from(this.still.kinds, () => []);
    for (const [k, drones] of this.groups.entries()) {
      const after = (from: number): number[] => this.ships.filter((to) => point[this.x(from, to, k)] > 0.5);
      for (const [turn, first] of after(this.depot).entries()) {
        for (let ship = first; ship !== undefined; ship = after(ship)[0]) sequences[drones[turn]].push(ship);
      }
    }
    return sequences;
  }

  /** Constraints that every plan meets and this fractional point doesn't. The paper's own give a very weak bound. */
  cutsAt(point: ArrayLike<number>): Constraint[] {
    const arcs = (from: number, to: number): number[] => this.groups.map((_, k) => this.x(from, to, k));
    const flow = this.ships.map((from) => this.ships.map((to) => arcs(from, to).reduce((sum, x) => sum + point[x], 0)));
    const cap = Math.max(...this.still.maxShips);
    return violatedSets(flow, cap)
      .sort((a, b) => a.length - b.length)
      .slice(0, MOST_CUTS_AT_ONCE)
      .map((set) => ({
        lower: -Infinity,
        upper: set.length - Math.ceil(set.length / cap),
        terms: set.flatMap((from) => set.flatMap((to) => arcs(from, to).map((x): Term => [x, 1]))),
      }));
  }

  /** The column that says whether a drone of group k flies from one place straight to another. */
  private x(from: number, to: number, k: number): number {
    const places = this.depot + 1;
    return k * (places * places + 2 * this.depot) + from * places + to;
  }

  /** The column that says whether a drone of group k visits the ship. */
  private y(ship: number, k: number): number {
    return this.x(this.depot + 1, ship, k);
  }

  /** The column for the ship's place in its drone's order. */
  private u(ship: number, k: number): number {
    return this.y(ship, k) + this.depot;
  }

  private cap(k: number): number {
    return this.still.maxShips[this.groups[k][0]];
  }

  private addColumns(k: number): void {
    const { columns, ships, still } = this;
    const [drone] = this.groups[k];
    for (const [from, fromNode] of [...ships, still.startNode(drone)].entries()) {
      for (const [to, toNode] of [...ships, still.baseNode(drone)].entries()) {
        const cost = still.arrivalS(drone, fromNode, 0, toNode);
        columns.push({ cost, lower: 0, upper: from === to ? 0 : 1, isInteger: true });
      }
    }
    columns.push(...ships.map(() => ({ cost: 0, lower: 0, upper: 1, isInteger: true })));
    columns.push(...ships.map(() => ({ cost: 0, lower: 1, upper: Math.max(1, this.cap(k)), isInteger: false })));
  }

  /** A drone leaves each of its ships once, leaves any place as often as it arrives, and takes at most D ships. */
  private addDegrees(k: number): void {
    const { ships, depot } = this;
    for (const place of [...ships, depot]) {
      const others = [...ships, depot].filter((other) => other !== place);
      const out = others.map((to): Term => [this.x(place, to, k), 1]);
      const into = others.map((from): Term => [this.x(from, place, k), -1]);
      if (place === depot) this.require(0, this.groups[k].length, out);
      else this.require(0, 0, [...out, [this.y(place, k), -1]]);
      this.require(0, 0, [...out, ...into]);
    }
    const visits = ships.map((ship): Term => [this.y(ship, k), 1]);
    const room = ships.map((ship): Term => [this.x(depot, ship, k), -this.cap(k)]);
    this.require(-Infinity, 0, [...visits, ...room]);
  }

  /**
   * No loops: u(i) + 1 ≤ u(j) + M (1 - x(i, j)). M is D, the least that cuts off no route, and the term in
   * x(j, i) tightens the bound without losing one either.
   */
  private addOrder(k: number): void {
    const bigM = Math.max(1, this.cap(k));
    for (const from of this.ships) {
      for (const to of this.ships.filter((ship) => ship !== from)) {
        const terms: Term[] = [
          [this.u(from, k), 1],
          [this.u(to, k), -1],
          [this.x(from, to, k), bigM],
        ];
        if (bigM > 2) terms.push([this.x(to, from, k), bigM - 2]);
        this.require(-Infinity, bigM - 1, terms);
      }
    }
  }

  private require(lower: number, upper: number, terms: Term[]): void {
    this.constraints.push({ lower, upper, terms });
  }
}
