import { Floats, floats } from "./arrays";
import { Stop } from "./chain";
import { Reach } from "./model";
import { Random } from "./seeded-generator";
import { WorkingPlan } from "./working-plan";

/** Only the host has a clock. */
declare function isOutOfTime(): bool;

/** Even with no time left, a first plan gets this many ships tried. */
const FILL_BATCH = 256;
/** How often the centre goes in first and even at a loss: ships may pay, or suit a drone, only as a group. */
const FORCE_CHANCE = 0.05;
/** How often a ship is kept from going back where it was. */
const SHUN_CHANCE = 0.04;
/** How often ships that compete go in any order, and not by worth. */
const ANY_ORDER_CHANCE = 0.05;
/** Otherwise they go in any order, but for these. */
const FAR_FIRST_CHANCE = 0.3;
const NEAR_FIRST_CHANCE = 0.15;

enum Order {
  ByWorth,
  Any,
  FarFirst,
  NearFirst,
}

/** Inserts the plan's loose ships one by one, each where it costs least. */
export class Recreate {
  private readonly keys: Floats;

  constructor(
    private readonly plan: WorkingPlan,
    private readonly random: Random,
  ) {
    this.keys = floats(plan.model.ships.length);
  }

  /** Adds every unvisited ship that pays. */
  fill(): void {
    const plan = this.plan;
    const model = plan.model;
    for (let ship = 0; ship < model.ships.length; ship++) plan.offer(model.ships[ship]);
    this.sort(Order.ByWorth, null);
    for (let index = 0, count = plan.looseCount; index < count; index++) {
      if (index % FILL_BATCH === FILL_BATCH - 1 && isOutOfTime()) break;
      if (model.bestPlace(plan.loose[index], 0, Reach.Everywhere) < 0) plan.insert(model.after, plan.loose[index]);
    }
    plan.evaluateOpen();
    plan.commit();
  }

  /** Rebuilds after a ruin round `centre`. It gives up as soon as the cost can't end below `ceiling`. */
  rebuild(centre: Stop, ceiling: f64): void {
    const plan = this.plan;
    const model = plan.model;
    const random = this.random;
    const forced = random.chance(FORCE_CHANCE) ? centre : null;
    this.sort(this.drawOrder(), forced);
    const reach = random.chance(model.everywhereChance) ? Reach.Everywhere : Reach.Near;
    const loose = plan.loose;
    const count = plan.looseCount;
    let worthToCome = 0.0;
    for (let index = 0; index < count; index++) worthToCome += loose[index].worth;
    for (let index = 0; index < count && plan.cost - worthToCome < ceiling; index++) {
      const ship = loose[index];
      worthToCome -= ship.worth;
      const affordable = ceiling - plan.cost + worthToCome;
      model.shunned = ship.isSaved && random.chance(SHUN_CHANCE) ? ship.previous : null;
      const isPlaced =
        ship === forced ? this.force(ship, affordable) : model.bestPlace(ship, min(affordable, 0), reach) < Infinity;
      if (isPlaced) plan.insert(model.after, ship);
    }
    model.shunned = null;
  }

  /** Finds a place even at a loss: in any route, if it fits there, and otherwise in the best. */
  private force(ship: Stop, limit: f64): bool {
    const model = this.plan.model;
    const route = model.routes[this.random.below(model.routes.length)];
    return model.bestPlaceIn(route, ship, limit) < limit || model.bestPlace(ship, limit, Reach.Everywhere) < limit;
  }

  private drawOrder(): Order {
    const draw = this.random.next();
    if (!this.plan.isComplete || !this.plan.model.hasRemoteness)
      return draw < ANY_ORDER_CHANCE ? Order.Any : Order.ByWorth;
    if (draw < FAR_FIRST_CHANCE) return Order.FarFirst;
    return draw < FAR_FIRST_CHANCE + NEAR_FIRST_CHANCE ? Order.NearFirst : Order.Any;
  }

  @inline
  private key(ship: Stop, order: Order): f64 {
    if (order === Order.Any) return this.random.next();
    if (order === Order.ByWorth) return ship.worth * (1 + this.plan.model.worthJitter * this.random.next());
    return order === Order.FarFirst ? ship.remoteness : -ship.remoteness;
  }

  /** Most lists are short, so an insertion sort is the quickest. */
  private sort(order: Order, first: Stop | null): void {
    const keys = this.keys;
    const ships = this.plan.loose;
    for (let index = 0; index < this.plan.looseCount; index++) {
      const ship = ships[index];
      const key = ship === first ? Infinity : this.key(ship, order);
      let at = index;
      for (; at > 0 && keys[at - 1] < key; at--) {
        keys[at] = keys[at - 1];
        ships[at] = ships[at - 1];
      }
      keys[at] = key;
      ships[at] = ship;
    }
  }
}
