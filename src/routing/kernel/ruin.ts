import { NO_SHIP, Route, Stop, Stops } from "./chain";
import { Rewire } from "./rewire";
import { Random } from "./seeded-generator";
import { WorkingPlan } from "./working-plan";

/** How many visits the strings of one ruin take out, on average. Unvisited ships add to the work, so a model asks for fewer then. */
const MEAN_REMOVED = 7.0;
/** Short strings from many routes do best: about a third of a route. */
const STRING_SHARE = 0.37;
/** A route with this many visits may pass the same place twice, so it may lose several strings. */
const LONG_ROUTE = 40;
/** How often a string spares a stretch in its middle. */
const SPLIT_CHANCE = 0.4;
const MOST_SPARED = 100;
/** The unvisited ships that get a try: the nearest few, and those that some draws from anywhere hit. */
const NEAR_UNVISITED = 9;
const FAR_DRAWS = 3;
/** The near ones must be worth a random share of a mean visit, up to this. */
const CHOOSINESS = 1.3;

/** Opens up a plan round one ship, and leaves loose the ships that are then worth trying to insert. */
export class Ruin {
  private readonly rewire: Rewire;

  constructor(
    private readonly plan: WorkingPlan,
    private readonly random: Random,
  ) {
    this.rewire = new Rewire(plan, random);
  }

  /** `allowance` is the rise in cost that would be accepted. */
  around(centre: Stop, allowance: f64): void {
    const plan = this.plan;
    const near = plan.model.near(centre);
    const isRewired =
      centre.route !== null &&
      this.random.chance(plan.model.rewireChance) &&
      this.rewire.around(centre, near, allowance);
    if (!isRewired) this.removeStrings(centre, near);
    if (!plan.isComplete) this.offerUnvisited(centre, near);
  }

  /** Takes runs of visits out of nearby routes, as in Christiaens and Vanden Berghe's SISR. */
  private removeStrings(centre: Stop, near: Stops): void {
    const plan = this.plan;
    const routeCount = max(1, plan.usedRouteCount);
    const meanLength = f64(plan.visitCount) / f64(routeCount);
    const longest = min(plan.model.longestString, longestString(STRING_SHARE, meanLength, routeCount));
    const meanRemoved = plan.isComplete ? MEAN_REMOVED : plan.model.meanRemovedWithUnvisited;
    let strings = i32(1 + drawMoreStrings(this.random, meanRemoved, longest));
    for (let index = -1; index < near.length && strings > 0; index++) {
      const ship = index < 0 ? centre : near[index];
      const route = ship.route;
      if (!route || (route.isOpen && (route.count < LONG_ROUTE || ship.isJoint || ship.previous.isJoint))) continue;
      this.removeString(route, ship, longest);
      strings--;
    }
    plan.estimateJoints();
  }

  private removeString(route: Route, ship: Stop, longest: f64): void {
    const random = this.random;
    const count = route.count;
    const length = 1 + i32(random.next() * min(f64(count), longest));
    const isSplit = length > 1 && length < count && random.chance(SPLIT_CHANCE);
    const spared = isSplit ? 1 + random.below(min(count - length, MOST_SPARED)) : 0;
    const span = length + spared;
    let first = ship;
    let found = 1;
    for (let last = ship, ahead = random.below(span); ahead > 0 && last.next.ship !== NO_SHIP; ahead--, found++) {
      last = last.next;
    }
    for (; found < span && first.previous.ship !== NO_SHIP; found++) first = first.previous;
    const sparedFrom = isSplit ? 1 + random.below(length - 1) : span;
    for (let index = 0, stop = first; index < span; index++, stop = stop.next) {
      if (index < sparedFrom || index >= sparedFrom + spared) this.plan.remove(stop);
    }
  }

  /** Those worth much less than the visits taken out are seldom of use. */
  private offerUnvisited(centre: Stop, near: Stops): void {
    const plan = this.plan;
    const ships = plan.model.ships;
    const removed = plan.looseCount;
    let worth = 0.0;
    for (let index = 0; index < removed; index++) worth += plan.loose[index].worth;
    const least = (worth / f64(max(1, removed))) * CHOOSINESS * this.random.next();
    plan.offer(centre);
    for (let index = 0; index < near.length && plan.looseCount < removed + NEAR_UNVISITED; index++) {
      if (near[index].worth >= least) plan.offer(near[index]);
    }
    for (let draw = 0; draw < FAR_DRAWS; draw++) plan.offer(ships[this.random.below(ships.length)]);
  }
}

/** A share of a route. A small fleet needs longer strings instead. */
export function longestString(share: f64, routeLength: f64, routeCount: i32): f64 {
  return max(3.0, max(share * routeLength, min(routeLength + 1, 24 / f64(routeCount))));
}

/** SISR's draw of how many strings to take beyond the least, so that about `meanRemoved` visits go. */
export function drawMoreStrings(random: Random, meanRemoved: f64, longest: f64): f64 {
  return random.next() * max(1, (4 * meanRemoved) / (1 + longest) - 1);
}
