import { Annealer } from "../annealer";
import { Model } from "../model";
import { REPAIR_ALLOWANCE } from "../rewire";
import { Random } from "../seeded-generator";
import { steerStrictness } from "../strictness";
import { PackedPlan } from "./packed-plan";
import { PackedRecreate } from "./packed-recreate";
import { PackedRewire } from "./packed-rewire";
import { PackedRuin } from "./packed-ruin";

const CROSS_CHANCE = 0.3;

/**
 * For the problem of the paper, in which every ship is visited and only `maxShips` limits a route. No place can then
 * break a limit of time, so the routes are packed into arrays, and all their legs are tried with SIMD.
 * It collects no routes: in the time that recombining them takes, it gains more by itself.
 */
export class PackedAnnealer extends Annealer {
  private readonly packed: PackedPlan;
  private readonly strings: PackedRuin;
  private readonly rewire: PackedRewire;
  private readonly insertion: PackedRecreate;
  /** Whether `packed` has the plan in hand. */
  private isPacked: bool = false;

  /** `extraShipPriceS` is the first price of a ship past `maxShips`. At Infinity the limit is hard. */
  constructor(
    model: Model,
    random: Random,
    private readonly extraShipPriceS: f64,
  ) {
    super(model, random);
    const packed = new PackedPlan(model);
    this.packed = packed;
    this.strings = new PackedRuin(packed, random);
    this.rewire = new PackedRewire(packed, random);
    this.insertion = new PackedRecreate(packed, random);
    this.reprice();
  }

  load(isSoft: bool): void {
    this.isPacked = false;
    super.load(isSoft);
  }

  anneal(iterations: i32, heat: f64, routesOver: f64, isCollecting: bool): void {
    if (!this.plan.isComplete) {
      super.anneal(iterations, heat, routesOver, isCollecting);
      return;
    }
    const packed = this.packed;
    packed.extraShips = i32(this.isSoft && this.extraShipPriceS < Infinity);
    if (!this.isPacked) packed.load();
    this.isPacked = true;
    for (let left = iterations; left > 0; left--) {
      const allowance = this.drawAllowance(heat);
      this.openUp(this.drawCentre().ship, allowance + REPAIR_ALLOWANCE * this.model.temperature);
      if (packed.conclude(this.insertion.rebuild(allowance), allowance)) packed.record(this.exchange);
      if (!this.isReviewDue()) continue;
      steerStrictness(packed.routes, routesOver);
      this.reprice();
    }
  }

  private openUp(ship: i32, limit: f64): void {
    const centre = this.packed.ships[ship];
    if (!(this.random.chance(CROSS_CHANCE) && this.rewire.cross(centre, limit))) this.strings.around(centre);
  }

  private reprice(): void {
    if (!(this.extraShipPriceS < Infinity)) return;
    const routes = this.packed.routes;
    for (let index = 0; index < routes.length; index++)
      routes[index].extraShipPriceS = this.extraShipPriceS * routes[index].strictness;
  }
}
