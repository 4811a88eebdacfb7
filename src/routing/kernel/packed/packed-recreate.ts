import { Lanes, WORST_KEY } from "../four-lanes";
import { Track } from "../scaled-track";
import { Random } from "../seeded-generator";
import { PackedPlan } from "./packed-plan";

/** How often a ship may go into any full route. */
const EVERYWHERE_CHANCE = 0.3;
/** Otherwise ships go in any order. */
const FAR_FIRST_CHANCE = 0.45;

/** Inserts the plan's loose ships one by one, each where it costs least. */
export class PackedRecreate {
  constructor(
    private readonly plan: PackedPlan,
    private readonly random: Random,
  ) {}

  /** False as soon as the cost can't rise by less than `allowance`. */
  rebuild(allowance: f64): bool {
    const plan = this.plan;
    const random = this.random;
    this.sort();
    const isEverywhere = random.chance(EVERYWHERE_CHANCE);
    for (let index = 0; index < plan.looseCount; index++)
      if (!this.place(plan.loose[index], allowance - plan.rise, isEverywhere)) return false;
    return plan.rise < allowance;
  }

  /** A full route is tried only if it is open, or `isEverywhere`, and only if its price leaves it a chance. */
  @inline
  private place(ship: Track, limit: f64, isEverywhere: bool): bool {
    const plan = this.plan;
    const routes = plan.routes;
    const worst = i32x4.splat(WORST_KEY);
    let keys = worst;
    for (let index = 0; index < routes.length; index++) {
      const route = routes[index];
      if (route.trialCount < route.maxShips) keys = route.legs.tryShip(ship, keys);
    }
    let bestKey = Lanes.least(keys);
    let least = min(limit, f64(reinterpret<f32>(bestKey)));
    const full = isEverywhere ? routes : plan.open;
    const fullCount = plan.extraShips === 0 ? 0 : isEverywhere ? routes.length : plan.openCount;
    for (let index = 0; index < fullCount; index++) {
      const route = full[index];
      if (route.extraShipPriceS >= least || route.trialCount !== route.maxShips) continue;
      const key = Lanes.least(route.legs.tryShip(ship, worst));
      const cost = route.extraShipPriceS + reinterpret<f32>(key);
      if (!(cost < least)) continue;
      least = cost;
      bestKey = key;
    }
    if (!(least < limit)) return false;
    plan.insert(ship, bestKey, least);
    return true;
  }

  private sort(): void {
    const loose = this.plan.loose;
    const count = this.plan.looseCount;
    if (!this.random.chance(FAR_FIRST_CHANCE)) {
      for (let index = 1; index < count; index++) {
        const other = this.random.below(index + 1);
        const ship = loose[index];
        loose[index] = loose[other];
        loose[other] = ship;
      }
      return;
    }
    const ships = this.plan.model.ships;
    for (let index = 1; index < count; index++) {
      const ship = loose[index];
      const key = ships[ship.ship].remoteness;
      let at = index;
      for (; at > 0 && ships[loose[at - 1].ship].remoteness < key; at--) loose[at] = loose[at - 1];
      loose[at] = ship;
    }
  }
}
