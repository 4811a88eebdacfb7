import { UNVISITED } from "../model/markers";
import { Ints, ints } from "./arrays";
import { countIteration, progress } from "./host-budget";
import { Recreate } from "./recreate";
import { WorkingPlan } from "./working-plan";

/** Each ship is paired with this many of its nearest. */
const PARTNERS = 6;
/** A gain below this share of the model's temperature is taken for rounding. */
const LEAST_GAIN = 1e-4;

/**
 * Takes out each ship together with each of its nearest, and puts the two back in their best places. That covers
 * moving one, swapping both, and trading a visited ship for an unvisited one.
 */
export class LocalSearch {
  private readonly pair: Ints = ints(2);

  constructor(
    private readonly plan: WorkingPlan,
    private readonly recreate: Recreate,
  ) {}

  /** Ends when nothing improves, or when the budget's progress is `until`. One ship's moves count as an iteration. */
  run(until: f64): void {
    const model = this.plan.model;
    let now = progress();
    for (let ship = 0, unchanged = 0; unchanged < model.shipCount && now < until; unchanged++) {
      const near = model.neighbours(ship);
      for (let index = 0; index < min(PARTNERS, near.length); index++) {
        if (this.plan.routeOf[near[index]] !== UNVISITED && this.improves(ship, near[index])) unchanged = 0;
      }
      now = countIteration();
      ship = (ship + 1) % model.shipCount;
    }
  }

  private improves(first: i32, second: i32): bool {
    const plan = this.plan;
    const ceiling = plan.cost - LEAST_GAIN * plan.model.temperature;
    this.pair[0] = first;
    this.pair[1] = second;
    if (plan.routeOf[first] !== UNVISITED) plan.remove(plan.routeOf[first], plan.indexOf(first), 1);
    plan.remove(plan.routeOf[second], plan.indexOf(second), 1);
    plan.evaluateTouched();
    return plan.conclude(this.recreate.insertInOrder(this.pair, 2, ceiling));
  }
}
