import { Lanes, WORST_KEY } from "../four-lanes";
import { Track } from "../scaled-track";
import { Random } from "../seeded-generator";
import { PackedPlan } from "./packed-plan";
import { PackedRoute } from "./packed-route";

/** How often a ship may go into any full route. */
const EVERYWHERE_CHANCE = 0.3;
/** Otherwise ships go in any order. */
const FAR_FIRST_CHANCE = 0.45;

/** Inserts the plan's loose ships one by one, each where it costs least. */
export class PackedRecreate {
  /** A bit for each route that has room, and for each full one that may take a ship at a price. */
  private roomy: u64 = 0;
  private full: u64 = 0;
  private leastPriceS: f64 = 0;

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
    this.roomy = this.full = 0;
    this.leastPriceS = Infinity;
    for (let index = 0; index < plan.routes.length; index++) this.review(plan.routes[index], isEverywhere);
    for (let index = 0; index < plan.looseCount; index++)
      if (!this.place(plan.loose[index], allowance - plan.rise)) return false;
    return plan.rise < allowance;
  }

  /** Puts a route in the set that it belongs in. A full one is tried only if it is open, or `isEverywhere`. */
  @inline
  private review(route: PackedRoute, isEverywhere: bool): void {
    const index = u64(route.flight.index);
    const room = route.maxShips - route.trialCount;
    const isTried = i32(room === 0) & this.plan.extraShips & (i32(isEverywhere) | i32(route.isOpen));
    this.roomy = (this.roomy & ~(u64(1) << index)) | (u64(room > 0) << index);
    this.full = (this.full & ~(u64(1) << index)) | (u64(isTried) << index);
    if (route.extraShipPriceS < this.leastPriceS) this.leastPriceS = route.extraShipPriceS;
  }

  @inline
  private place(ship: Track, limit: f64): bool {
    const routes = this.plan.routes;
    const worst = i32x4.splat(WORST_KEY);
    let keys = worst;
    for (let left = this.roomy; left !== 0; left &= left - 1) keys = routes[i32(ctz(left))].legs.tryShip(ship, keys);
    let bestKey = Lanes.least(keys);
    let least = min(limit, f64(reinterpret<f32>(bestKey)));
    for (let left = this.full; left !== 0 && this.leastPriceS < least; left &= left - 1) {
      const route = routes[i32(ctz(left))];
      if (route.extraShipPriceS >= least) continue;
      const key = Lanes.least(route.legs.tryShip(ship, worst));
      const cost = route.extraShipPriceS + reinterpret<f32>(key);
      if (!(cost < least)) continue;
      least = cost;
      bestKey = key;
    }
    if (!(least < limit)) return false;
    const route = this.plan.ownerOf(bestKey);
    this.plan.insert(route, ship, bestKey, least);
    this.review(route, true);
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
