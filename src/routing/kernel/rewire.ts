import { NO_SHIP, Route, Stop, Stops } from "./chain";
import { Random } from "./seeded-generator";
import { WorkingPlan } from "./working-plan";

/** How often whole routes change drones, or one is flown backwards. */
const WHOLE_ROUTES_CHANCE = 0.05;
/** How many draws are made from how many of the nearest ships. */
const DRAWS = 3;
const NEAREST = 8;
/** How often one of two routes is turned round before they cross. */
export const HEADS_CHANCE = 0.3;
/** How often a draw tries to move a run of visits, and the most that it moves. */
const SHIFT_CHANCE = 0.2;
const LONGEST_SHIFT = 16;
/** What refitting the joints may be hoped to save, as a share of the model's temperature. */
export const REPAIR_ALLOWANCE = 0.3;
/** A route may be left with this many visits too many, which are then taken out at the joint. */
const MOST_EXCESS = 1;
/** About this many visits round a new joint are taken out in any case. */
const LOOSENED = 2;

/**
 * Cuts legs that pass near each other and joins their ends another way: 2-opt within a route, 2-opt* between two, and
 * Or-opt for a run of visits. The visits round the new joints are left loose, to be fitted afresh.
 */
export class Rewire {
  constructor(
    private readonly plan: WorkingPlan,
    private readonly random: Random,
  ) {}

  /** False if it found nothing that looks to cost less than `allowance`. */
  around(centre: Stop, near: Stops, allowance: f64): bool {
    const random = this.random;
    const routes = this.plan.model.routes;
    if (random.chance(WHOLE_ROUTES_CHANCE)) {
      const route = changetype<Route>(centre.route);
      const other = routes[random.below(routes.length)];
      return other === route
        ? this.turn(route.start, route.end.previous, Infinity)
        : this.cross(route.start, other.start, Infinity);
    }
    const limit = allowance + REPAIR_ALLOWANCE * this.plan.model.temperature;
    for (let draw = 0; draw < min(DRAWS, near.length); draw++) {
      const other = near[random.below(min(NEAREST, near.length))];
      if (!other.route) continue;
      const isBefore = random.chance(0.5);
      const one = isBefore ? centre.previous : centre;
      if (random.chance(SHIFT_CHANCE)) {
        if (this.shift(centre, other, isBefore, limit)) return true;
      } else if (other.route === centre.route) {
        if (this.turn(one, isBefore ? other.previous : other, limit)) return true;
      } else if (random.chance(HEADS_CHANCE)) {
        if (this.crossHeads(one, isBefore ? other.previous : other, limit)) return true;
      } else if (this.cross(one, isBefore ? other : other.previous, limit)) return true;
    }
    return false;
  }

  /** Moves a run of visits that starts or ends with `ship`, so that this lies next to `other`. */
  private shift(ship: Stop, other: Stop, isBefore: bool, limit: f64): bool {
    const plan = this.plan;
    const model = plan.model;
    const isForward = this.random.chance(0.5);
    const outside = isForward ? ship.previous : ship.next;
    const beside = isBefore ? other.previous : other.next;
    const into = changetype<Route>(other.route);
    const most = min(LONGEST_SHIFT, into === ship.route ? into.count : into.capacity - into.count + MOST_EXCESS);
    const opening = model.legCost(other, ship) - model.legCost(other, beside) - model.legCost(ship, outside);
    let least = limit;
    let length = 0;
    for (let count = 1, far = ship; count <= most && far.ship !== NO_SHIP && far !== other && far !== beside; count++) {
      const beyond = isForward ? far.next : far.previous;
      const rise = opening + model.legCost(far, beside) + model.legCost(outside, beyond) - model.legCost(far, beyond);
      if (count > 1 && rise < least) {
        least = rise;
        length = count;
      }
      far = beyond;
    }
    if (length === 0) return false;
    let last = other;
    for (let left = length; left > 0; left--) {
      const moved = isForward ? outside.next : outside.previous;
      plan.move(isBefore ? last.previous : last, moved);
      last = moved;
    }
    const joint = isForward ? outside : outside.previous;
    this.loosen(isBefore ? beside : last, into.count - into.capacity);
    if (joint.route) this.loosen(joint, 0);
    plan.evaluateOpen();
    return true;
  }

  private turn(one: Stop, other: Stop, limit: f64): bool {
    if (abs(one.place - other.place) < 2 || this.rise(one, other, other, other.next) >= limit) return false;
    const before = one.place < other.place ? one : other;
    const first = before.next;
    this.plan.reverse(before, before === one ? other : one);
    const after = first.next;
    this.loosen(first, 0);
    if (before.route && after.route) this.loosen(before, 0);
    this.plan.evaluateOpen();
    return true;
  }

  private cross(one: Stop, other: Stop, limit: f64): bool {
    const route = changetype<Route>(one.route);
    const otherRoute = changetype<Route>(other.route);
    const excess = one.place + otherRoute.count - other.place - route.capacity;
    const otherExcess = other.place + route.count - one.place - otherRoute.capacity;
    if (max(excess, otherExcess) > MOST_EXCESS || this.rise(one, other, other.next, other) >= limit) return false;
    this.exchange(one, other);
    return true;
  }

  /** As `cross`, with the other route flown backwards. */
  private crossHeads(one: Stop, other: Stop, limit: f64): bool {
    const route = changetype<Route>(one.route);
    const otherRoute = changetype<Route>(other.route);
    const excess = one.place + other.place - route.capacity;
    const otherExcess = otherRoute.count - other.place + route.count - one.place - otherRoute.capacity;
    if (max(excess, otherExcess) > MOST_EXCESS || this.rise(one, other, other, other.next) >= limit) return false;
    const before = other.next.ship === NO_SHIP ? otherRoute.start : other.next;
    this.plan.reverse(otherRoute.start, otherRoute.end.previous);
    this.exchange(one, before);
    return true;
  }

  private exchange(one: Stop, other: Stop): void {
    const route = changetype<Route>(one.route);
    const otherRoute = changetype<Route>(other.route);
    this.plan.swapTails(one, other);
    this.loosen(one, route.count - route.capacity);
    this.loosen(other, otherRoute.count - otherRoute.capacity);
    this.plan.evaluateOpen();
  }

  /** From cutting the legs after `one` and `other`, and joining `one` to `near` and the stop after it to `far`. */
  private rise(one: Stop, other: Stop, near: Stop, far: Stop): f64 {
    const model = this.plan.model;
    const made = model.legCost(one, near) + model.legCost(one.next, far);
    return made - model.legCost(one, one.next) - model.legCost(other, other.next);
  }

  /** Takes out a few visits on either side of the leg after `joint`, and at least `least` if there are as many. */
  private loosen(joint: Stop, least: i32): void {
    const route = changetype<Route>(joint.route);
    const wanted = max(least, drawLoosened(this.random));
    let before = joint;
    for (let left = min(wanted, route.count); left > 0; left--) {
      const isBack = before.ship !== NO_SHIP && (before.next.ship === NO_SHIP || this.random.chance(0.5));
      this.plan.remove(isBack ? before : before.next);
      if (isBack) before = before.previous;
    }
  }
}

export function drawLoosened(random: Random): i32 {
  return random.below(LOOSENED + 1) + random.below(LOOSENED + 1);
}
