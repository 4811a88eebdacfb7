export const REVIEW_ITERATIONS = 32;
/** How far a review moves all prices together, and each route's by itself. */
const COMMON_STEP = 0.1;
const OWN_STEP = 0.04;
const MOST_SHARE_OVER = 0.5;
const RANGE = 1000.0;

interface Limited {
  readonly count: i32;
  readonly isOverLimit: bool;
  strictness: f64;
}

/**
 * Good plans lie along the limits, so the price of breaking them is steered to keep some routes just past theirs.
 * `routesOver` is about how many.
 */
export function steerStrictness<T extends Limited>(routes: StaticArray<T>, routesOver: f64): void {
  let usedCount = 0;
  let isAnyOver = false;
  for (let index = 0; index < routes.length; index++) {
    usedCount += i32(routes[index].count > 0);
    if (routes[index].isOverLimit) isAnyOver = true;
  }
  const shareOver = min(MOST_SHARE_OVER, routesOver / f64(max(1, usedCount)));
  let shareAllWithin = 1.0;
  for (let used = 0; used < usedCount; used++) shareAllWithin *= 1 - shareOver;
  const common = 1 + COMMON_STEP * (isAnyOver ? shareAllWithin : shareAllWithin - 1);
  for (let index = 0; index < routes.length; index++) {
    const route = routes[index];
    const own = 1 + OWN_STEP * (route.isOverLimit ? 1 - shareOver : -shareOver);
    if (route.count > 0) route.strictness = max(1 / RANGE, min(RANGE, route.strictness * own * common));
  }
}
