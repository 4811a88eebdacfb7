import { compareValues } from "../model/compare-values";
import { UNVISITED } from "../model/markers";
import { countIteration, endBudget, progress } from "./host-budget";
import { LocalSearch } from "./local-search";
import { Model } from "./model";
import { Recreate } from "./recreate";
import { Ruin } from "./ruin";
import { Random } from "./seeded-generator";
import { Snapshot } from "./snapshot";
import { Strictness } from "./strictness";
import { WorkingPlan } from "./working-plan";

/** The end of a run that is kept for local search. */
const LOCAL_SEARCH_SHARE = 0.06;

/** Improves one plan at a time, and remembers the best plan that it has ever seen. */
export class Annealer {
  /** What `load` and `start` take up, and where `anneal` and `improve` leave the best of their run. */
  readonly exchange: Snapshot;
  readonly best: Snapshot;
  private bestPrize: f64 = 0;
  private readonly plan: WorkingPlan;
  private readonly ruin: Ruin;
  private readonly recreate: Recreate;
  private readonly localSearch: LocalSearch;
  private readonly strictness: Strictness;

  constructor(
    readonly model: Model,
    private readonly random: Random,
    private readonly enoughPrize: f64,
  ) {
    const plan = new WorkingPlan(model);
    const recreate = new Recreate(plan, random);
    this.plan = plan;
    this.recreate = recreate;
    this.ruin = new Ruin(plan, random);
    this.localSearch = new LocalSearch(plan, recreate);
    this.strictness = new Strictness(plan);
    this.exchange = new Snapshot(model.shipCount, model.routeCount);
    this.best = new Snapshot(model.shipCount, model.routeCount);
  }

  /** Takes up the routes, within all limits. */
  load(): void {
    this.strictness.harden();
    this.plan.load(this.exchange);
  }

  /** Takes up the routes, and adds every other ship that pays. */
  start(): void {
    this.load();
    this.record();
    this.recreate.fill();
    this.plan.commit();
    this.record();
  }

  /** Anneals, then takes the run's best plan to a local optimum, by the time that the budget's progress is `until`. */
  improve(until: f64, firstHeat: f64, lastHeat: f64): void {
    this.anneal(until - LOCAL_SEARCH_SHARE * (until - progress()), firstHeat, lastHeat);
    this.start();
    this.localSearch.run(until);
    this.record();
    this.plan.save(this.exchange);
  }

  /** Ruins and recreates a plan just taken up, until the progress is `until`. Heats are shares of the temperature. */
  anneal(until: f64, firstHeat: f64, lastHeat: f64): void {
    const plan = this.plan;
    const from = progress();
    const hottest = this.model.temperature * firstHeat;
    const rate = Math.log(lastHeat / firstHeat) / (until - from);
    plan.save(this.exchange);
    this.strictness.soften();
    for (let now = from; now < until; now = countIteration()) {
      const isAccepted = this.step(hottest * Math.exp(rate * (now - from)));
      const isWithinLimits = this.strictness.observe();
      if (!isAccepted || !isWithinLimits) continue;
      this.record();
      if (plan.cost < this.exchange.cost) plan.save(this.exchange);
    }
  }

  private step(temperature: f64): bool {
    const plan = this.plan;
    const ruin = this.ruin;
    // Drawing the worst acceptable cost first lets a hopeless rebuild end early.
    const ceiling = plan.cost - temperature * Math.log(1 - this.random.next());
    const centre = this.random.below(this.model.shipCount);
    ruin.around(centre);
    return plan.conclude(this.recreate.rebuild(ruin.ships, ruin.count, centre, ceiling));
  }

  private record(): void {
    const prize = this.prize();
    const lossOfPrize = compareValues(this.bestPrize, prize);
    if (lossOfPrize > 0 || (lossOfPrize === 0 && this.plan.cost >= this.best.cost)) return;
    this.plan.save(this.best);
    this.bestPrize = prize;
    if (compareValues(prize, this.enoughPrize) >= 0) endBudget();
  }

  private prize(): f64 {
    const prizes = this.model.prizes;
    if (!prizes) return 0;
    const routeOf = this.plan.routeOf;
    let prize = 0.0;
    for (let ship = 0; ship < prizes.length; ship++) if (routeOf[ship] !== UNVISITED) prize += prizes[ship];
    return prize;
  }
}
