import { END_OF_ROUTE } from "../model/markers";
import { Ints, ints } from "./arrays";
import { GenePool } from "./gene-pool";
import { Model } from "./model";
import { ShipPrices } from "./ship-prices";
import { Snapshot } from "./snapshot";

const MOST_STEPS = 150;
/** The search looks at a visit this many times more slowly than pricing does. */
const SEARCH_SLOWNESS = 6;
/** A gain below this share of the model's temperature is taken for rounding. */
const LEAST_GAIN = 1e-4;
const SURVIVORS = 2000;
const LIST_ROOM = 1 << 17;

/**
 * Crossover among all the plans that the search has passed through: it looks for the best set of genes that share no
 * ship. That is set packing, searched depth first among more and more of the best genes, with a limit on the work.
 */
export class Recombine {
  private readonly prices: ShipPrices;
  /** For each depth, the genes that still fit, one list after another. */
  private readonly lists: Ints = ints(LIST_ROOM);
  private readonly isSettled: Ints;
  private readonly takers: Ints;
  private readonly routesLeft: Ints;
  private readonly path: Ints;
  private readonly best: Ints;
  private bestCount: i32 = 0;
  /** How far above the prices' floor the best plan is. */
  private gap: f64 = 0;
  private workLeft: i32 = 0;
  private hasPrices: bool = false;

  constructor(
    private readonly model: Model,
    private readonly pool: GenePool,
  ) {
    this.prices = new ShipPrices(model, pool);
    this.isSettled = ints(model.ships.length);
    this.takers = ints(model.ships.length);
    this.routesLeft = ints(model.routes.length);
    this.path = ints(model.routes.length);
    this.best = ints(model.routes.length);
  }

  /**
   * Writes a plan that beats the model's present one, if it finds one, and then drops the worst genes.
   * `work` is about how many visits it may look at.
   */
  improve(into: Snapshot, work: i32): bool {
    const pool = this.pool;
    const prices = this.prices;
    const routes = this.model.routes;
    let cost = 0.0;
    for (let index = 0; index < routes.length; index++) {
      pool.add(routes[index]);
      cost += routes[index].trueCost - routes[index].idleCost;
    }
    if (!this.hasPrices) prices.guess();
    this.hasPrices = true;
    prices.adjust(cost, min(MOST_STEPS, work / (1 + pool.starts[pool.count])));
    this.gap = cost - prices.floor() - LEAST_GAIN * this.model.temperature;
    this.bestCount = 0;
    this.workLeft = work / SEARCH_SLOWNESS;
    let count = 0;
    for (let wanted = 4 * routes.length; this.workLeft > 0 && count < pool.count; wanted += wanted >> 1) {
      count = min(wanted, pool.count);
      for (let index = 0; index < count; index++) this.lists[index] = prices.ranked[index];
      for (let kind = 0; kind < routes.length; kind++) this.routesLeft[kind] = prices.routeCounts[kind];
      this.extend(0, count, 0, 0);
    }
    if (this.bestCount > 0) this.write(into);
    if (pool.count > SURVIVORS) pool.keep(prices.scores, prices.scores[prices.ranked[SURVIVORS]]);
    return this.bestCount > 0;
  }

  /** Tries every way to go on from the first `depth` genes of the path, with those listed from `from` to `end`. */
  private extend(from: i32, end: i32, depth: i32, spent: f64): void {
    const pool = this.pool;
    const prices = this.prices.prices;
    const takers = this.takers;
    takers.fill(0);
    for (let index = from; index < end; index++) {
      const gene = this.lists[index];
      for (let at = pool.starts[gene], last = pool.starts[gene + 1]; at < last; at++) takers[pool.ships[at]]++;
      this.workLeft -= pool.starts[gene + 1] - pool.starts[gene];
    }
    this.workLeft -= takers.length;
    // Ships that no gene can take any more are lost. Of the rest, the dearest with the fewest takers is settled next.
    let least = spent;
    let next = -1;
    let urgency = -1.0;
    for (let ship = 0; ship < takers.length; ship++) {
      if (this.isSettled[ship]) continue;
      if (takers[ship] === 0) least += prices[ship];
      else if (prices[ship] > urgency * f64(takers[ship])) {
        urgency = prices[ship] / f64(takers[ship]);
        next = ship;
      }
    }
    if (least >= this.gap) return;
    if (next < 0) {
      this.finish(depth, least);
      return;
    }
    for (let index = from; index < end && this.workLeft > 0; index++) {
      const gene = this.lists[index];
      const score = this.prices.scores[gene];
      if (least + score >= this.gap) break;
      if (!this.has(gene, next)) continue;
      this.path[depth] = gene;
      this.take(gene, 1);
      this.extend(end, this.listFitting(from, end, least + score), depth + 1, spent + score);
      this.take(gene, -1);
    }
    if (least + prices[next] >= this.gap || this.workLeft <= 0) return;
    this.isSettled[next] = 1;
    this.extend(end, this.listFitting(from, end, least + prices[next]), depth, spent + prices[next]);
    this.isSettled[next] = 0;
  }

  private finish(depth: i32, spent: f64): void {
    let total = spent;
    for (let kind = 0; kind < this.routesLeft.length; kind++)
      total += f64(this.routesLeft[kind]) * this.prices.routePrices[kind];
    if (total >= this.gap) return;
    this.gap = total;
    this.bestCount = depth;
    for (let index = 0; index < depth; index++) this.best[index] = this.path[index];
  }

  /** Copies the genes that still fit to the next list, and gives its end. */
  private listFitting(from: i32, end: i32, spent: f64): i32 {
    const pool = this.pool;
    let to = end;
    for (let index = from; index < end && to < LIST_ROOM; index++) {
      const gene = this.lists[index];
      if (spent + this.prices.scores[gene] >= this.gap) break;
      let at = pool.starts[gene];
      const last = pool.starts[gene + 1];
      while (at < last && !this.isSettled[pool.ships[at]]) at++;
      this.workLeft -= 4 + at - pool.starts[gene];
      if (at === last && this.routesLeft[pool.kinds[gene]] > 0) this.lists[to++] = gene;
    }
    return to;
  }

  private has(gene: i32, ship: i32): bool {
    const pool = this.pool;
    this.workLeft -= pool.starts[gene + 1] - pool.starts[gene];
    for (let at = pool.starts[gene]; at < pool.starts[gene + 1]; at++) if (pool.ships[at] === ship) return true;
    return false;
  }

  private take(gene: i32, times: i32): void {
    const pool = this.pool;
    this.routesLeft[pool.kinds[gene]] -= times;
    for (let at = pool.starts[gene]; at < pool.starts[gene + 1]; at++) this.isSettled[pool.ships[at]] += times;
  }

  private write(into: Snapshot): void {
    const pool = this.pool;
    const routes = this.model.routes;
    const best = this.best;
    for (let index = 0, to = 0, left = this.bestCount; index < routes.length; index++) {
      let found = 0;
      while (found < left && pool.kinds[best[found]] !== routes[index].kind) found++;
      if (found < left) {
        for (let at = pool.starts[best[found]]; at < pool.starts[best[found] + 1]; at++)
          into.stops[to++] = pool.ships[at];
        best[found] = best[--left];
      }
      into.stops[to++] = END_OF_ROUTE;
    }
  }
}
