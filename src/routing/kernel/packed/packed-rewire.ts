import { drawLoosened, HEADS_CHANCE } from "../rewire";
import { Track } from "../scaled-track";
import { Random } from "../seeded-generator";
import { PackedPlan } from "./packed-plan";
import { PackedRoute } from "./packed-route";

const DRAWS = 6;
/** A crossing at the ends of both routes always looks cheap, and seldom gains. */
const ENDS_CHANCE = 0.1;

/** 2-opt* as in ../rewire.ts, between places that leave both routes about as long as they may be. */
export class PackedRewire {
  constructor(
    private readonly plan: PackedPlan,
    private readonly random: Random,
  ) {}

  /** False if no draw looks to cost less than `limit`. */
  cross(centre: Track, limit: f64): bool {
    const plan = this.plan;
    const random = this.random;
    const route = plan.routeOf[centre.ship];
    const excess = plan.extraShips + 1;
    for (let draw = 0; draw < DRAWS; draw++) {
      const other = plan.routes[random.below(plan.routes.length)];
      const kept = plan.placeOf[centre.ship] - random.below(2);
      const most = min(other.count, route.maxShips + excess - kept);
      const fewest = max(0, route.count - kept + other.count - other.maxShips - excess);
      if (other === route || most < fewest) continue;
      const taken = fewest + random.below(most - fewest + 1);
      const isHeads = random.chance(HEADS_CHANCE);
      const joint = isHeads ? taken : other.count - taken;
      const isAtEnds = (kept === 0 || kept === route.count) && (joint === 0 || joint === other.count);
      if ((isAtEnds && !random.chance(ENDS_CHANCE)) || rise(route, kept, other, joint, isHeads) >= limit) continue;
      route.trialCount = other.trialCount = 0;
      route.addRun(route, 1, kept + 1);
      if (isHeads) {
        route.addRun(other, joint, 0);
        other.addRun(other, other.count, joint);
      } else {
        route.addRun(other, joint + 1, other.count + 1);
        other.addRun(other, 1, joint + 1);
      }
      other.addRun(route, kept + 1, route.count + 1);
      this.loosen(route, kept);
      this.loosen(other, other.count - taken);
      return true;
    }
    return false;
  }

  /** Takes up the route's trial, less a few visits round a place, and less any for which it has no room. */
  private loosen(route: PackedRoute, joint: i32): void {
    const random = this.random;
    const count = route.trialCount;
    const drawn = drawLoosened(random);
    const length = min(count, max(drawn, count - route.maxShips - this.plan.extraShips));
    this.plan.replace(route);
    this.plan.cut(route, max(0, min(count - length, joint - random.below(length + 1))), length);
  }
}

/** From cutting the legs after two places, and joining either their starts or each start to the other's end. */
function rise(route: PackedRoute, place: i32, other: PackedRoute, otherPlace: i32, isHeads: bool): f64 {
  const made =
    apartS(route, place, other, otherPlace + i32(!isHeads)) +
    apartS(route, place + 1, other, otherPlace + i32(isHeads));
  return made - apartS(route, place, route, place + 1) - apartS(other, otherPlace, other, otherPlace + 1);
}

/** Between two meeting points on the ground, since the air moves on between them. */
function apartS(route: PackedRoute, place: i32, other: PackedRoute, otherPlace: i32): f64 {
  const from = route.stops[place];
  const to = other.stops[otherPlace];
  const fromS = route.leavesS[place];
  const toS = other.leavesS[otherPlace];
  const ground = route.home;
  const dx = to.x0 + (to.vx - ground.vx) * toS - from.x0 - (from.vx - ground.vx) * fromS;
  const dy = to.y0 + (to.vy - ground.vy) * toS - from.y0 - (from.vy - ground.vy) * fromS;
  return Math.sqrt(dx * dx + dy * dy);
}
