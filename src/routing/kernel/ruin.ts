import { UNVISITED } from "../model/markers";
import { Ints, ints } from "./arrays";
import { Random } from "./seeded-generator";
import { WorkingPlan } from "./working-plan";

/** The chances of each kind of ruin. The rest of the time, strings are removed. */
const TAIL_EXCHANGE_CHANCE = 0.22;
const REVERSAL_CHANCE = 0.02;
/** How many visits the strings of one ruin take out, on average. Unvisited ships add to the work, so fewer then. */
const MEAN_REMOVED = 9.0;
const MEAN_REMOVED_WITH_UNVISITED = 6.0;
/** How often a string spares a stretch in its middle. */
const SPLIT_CHANCE = 0.4;
/** How often an exchange of tails is one of whole routes, which puts their ships with another drone. */
const WHOLE_ROUTES_CHANCE = 0.1;
/** Up to this many visits on each side of a new joint are taken out, to be fitted afresh. */
const JOINT_REACH = 2;
/** The unvisited ships that get a try: the nearest few, and those that some draws from anywhere hit. */
const NEAR_UNVISITED = 10;
const FAR_DRAWS = 4;

/** Opens up a plan round one ship, and lists the ships that are then worth trying to insert. */
export class Ruin {
  readonly ships: Ints;
  count: i32 = 0;
  private readonly isListed: Ints;
  private readonly spare: Ints;

  constructor(
    private readonly plan: WorkingPlan,
    private readonly random: Random,
  ) {
    this.ships = ints(plan.model.shipCount);
    this.spare = ints(plan.model.shipCount);
    this.isListed = ints(plan.model.shipCount);
  }

  around(centre: i32): void {
    const plan = this.plan;
    const near = plan.model.neighbours(centre);
    const draw = plan.routeOf[centre] === UNVISITED ? 1.0 : this.random.next();
    this.count = 0;
    if (draw < TAIL_EXCHANGE_CHANCE) this.exchangeTails(centre, near);
    else if (draw < TAIL_EXCHANGE_CHANCE + REVERSAL_CHANCE) this.reverse(centre);
    else this.removeStrings(centre, near);
    for (let index = 0; index < plan.touchedCount; index++) this.evaluate(plan.touched[index]);
    if (!plan.isComplete) this.listUnvisited(centre, near);
    for (let index = 0; index < this.count; index++) this.isListed[this.ships[index]] = 0;
  }

  /** Takes a run of visits out of each of several nearby routes, as in Christiaens and Vanden Berghe's SISR. */
  private removeStrings(centre: i32, near: Ints): void {
    const plan = this.plan;
    const random = this.random;
    const longest = longestString(plan.visitCount, plan.model.routeCount);
    const meanRemoved = plan.isComplete ? MEAN_REMOVED : MEAN_REMOVED_WITH_UNVISITED;
    let strings = i32(1 + random.next() * ((4 * meanRemoved) / (1 + longest) - 1));
    for (let index = -1; index < near.length && strings > 0; index++) {
      const ship = index < 0 ? centre : near[index];
      const route = plan.routeOf[ship];
      if (route === UNVISITED || plan.isTouched(route)) continue;
      this.removeString(route, plan.indexOf(ship), longest);
      strings--;
    }
  }

  private removeString(route: i32, index: i32, longest: f64): void {
    const random = this.random;
    const count = this.plan.counts[route];
    const length = 1 + i32(random.next() * min(f64(count), longest));
    const spared = length > 1 && length < count && random.chance(SPLIT_CHANCE) ? 1 + random.below(count - length) : 0;
    const span = length + spared;
    const earliest = max(0, index - span + 1);
    const from = earliest + random.below(min(index, count - span) - earliest + 1);
    const before = spared > 0 ? 1 + random.below(length - 1) : length;
    this.take(route, from + before + spared, length - before);
    this.take(route, from, before);
  }

  /** Two routes that pass near each other swap what is left of them (2-opt*). */
  private exchangeTails(centre: i32, near: Ints): void {
    const plan = this.plan;
    const random = this.random;
    const routeOf = plan.routeOf;
    const one = routeOf[centre];
    let rank = random.chance(WHOLE_ROUTES_CHANCE) ? near.length : random.below(4);
    while (rank < near.length && (routeOf[near[rank]] === UNVISITED || routeOf[near[rank]] === one)) rank++;
    if (rank < near.length) {
      const cut = plan.indexOf(centre) + random.below(2);
      this.swapTails(one, cut, routeOf[near[rank]], plan.indexOf(near[rank]) + random.below(2));
      return;
    }
    const other = random.below(plan.model.routeCount);
    if (other === one) this.reverse(centre);
    else this.swapTails(one, 0, other, 0);
  }

  private swapTails(one: i32, cut: i32, other: i32, otherCut: i32): void {
    const plan = this.plan;
    const spare = this.spare;
    const tail = plan.counts[one] - cut;
    const otherTail = plan.counts[other] - otherCut;
    for (let index = 0; index < tail; index++) spare[index] = plan.ships[one][cut + index];
    for (let index = 0; index < otherTail; index++) spare[tail + index] = plan.ships[other][otherCut + index];
    plan.remove(one, cut, tail);
    plan.remove(other, otherCut, otherTail);
    for (let index = 0; index < tail; index++) plan.append(other, spare[index]);
    for (let index = 0; index < otherTail; index++) plan.append(one, spare[tail + index]);
    this.openJoint(one, cut);
    this.openJoint(other, otherCut);
  }

  /** Flies a stretch of the centre's route the other way round (2-opt). */
  private reverse(centre: i32): void {
    const plan = this.plan;
    const spare = this.spare;
    const route = plan.routeOf[centre];
    const count = plan.counts[route];
    const one = plan.indexOf(centre);
    const other = this.random.below(count);
    const from = min(one, other);
    const to = max(one, other);
    for (let index = from; index < count; index++) spare[index] = plan.ships[route][index];
    plan.remove(route, from, count - from);
    for (let index = from; index < count; index++) plan.append(route, spare[index > to ? index : from + to - index]);
    this.openJoint(route, to + 1);
  }

  private openJoint(route: i32, joint: i32): void {
    const from = max(0, joint - this.random.below(JOINT_REACH + 1));
    const end = min(this.plan.counts[route], joint + this.random.below(JOINT_REACH + 1));
    this.take(route, from, end - from);
  }

  private take(route: i32, from: i32, length: i32): void {
    const ships = this.plan.ships[route];
    for (let index = from; index < from + length; index++) {
      this.isListed[ships[index]] = 1;
      this.ships[this.count++] = ships[index];
    }
    this.plan.remove(route, from, length);
  }

  /** Also lists the ships that the route sheds if it can no longer be flown. */
  private evaluate(route: i32): void {
    const plan = this.plan;
    const spare = this.spare;
    const count = plan.counts[route];
    const ships = plan.ships[route];
    for (let index = 0; index < count; index++) spare[index] = ships[index];
    plan.evaluate(route);
    if (plan.counts[route] < count) for (let index = 0; index < count; index++) this.list(spare[index]);
  }

  private listUnvisited(centre: i32, near: Ints): void {
    const end = this.count + NEAR_UNVISITED;
    this.list(centre);
    for (let index = 0; index < near.length && this.count < end; index++) this.list(near[index]);
    for (let draw = 0; draw < FAR_DRAWS; draw++) this.list(this.random.below(this.plan.model.shipCount));
  }

  private list(ship: i32): void {
    if (this.isListed[ship] === 1 || this.plan.routeOf[ship] !== UNVISITED) return;
    this.isListed[ship] = 1;
    this.ships[this.count++] = ship;
  }
}

/** Short strings from many routes do best: about a third of a route. A small fleet needs longer ones instead. */
function longestString(visitCount: i32, routeCount: i32): f64 {
  const meanLength = f64(visitCount) / f64(routeCount);
  return max(3.0, max(min(0.37 * meanLength, 10), min(meanLength + 1, 24 / f64(routeCount))));
}
