import { END_OF_ROUTE } from "../../model/markers";
import { Floats, floats, Ints, ints } from "../arrays";
import { Flight } from "../flight";
import { GenePool } from "../gene-pool";
import { Model } from "../model";
import { Random } from "../seeded-generator";
import { Snapshot } from "../snapshot";
import { RouteFinder } from "./route-finder";
import { MOST_GENES, RouteMixture } from "./route-mixture";

/** Value outranks flight time, so that counts for even less here than in the model. */
const COST_PER_S = 0.25;
// First guesses.
const FIRST_REWARD_IN_WORTHS = 0.3;
const FIRST_REWARD_IN_TEMPERATURES = 0.5;
const FIRST_PROFIT_IN_TEMPERATURES = 20.0;
/** Within a band, a second is priced at about this share of what a drone earns in one. The jitter varies the routes. */
const TIME_PRICE_SHARE = 0.75;
const TIME_PRICE_JITTER = 0.2;
/** For how many rounds the lists of successors are kept. */
const LIST_LIFE = 4;
const FAIR_SHARE = 0.002;
/** A route that loses more ships than this to another is dropped. */
const MOST_LOST = 2;

/**
 * Column generation. The finder looks for routes that pay at the mixture's rewards, and the mixture steers its rewards
 * to the routes found. A dive makes a plan of that: it fixes one route after another, with more such rounds in between.
 */
export class Relaxation {
  private readonly flights: StaticArray<Flight>;
  private readonly finder: RouteFinder;
  private readonly mixture: RouteMixture;
  private spare: GenePool = new GenePool(MOST_GENES);
  /** The mixture as it was before the first dive. */
  private readonly rootPool: GenePool = new GenePool(MOST_GENES);
  private readonly rootRewards: Floats;
  private hasRoot: bool = false;
  private readonly isTaken: Ints;
  /** For each route, the first ship that the dive has given it, and for each ship the next. */
  private readonly firstShips: Ints;
  private readonly nextShips: Ints;
  private readonly offers: Floats;
  private readonly path: Ints;
  private listAge: i32 = 0;

  /** Every drone must have the same speed, well above any ship's. */
  constructor(
    private readonly model: Model,
    kinds: Ints,
    private readonly horizonS: f64,
    bandCount: i32,
    private readonly random: Random,
  ) {
    const flights = changetype<StaticArray<Flight>>(model.routes);
    const ships = model.ships;
    const mixture = new RouteMixture(ships, flights.length);
    for (let index = 0; index < flights.length; index++) flights[index].kind = kinds[index];
    for (let ship = 0; ship < ships.length; ship++)
      mixture.rewards[ship] = min(
        ships[ship].worth,
        FIRST_REWARD_IN_WORTHS * ships[ship].worth + FIRST_REWARD_IN_TEMPERATURES * model.temperature,
      );
    this.flights = flights;
    this.mixture = mixture;
    this.finder = new RouteFinder(ships, flights, horizonS, bandCount, COST_PER_S, random);
    this.rootRewards = floats(ships.length);
    this.isTaken = ints(ships.length);
    this.firstShips = ints(flights.length);
    this.nextShips = ints(ships.length);
    this.offers = floats(ships.length);
    this.path = ints(ships.length);
    this.freeAll();
  }

  /** One round, which gives the number of labels that it took. `heat` is a share of the model's temperature. */
  improve(heat: f64): i32 {
    const mixture = this.mixture;
    const offers = this.offers;
    for (let ship = 0; ship < offers.length; ship++) offers[ship] = this.isTaken[ship] ? 0 : mixture.rewards[ship];
    let isListStale = this.listAge++ % LIST_LIFE === 0;
    let labelCount = 0;
    for (let kind = 0; kind < this.flights.length; kind++) {
      if (mixture.freeDrones[kind] === 0) continue;
      const profit =
        mixture.profits[kind] > 0 ? mixture.profits[kind] : FIRST_PROFIT_IN_TEMPERATURES * this.model.temperature;
      const pricePerS =
        TIME_PRICE_SHARE *
        (COST_PER_S + profit / this.horizonS) *
        (1 + TIME_PRICE_JITTER * (2 * this.random.next() - 1));
      if (isListStale) this.finder.successors.renew(offers, pricePerS);
      isListStale = false;
      this.finder.find(this.flights[kind], offers, pricePerS, mixture.pool);
      labelCount += this.finder.labelCount;
    }
    mixture.balance(heat * this.model.temperature, this.isTaken);
    return labelCount;
  }

  /** Each dive starts from where the first did. A round must follow. */
  startDive(): void {
    const mixture = this.mixture;
    const rewards = mixture.rewards;
    this.freeAll();
    if (this.hasRoot) {
      this.sift(this.rootPool, mixture.pool);
      for (let ship = 0; ship < rewards.length; ship++) rewards[ship] = this.rootRewards[ship];
    } else {
      this.sift(mixture.pool, this.rootPool);
      for (let ship = 0; ship < rewards.length; ship++) this.rootRewards[ship] = rewards[ship];
    }
    this.hasRoot = true;
  }

  /**
   * Gives a free drone the mixture's favourite route, if it has any, and writes the routes fixed so far. A round must
   * follow before the next. `collection` gets all the routes that have a fair share.
   */
  fixRoute(into: Snapshot, collection: GenePool | null): void {
    const mixture = this.mixture;
    const pool = mixture.pool;
    if (collection) this.handOver(collection);
    if (pool.count > 0) {
      this.take(mixture.favourite(this.random));
      this.sift(pool, this.spare);
      mixture.pool = this.spare;
      this.spare = pool;
    }
    for (let route = 0, at = 0; route < this.flights.length; route++) {
      for (let ship = this.firstShips[route]; ship !== END_OF_ROUTE; ship = this.nextShips[ship])
        into.stops[at++] = ship;
      into.stops[at++] = END_OF_ROUTE;
    }
  }

  private freeAll(): void {
    const freeDrones = this.mixture.freeDrones;
    freeDrones.fill(0);
    for (let index = 0; index < this.flights.length; index++) freeDrones[this.flights[index].kind]++;
    this.isTaken.fill(0);
    this.firstShips.fill(END_OF_ROUTE);
    this.listAge = 0;
  }

  private take(gene: i32): void {
    const pool = this.mixture.pool;
    let route = 0;
    while (this.flights[route].kind !== pool.kinds[gene] || this.firstShips[route] !== END_OF_ROUTE) route++;
    for (let at = pool.starts[gene + 1] - 1; at >= pool.starts[gene]; at--) {
      const ship = pool.ships[at];
      this.isTaken[ship] = 1;
      this.nextShips[ship] = this.firstShips[route];
      this.firstShips[route] = ship;
    }
    this.mixture.freeDrones[pool.kinds[gene]]--;
    this.listAge = 0;
  }

  /** Copies the routes that a free drone could fly, less the ships that are taken. Skipping a ship delays no other. */
  private sift(from: GenePool, into: GenePool): void {
    into.clear();
    for (let gene = 0; gene < from.count; gene++) {
      const kind = from.kinds[gene];
      let count = 0;
      for (let at = from.starts[gene]; at < from.starts[gene + 1]; at++) {
        this.path[count] = from.ships[at];
        count += 1 - this.isTaken[from.ships[at]];
      }
      const lost = from.starts[gene + 1] - from.starts[gene] - count;
      if (this.mixture.freeDrones[kind] === 0 || count === 0 || lost > MOST_LOST) continue;
      into.put(
        kind,
        this.path,
        count,
        lost === 0 ? from.costs[gene] : COST_PER_S * this.flightS(this.flights[kind], count),
      );
    }
  }

  private handOver(collection: GenePool): void {
    const pool = this.mixture.pool;
    for (let gene = 0; gene < pool.count; gene++) {
      if (this.mixture.shares[gene] < FAIR_SHARE) continue;
      let cost = pool.costs[gene] / COST_PER_S - this.flights[pool.kinds[gene]].idleCost;
      let count = 0;
      for (let at = pool.starts[gene]; at < pool.starts[gene + 1]; at++) {
        this.path[count++] = pool.ships[at];
        cost -= this.model.ships[pool.ships[at]].worth;
      }
      collection.put(pool.kinds[gene], this.path, count, cost);
    }
  }

  /** For the first `count` of the path. */
  private flightS(flight: Flight, count: i32): f64 {
    const finder = this.finder;
    let from = finder.starts[flight.index];
    let timeS = flight.start.leaveS;
    for (let at = 0; at < count; at++) {
      const to = finder.tracks[this.path[at]];
      timeS = to.meetS(from, timeS) + flight.dwellS;
      from = to;
    }
    return finder.homes[flight.index].meetS(from, timeS) - flight.start.leaveS;
  }
}
