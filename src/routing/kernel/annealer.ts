import { Ints, ints } from "./arrays";
import { Stop } from "./chain";
import { GenePool } from "./gene-pool";
import { Model } from "./model";
import { Recombine } from "./recombine";
import { Recreate } from "./recreate";
import { Ruin } from "./ruin";
import { Random } from "./seeded-generator";
import { Snapshot } from "./snapshot";
import { Strictness } from "./strictness";
import { swapStar } from "./swap-star";
import { WorkingPlan } from "./working-plan";

const SWAP_CHANCE = 0.08;

/** Improves one plan at a time. */
export class Annealer {
  /** What `load` takes up, and where the best plan since then is kept. */
  readonly exchange: Snapshot;
  /** The first `centreCount` are the ships round which it works. With none, it works round them all. */
  readonly centres: Ints;
  centreCount: i32 = 0;

  private readonly plan: WorkingPlan;
  private readonly ruin: Ruin;
  private readonly recreate: Recreate;
  private readonly strictness: Strictness;
  private pool: GenePool | null = null;
  private recombination: Recombine | null = null;
  private isSoft: bool = false;

  constructor(
    readonly model: Model,
    private readonly random: Random,
  ) {
    const plan = new WorkingPlan(model);
    this.plan = plan;
    this.recreate = new Recreate(plan, random);
    this.ruin = new Ruin(plan, random);
    this.strictness = new Strictness(plan);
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
      // Drawing the worst acceptable cost first lets a hopeless rebuild end early.
      const allowance = -heat * this.model.temperature * Math.log(1 - random.next());
      const ceiling = plan.cost + allowance;
      const centre = this.drawCentre();
      if (!(random.chance(SWAP_CHANCE) && swapStar(plan, centre, ceiling, random))) {
        this.ruin.around(centre, allowance);
        this.recreate.rebuild(centre, ceiling);
      }
      if (plan.conclude(ceiling)) this.record();
      if (this.isSoft) this.strictness.observe(routesOver);
    }
  }

  /** From now on, it keeps the routes that it passes through. `kinds` says which routes are interchangeable. */
  collect(kinds: Ints): void {
    const routes = this.model.routes;
    for (let index = 0; index < routes.length; index++) routes[index].kind = kinds[index];
    const pool = new GenePool();
    this.pool = pool;
    this.recombination = new Recombine(this.model, pool);
  }

  /** Takes up a better plan than the one just loaded, if the routes kept make one. */
  recombine(work: i32): void {
    if (changetype<Recombine>(this.recombination).improve(this.exchange, work)) this.load(false);
  }

  private drawCentre(): Stop {
    const ships = this.model.ships;
    if (this.centreCount === 0) return ships[this.random.below(ships.length)];
    return ships[this.centres[this.random.below(this.centreCount)]];
  }

  private record(): void {
    const plan = this.plan;
    if (plan.trueCost < Infinity && this.exchange.isBeatenBy(plan.prize, plan.trueCost)) plan.save(this.exchange);
  }
}
