import { Floats, floats, Ints, ints } from "../arrays";
import { Stops } from "../chain";
import { GenePool, MEAN_VISITS } from "../gene-pool";
import { sortLowest } from "../ranking";
import { Random } from "../seeded-generator";

export const MOST_GENES = 1024;
/** With more genes than a crowd, only the best survive. */
const CROWD = 625;
const SURVIVORS = 500;
const SWEEPS = 11;
/** How far one balance raises the reward of a ship that no gene visits, as a multiple of the softness. */
const SPRING_LENGTH = 1.8;
/** A favourite's merit is the logarithm of its share, that of its agreement by this weight, and up to a whim more. */
const CANDIDATES = 16;
const AGREEMENT_WEIGHT = 16.0;
const WHIM = 2.0;
/** Below e to this power, a share would be lost in single precision. */
const LEAST_EXPONENT = -80.0;

/**
 * A plan in which drones are shared out among many routes: a linear programme, smoothed by entropy. A route's share
 * grows exponentially with its profit, which is its ships' rewards less its cost. Each ship's reward is steered until
 * the ship is visited once in all, or the reward is all that the ship is worth.
 */
export class RouteMixture {
  pool: GenePool = new GenePool(MOST_GENES);
  readonly rewards: Floats;
  /** For each kind of route: how many drones are free, and the best profit that one can make. */
  readonly freeDrones: Ints;
  readonly profits: Floats;
  /** For each gene: how many drones fly it. */
  readonly shares: Floats = floats(MOST_GENES);
  private readonly scores: Floats = floats(MOST_GENES);
  private readonly order: Ints = ints(MOST_GENES);
  private readonly overlaps: Ints = ints(MOST_GENES);
  private readonly anchors: Floats;
  private readonly totals: Floats;
  /** A ship's takers are the genes that visit it, listed from its start to the next ship's. */
  private readonly takers: Ints;
  private readonly takerStarts: Ints;

  constructor(
    private readonly ships: Stops,
    routeCount: i32,
  ) {
    this.rewards = floats(ships.length);
    this.anchors = floats(ships.length);
    this.takerStarts = ints(ships.length + 2);
    this.freeDrones = ints(routeCount);
    this.profits = floats(routeCount);
    this.totals = floats(routeCount);
    this.takers = ints(MEAN_VISITS * MOST_GENES);
  }

  /** Moves the rewards some way towards a balance. A gene that earns `softness` less has a share e times smaller. */
  balance(softness: f64, isTaken: Ints): void {
    const pool = this.pool;
    this.score();
    if (pool.count > CROWD) {
      pool.keep(this.scores, this.cutOff(softness));
      this.score();
    }
    for (let gene = 0; gene < pool.count; gene++)
      this.shares[gene] = Mathf.exp(f32(max(LEAST_EXPONENT, -this.scores[gene] / softness)));
    this.listTakers();
    for (let ship = 0; ship < this.rewards.length; ship++) this.anchors[ship] = this.rewards[ship];
    this.shareOut();
    for (let sweep = 0; sweep < SWEEPS; sweep++) {
      this.sweep(softness, isTaken);
      this.shareOut();
    }
  }

  /** Of the genes with the largest shares, one whose ships also go together in the others. The pool must have some. */
  favourite(random: Random): i32 {
    const pool = this.pool;
    const order = this.order;
    for (let gene = 0; gene < pool.count; gene++) {
      order[gene] = gene;
      this.scores[gene] = -this.shares[gene];
    }
    const tried = min(pool.count, CANDIDATES);
    sortLowest(order, 0, pool.count - 1, tried, this.scores);
    let best = order[0];
    let bestMerit = -Infinity;
    for (let rank = 0; rank < tried; rank++) {
      const gene = order[rank];
      const merit =
        Math.log(this.shares[gene]) + AGREEMENT_WEIGHT * Math.log(this.agreement(gene)) + WHIM * random.next();
      if (!(merit > bestMerit)) continue;
      bestMerit = merit;
      best = gene;
    }
    return best;
  }

  /** About how often two of the gene's ships have one drone in the mixture. */
  private agreement(gene: i32): f64 {
    const pool = this.pool;
    const overlaps = this.overlaps;
    overlaps.fill(0, 0, pool.count);
    for (let at = pool.starts[gene]; at < pool.starts[gene + 1]; at++) {
      const ship = pool.ships[at];
      for (let taker = this.takerStarts[ship], end = this.takerStarts[ship + 1]; taker < end; taker++)
        overlaps[this.takers[taker]]++;
    }
    let pairs = 0.0;
    for (let other = 0; other < pool.count; other++)
      pairs += this.shares[other] * f64(overlaps[other] * (overlaps[other] - 1));
    return (1 + pairs) / f64(1 + overlaps[gene] * (overlaps[gene] - 1));
  }

  /** How much less each gene earns than the best of its kind. */
  private score(): void {
    const pool = this.pool;
    const ships = pool.ships;
    const rewards = this.rewards;
    const profits = this.profits;
    profits.fill(-Infinity);
    for (let gene = 0; gene < pool.count; gene++) {
      let score = pool.costs[gene];
      for (let at = pool.starts[gene], end = pool.starts[gene + 1]; at < end; at++) score -= rewards[ships[at]];
      this.scores[gene] = score;
      if (-score > profits[pool.kinds[gene]]) profits[pool.kinds[gene]] = -score;
    }
    for (let gene = 0; gene < pool.count; gene++) this.scores[gene] += profits[pool.kinds[gene]];
  }

  /** A score below which lie at most the genes that are to be kept, found by halving. */
  private cutOff(softness: f64): f64 {
    let low = 0.0;
    let high = -LEAST_EXPONENT * softness;
    for (let halving = 0; halving < 9; halving++) {
      const middle = (low + high) / 2;
      let count = 0;
      for (let gene = 0; gene < this.pool.count; gene++) count += i32(this.scores[gene] <= middle);
      if (count > SURVIVORS) high = middle;
      else low = middle;
    }
    return low;
  }

  /** A step of Newton's method for each reward in turn. The pool lacks most routes, so a spring holds each to its anchor. */
  private sweep(softness: f64, isTaken: Ints): void {
    const rewards = this.rewards;
    const shares = this.shares;
    const takers = this.takers;
    const stiffness = 1 / (SPRING_LENGTH * softness);
    for (let ship = 0; ship < rewards.length; ship++) {
      if (isTaken[ship]) continue;
      const first = this.takerStarts[ship];
      const end = this.takerStarts[ship + 1];
      let visits = 0.0;
      for (let at = first; at < end; at++) visits += shares[takers[at]];
      const pull = 1 - visits - (rewards[ship] - this.anchors[ship]) * stiffness;
      const step = min(min(softness, pull / (visits / softness + stiffness)), this.ships[ship].worth - rewards[ship]);
      if (step === 0) continue;
      rewards[ship] += step;
      const factor = f64(Mathf.exp(f32(step / softness)));
      for (let at = first; at < end; at++) shares[takers[at]] *= factor;
    }
  }

  /** Scales the shares of each kind to its free drones. */
  private shareOut(): void {
    const pool = this.pool;
    const totals = this.totals;
    totals.fill(0);
    for (let gene = 0; gene < pool.count; gene++) totals[pool.kinds[gene]] += this.shares[gene];
    for (let kind = 0; kind < totals.length; kind++) totals[kind] = f64(this.freeDrones[kind]) / totals[kind];
    for (let gene = 0; gene < pool.count; gene++) this.shares[gene] *= totals[pool.kinds[gene]];
  }

  private listTakers(): void {
    const pool = this.pool;
    const ships = pool.ships;
    const starts = this.takerStarts;
    starts.fill(0);
    for (let at = 0, end = pool.starts[pool.count]; at < end; at++) starts[ships[at] + 2]++;
    for (let ship = 2; ship < starts.length; ship++) starts[ship] += starts[ship - 1];
    for (let gene = 0; gene < pool.count; gene++) {
      for (let at = pool.starts[gene], end = pool.starts[gene + 1]; at < end; at++)
        this.takers[starts[ships[at] + 1]++] = gene;
    }
  }
}
