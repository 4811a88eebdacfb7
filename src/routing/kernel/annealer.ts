import { Ints, ints } from "./arrays";
import { Stop } from "./chain";
import { GenePool } from "./gene-pool";
import { Model } from "./model";
import { Recombine } from "./recombine";
import { Recreate } from "./recreate";
import { Ruin } from "./ruin";
import { Random } from "./seeded-generator";
import { Snapshot } from "./snapshot";
import { REVIEW_ITERATIONS, steerStrictness } from "./strictness";
import { swapStar } from "./swap-star";
import { WorkingPlan } from "./working-plan";

const SWAP_CHANCE = 0.08;
const MOST_GENES = 16384;

/** Improves one plan at a time. */
export class Annealer {
  /** What `load` takes up, and where the best plan since then is kept. */
  readonly exchange: Snapshot;
  /** The first `centreCount` are the ships round which it works. With none, it works round them all. */
  readonly centres: Ints;
  centreCount: i32 = 0;
  /** Null until `collect`. */
  pool: GenePool | null = null;

  protected readonly plan: WorkingPlan;
  private readonly ruin: Ruin;
  private readonly recreate: Recreate;
  private recombination: Recombine | null = null;
  protected isSoft: bool = false;
  private seenCount: i32 = 0;

  constructor(
    readonly model: Model,
    readonly random: Random,
  ) {
    const plan = new WorkingPlan(model);
    this.plan = plan;
    this.recreate = new Recreate(plan, random);
    this.ruin = new Ruin(plan, random);
    this.exchange = new Snapshot(model.ships.length, model.routes.length);
    this.centres = ints(model.ships.length);
  }

  /** Takes up the routes, within all limits or only within the hard ones. */
  load(isSoft: bool): void {
    this.isSoft = isSoft && this.model.hasSoftLimits;
    this.plan.load(this.exchange, isSoft);
    this.plan.save(this.exchange);
  }

  /** Adds every other ship that pays. */
  fill(): void {
    this.recreate.fill();
    this.record();
  }

  /** Lets the plan break its limits at a price, until the next `load`. */
  soften(): void {
    this.isSoft = this.model.hasSoftLimits;
    if (this.isSoft) this.plan.reprice();
  }

  /**
   * Ruins and recreates the plan a number of times. `heat` is a share of the model's temperature, and `routesOver` is
   * about how many routes should be past their soft limits.
   */
  anneal(iterations: i32, heat: f64, routesOver: f64, isCollecting: bool): void {
    const plan = this.plan;
    plan.pool = isCollecting ? this.pool : null;
    const random = this.random;
    for (let left = iterations; left > 0; left--) {
      const allowance = this.drawAllowance(heat);
      const ceiling = plan.cost + allowance;
      const centre = this.drawCentre();
      if (!(random.chance(SWAP_CHANCE) && swapStar(plan, centre, ceiling, random))) {
        this.ruin.around(centre, allowance);
        this.recreate.rebuild(centre, ceiling);
      }
      if (plan.conclude(ceiling)) this.record();
      if (!this.isReviewDue()) continue;
      steerStrictness(this.model.routes, routesOver);
      plan.reprice();
    }
  }

  /** From now on, it keeps the routes that it passes through. `kinds` says which routes are interchangeable. */
  collect(kinds: Ints): void {
    const routes = this.model.routes;
    for (let index = 0; index < routes.length; index++) routes[index].kind = kinds[index];
    const pool = new GenePool(MOST_GENES);
    this.pool = pool;
    this.recombination = new Recombine(this.model, pool);
  }

  /** Takes up a better plan than the one just loaded, if the routes kept make one. */
  recombine(work: i32): void {
    if (changetype<Recombine>(this.recombination).improve(this.exchange, work)) this.load(false);
  }

  /** The rise in cost that would be accepted. Drawing it first lets a hopeless rebuild end early. */
  @inline
  protected drawAllowance(heat: f64): f64 {
    return -heat * this.model.temperature * Math.log(1 - this.random.next());
  }

  /** Takes note of an iteration. */
  @inline
  protected isReviewDue(): bool {
    return this.isSoft && ++this.seenCount % REVIEW_ITERATIONS === 0;
  }

  protected drawCentre(): Stop {
    const ships = this.model.ships;
    if (this.centreCount === 0) return ships[this.random.below(ships.length)];
    return ships[this.centres[this.random.below(this.centreCount)]];
  }

  private record(): void {
    const plan = this.plan;
    if (plan.trueCost < Infinity && this.exchange.isBeatenBy(plan.prize, plan.trueCost)) plan.save(this.exchange);
  }
}
