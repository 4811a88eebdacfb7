import { Floats, Ints } from "./arrays";

/** The tables of `Problem` in ../model/problem.ts, which says what they mean. */
export class Problem {
  constructor(
    readonly dwellS: f64,
    readonly hasDeadlines: bool,
    readonly x: Floats,
    readonly y: Floats,
    readonly vx: Floats,
    readonly vy: Floats,
    readonly reachByS: Floats,
    readonly values: Floats,
    readonly speedSquared: Floats,
    readonly startS: Floats,
    readonly maxShips: Ints,
  ) {}

  baseNode(drone: i32): i32 {
    return this.values.length + drone;
  }

  startNode(drone: i32): i32 {
    return this.baseNode(drone) + this.startS.length;
  }
}
