import type { Vector } from "../../foundation/geo/vector.js";
import { STEP_S } from "./lanes.js";
import { carriedOn, type Motion } from "./motion.js";

/** 90 minutes. */
export const POINTS = 181;

/** A forecast while it is being built, a step at a time. */
export class Path {
  /** One allocation for the three arrays of a forecast. */
  private readonly values = new Float64Array(3 * POINTS);
  readonly x = this.values.subarray(0, POINTS);
  readonly y = this.values.subarray(POINTS, 2 * POINTS);
  readonly errorM = this.values.subarray(2 * POINTS);
  /** How far apart the paths of earlier ships lay by each point. */
  readonly spreadM = new Array<number>(POINTS).fill(0);
  /** From 0 where no ship went before, towards 1 where several close matches did. */
  readonly support = new Array<number>(POINTS).fill(0);
  length = 1;
  velocity: Vector;

  constructor(
    start: Vector,
    private readonly motion: Motion,
  ) {
    this.x[0] = start.x;
    this.y[0] = start.y;
    this.velocity = motion.velocity;
  }

  get position(): Vector {
    return { x: this.x[this.length - 1], y: this.y[this.length - 1] };
  }

  /** What the ship's own turning and slowing make of a velocity by the middle of the next step. */
  carry(velocity: Vector): Vector {
    const middleS = (this.length - 0.5) * STEP_S;
    return carriedOn(velocity, this.motion, Math.max(0, middleS - STEP_S), middleS);
  }

  step(velocity: Vector): void {
    const index = this.length++;
    this.velocity = velocity;
    this.x[index] = this.x[index - 1] + velocity.x * STEP_S;
    this.y[index] = this.y[index - 1] + velocity.y * STEP_S;
    this.spreadM[index] = this.spreadM[index - 1];
  }

  holdCourse(steps: number): void {
    for (let step = 0; step < steps; step++) this.step(this.carry(this.velocity));
  }
}
