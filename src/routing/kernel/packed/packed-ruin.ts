import { Ints, ints } from "../arrays";
import { drawMoreStrings, longestString } from "../ruin";
import { Track } from "../scaled-track";
import { Random } from "../seeded-generator";
import { PackedPlan } from "./packed-plan";
import { PackedRoute } from "./packed-route";

const NO_KEY = i32.MAX_VALUE;
/** The longest string, as a share of a route. */
const STRING_SHARE = 0.34;
const LEAST_STRINGS = 1.7;
/** SISR's setting for how many visits a ruin takes out. */
const MEAN_REMOVED = 6.5;
/** How often a string spares a stretch in its middle. */
const SPLIT_CHANCE = 0.2;

/** Takes strings of visits out of the routes that one ship passes closest to, as ../ruin.ts does. */
export class PackedRuin {
  private readonly keys: Ints;

  constructor(
    private readonly plan: PackedPlan,
    private readonly random: Random,
  ) {
    this.keys = ints(plan.routes.length);
  }

  around(centre: Track): void {
    const plan = this.plan;
    const random = this.random;
    const routes = plan.routes;
    const keys = this.keys;
    const own = plan.routeOf[centre.ship];
    const longest = longestString(STRING_SHARE, f64(own.count), routes.length);
    const strings = i32(LEAST_STRINGS + drawMoreStrings(random, MEAN_REMOVED, longest));
    for (let index = 0; strings > 1 && index < routes.length; index++) {
      const route = routes[index];
      keys[index] = route === own || route.count === 0 ? NO_KEY : route.legs.nearest(centre);
    }
    this.removeString(own, plan.placeOf[centre.ship], longest);
    for (let left = strings - 1; left > 0; left--) {
      let key = NO_KEY;
      for (let index = 0; index < keys.length; index++) key = min(key, keys[index]);
      if (key === NO_KEY) return;
      const route = plan.ownerOf(key);
      keys[route.flight.index] = NO_KEY;
      this.removeString(route, route.legs.slotOf(key) + 1, longest);
    }
  }

  private removeString(route: PackedRoute, place: i32, longest: f64): void {
    const random = this.random;
    const count = route.count;
    const length = 1 + i32(random.next() * min(f64(count), longest));
    const isSplit = length > 1 && length < count && random.chance(SPLIT_CHANCE);
    const spared = isSplit ? 1 + random.below(count - length) : 0;
    const span = length + spared;
    const after = max(0, min(count - span, place - 1 - random.below(span)));
    const firstPart = isSplit ? 1 + random.below(length - 1) : length;
    this.plan.cut(route, after, firstPart);
    this.plan.cut(route, after + firstPart + spared, length - firstPart);
  }
}
