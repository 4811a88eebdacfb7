import { WorkingPlan } from "./working-plan";

const REVIEW_ITERATIONS = 32;
/** How far a review moves all prices together, and each route's by itself. */
const COMMON_STEP = 0.1;
const OWN_STEP = 0.04;
const MOST_SHARE_OVER = 0.5;
const RANGE = 1000.0;

/** Good plans lie along the limits, so the price of breaking them is steered to keep some routes just past theirs. */
export class Strictness {
  private seenCount: i32 = 0;

  constructor(private readonly plan: WorkingPlan) {}

  /** Takes note of an iteration. `routesOver` is about how many routes should be past their limits. */
  observe(routesOver: f64): void {
    if (++this.seenCount < REVIEW_ITERATIONS) return;
    this.seenCount = 0;
    const plan = this.plan;
    const routes = plan.model.routes;
    const shareOver = min(MOST_SHARE_OVER, routesOver / f64(max(1, plan.usedRouteCount)));
    let shareAllWithin = 1.0;
    for (let used = 0; used < plan.usedRouteCount; used++) shareAllWithin *= 1 - shareOver;
    const common = 1 + COMMON_STEP * (plan.trueCost < Infinity ? shareAllWithin - 1 : shareAllWithin);
    for (let index = 0; index < routes.length; index++) {
      const route = routes[index];
      const own = 1 + OWN_STEP * (route.trueCost < Infinity ? -shareOver : 1 - shareOver);
      if (route.count > 0) route.strictness = max(1 / RANGE, min(RANGE, route.strictness * own * common));
    }
    plan.reprice();
  }
}
