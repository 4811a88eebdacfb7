import { UNVISITED } from "../model/markers";
import { Floats, floats, Ints, ints } from "./arrays";
import { isOutOfTime } from "./host-budget";
import { Random } from "./seeded-generator";
import { WorkingPlan } from "./working-plan";

/** Even with no time left, a first plan gets this many ships tried. */
const FILL_BATCH = 256;
/** Ships mostly go back into the routes that were opened. In a fleet larger than this, the rest are seldom tried. */
const FEW_ROUTES = 4;
const ALL_ROUTES_CHANCE = 0.35;
const ALL_ROUTES_CHANCE_WITH_UNVISITED = 0.1;
/** How often the centre goes in first and even at a loss: ships may pay, or suit a drone, only as a group. */
const FORCE_CHANCE = 0.08;
/** Ships go in by worth, each raised at random by up to this share, and now and then in any order. */
const WORTH_JITTER = 0.4;
const ANY_ORDER_CHANCE = 0.1;
const NO_SHIP = -1;

/** Inserts ships one by one, each where it costs least. */
export class Recreate {
  private readonly keys: Floats;
  private readonly unvisited: Ints;

  constructor(
    private readonly plan: WorkingPlan,
    private readonly random: Random,
  ) {
    this.keys = floats(plan.model.shipCount);
    this.unvisited = ints(plan.model.shipCount);
  }

  /** Adds every unvisited ship that pays. */
  fill(): void {
    const ships = this.unvisited;
    let count = 0;
    for (let ship = 0; ship < ships.length; ship++) if (this.plan.routeOf[ship] === UNVISITED) ships[count++] = ship;
    this.order(ships, count, NO_SHIP, false);
    for (let index = 0; index < count; index++) {
      if (index % FILL_BATCH === FILL_BATCH - 1 && isOutOfTime()) return;
      this.place(ships[index], 0, true);
    }
  }

  /** Rebuilds after a ruin round `centre`, and says whether the cost ends below `ceiling`. */
  rebuild(ships: Ints, count: i32, centre: i32, ceiling: f64): bool {
    const forced = this.random.chance(FORCE_CHANCE) ? centre : NO_SHIP;
    this.order(ships, count, forced, this.random.chance(ANY_ORDER_CHANCE));
    return this.insertInOrder(ships, count, ceiling, forced);
  }

  /** Says whether the cost ends below `ceiling`, and gives up as soon as it can't. */
  insertInOrder(ships: Ints, count: i32, ceiling: f64, forced: i32 = NO_SHIP): bool {
    const plan = this.plan;
    const worth = plan.model.worth;
    const routeCount = plan.model.routeCount;
    const chance = plan.isComplete ? ALL_ROUTES_CHANCE : ALL_ROUTES_CHANCE_WITH_UNVISITED;
    const triesAllRoutes = routeCount <= FEW_ROUTES || this.random.chance(chance);
    let worthToCome = 0.0;
    for (let index = 0; index < count; index++) worthToCome += worth[ships[index]];
    for (let index = 0; index < count; index++) {
      if (plan.cost - worthToCome >= ceiling) return false;
      const ship = ships[index];
      worthToCome -= worth[ship];
      const affordable = ceiling - plan.cost + worthToCome;
      if (ship === forced) this.force(ship, affordable);
      else this.place(ship, min(affordable, 0), triesAllRoutes);
    }
    return plan.cost < ceiling;
  }

  /** Into any route, if it fits there, and otherwise into the best. */
  private force(ship: i32, limit: f64): void {
    const model = this.plan.model;
    const route = this.random.below(model.routeCount);
    if (model.bestInsertion(route, ship, limit) < limit) this.plan.insert(route, model.insertionIndex, ship);
    else this.place(ship, limit, true);
  }

  private place(ship: i32, limit: f64, triesAllRoutes: bool): void {
    const plan = this.plan;
    const model = plan.model;
    const touched = plan.touched;
    const touchedCount = plan.touchedCount;
    const end = triesAllRoutes ? model.routeCount : 0;
    let best = limit;
    let bestRoute = -1;
    let bestIndex = 0;
    // The opened routes come first: they are the likeliest, and a low limit makes the others quick to refuse.
    for (let turn = -touchedCount; turn < end; turn++) {
      if (turn >= 0 && plan.isTouched(turn)) continue;
      const route = turn < 0 ? touched[touchedCount + turn] : turn;
      const change = model.bestInsertion(route, ship, best);
      if (change < best) {
        best = change;
        bestRoute = route;
        bestIndex = model.insertionIndex;
      }
    }
    if (bestRoute >= 0) plan.insert(bestRoute, bestIndex, ship);
  }

  private priority(ship: i32): f64 {
    return this.plan.model.worth[ship] * (1 + WORTH_JITTER * this.random.next());
  }

  /** Most lists are short, so an insertion sort is the quickest. */
  private order(ships: Ints, count: i32, first: i32, isAnyOrder: bool): void {
    const keys = this.keys;
    for (let index = 0; index < count; index++) {
      const ship = ships[index];
      const key = ship === first ? Infinity : isAnyOrder ? this.random.next() : this.priority(ship);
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
