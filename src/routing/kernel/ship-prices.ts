import { Floats, floats, Ints, ints } from "./arrays";
import { GenePool } from "./gene-pool";
import { Model } from "./model";
import { sortLowest } from "./ranking";

/** A step is this share of the one that would close the gap. It grows after a success, and shrinks after a failure. */
const FIRST_PACE = 0.05;
const QUICKEN = 1.1;
const SLOW = 0.95;
/** The weight of the latest step in the running mean. */
const TURN = 0.1;

/**
 * Judges genes by Lagrangian relaxation. Each ship gets a price, which rises while the best genes compete for it, and
 * falls while none of them wants it. A gene that is cheap at those prices is likely to be part of a good plan.
 */
export class ShipPrices {
  readonly prices: Floats;
  /** For each kind of route: what it is worth to have one more. */
  readonly routePrices: Floats;
  /** For each gene: its cost with the prices of its ships and its route. Near 0 for the best. */
  readonly scores: Floats;
  /** All genes, the lowest score first. */
  readonly ranked: Ints;
  /** How many routes there are of each kind. */
  readonly routeCounts: Ints;
  private readonly trial: Floats;
  /** How many more times than once the best genes take each ship, and a running mean of that. */
  private readonly excess: Floats;
  private readonly direction: Floats;
  private readonly chosen: Ints;

  constructor(
    private readonly model: Model,
    private readonly pool: GenePool,
  ) {
    const shipCount = model.ships.length;
    const routes = model.routes;
    this.prices = floats(shipCount);
    this.trial = floats(shipCount);
    this.excess = floats(shipCount);
    this.direction = floats(shipCount);
    this.routePrices = floats(routes.length);
    this.scores = floats(pool.costs.length);
    this.ranked = ints(pool.costs.length);
    this.chosen = ints(pool.costs.length);
    const routeCounts = ints(routes.length);
    for (let index = 0; index < routes.length; index++) routeCounts[routes[index].kind]++;
    this.routeCounts = routeCounts;
  }

  /** First prices, at which each of the model's present routes just breaks even. */
  guess(): void {
    const ships = this.model.ships;
    for (let index = 0; index < ships.length; index++) {
      const route = ships[index].route;
      const share = route ? (route.trueCost - route.idleCost + route.worth) / f64(route.count) : Infinity;
      this.prices[index] = max(0, ships[index].worth - share);
    }
  }

  /** Improves the prices by the volume algorithm, and ranks the genes. `target` is the cost of a known plan. */
  adjust(target: f64, steps: i32): void {
    const prices = this.prices;
    const trial = this.trial;
    const direction = this.direction;
    let pace = FIRST_PACE;
    let best = this.bound(prices);
    for (let ship = 0; ship < prices.length; ship++) direction[ship] = this.excess[ship];
    for (let step = 0; step < steps && best < target; step++) {
      let norm = 1e-3;
      for (let ship = 0; ship < prices.length; ship++) {
        direction[ship] += TURN * (this.excess[ship] - direction[ship]);
        if (prices[ship] > 0 || direction[ship] > 0) norm += direction[ship] * direction[ship];
      }
      const length = (pace * (target - best)) / norm;
      for (let ship = 0; ship < prices.length; ship++) trial[ship] = max(0, prices[ship] + length * direction[ship]);
      const bound = this.bound(trial);
      pace *= bound > best ? QUICKEN : SLOW;
      if (!(bound > best)) continue;
      best = bound;
      for (let ship = 0; ship < prices.length; ship++) prices[ship] = trial[ship];
    }
    this.rank();
  }

  /** What a plan costs, less its genes' scores and the prices of the ships and routes that it leaves unused. */
  floor(): f64 {
    let floor = 0.0;
    for (let ship = 0; ship < this.prices.length; ship++) floor -= this.prices[ship];
    for (let kind = 0; kind < this.routeCounts.length; kind++)
      floor -= this.routePrices[kind] * f64(this.routeCounts[kind]);
    return floor;
  }

  private rank(): void {
    const pool = this.pool;
    this.bound(this.prices);
    for (let gene = 0; gene < pool.count; gene++) {
      this.scores[gene] += this.routePrices[pool.kinds[gene]];
      this.ranked[gene] = gene;
    }
    sortLowest(this.ranked, 0, pool.count - 1, pool.count, this.scores);
  }

  /** The least cost of a plan if its routes could share ships by paying for them. It notes how much they do. */
  private bound(prices: Floats): f64 {
    const pool = this.pool;
    const ships = pool.ships;
    const chosen = this.chosen;
    let chosenCount = 0;
    for (let gene = 0; gene < pool.count; gene++) {
      let score = pool.costs[gene];
      for (let at = pool.starts[gene], end = pool.starts[gene + 1]; at < end; at++) score += prices[ships[at]];
      this.scores[gene] = score;
      chosen[chosenCount] = gene;
      chosenCount += i32(score < 0);
    }
    let bound = 0.0;
    for (let ship = 0; ship < prices.length; ship++) {
      bound -= prices[ship];
      this.excess[ship] = -1;
    }
    for (let kind = 0, from = 0; kind < this.routeCounts.length; kind++) {
      const room = this.routeCounts[kind];
      if (room === 0) continue;
      let end = from;
      for (let index = from; index < chosenCount; index++) {
        const gene = chosen[index];
        if (pool.kinds[gene] !== kind) continue;
        chosen[index] = chosen[end];
        chosen[end++] = gene;
      }
      sortLowest(chosen, from, end - 1, from + room, this.scores);
      this.routePrices[kind] = end - from >= room ? -this.scores[chosen[from + room - 1]] : 0;
      for (let index = from; index < min(end, from + room); index++) {
        const gene = chosen[index];
        bound += this.scores[gene];
        for (let at = pool.starts[gene]; at < pool.starts[gene + 1]; at++) this.excess[ships[at]] += 1;
      }
      from = end;
    }
    return bound;
  }
}
