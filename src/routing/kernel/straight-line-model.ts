import { HORIZON_S } from "../model/meeting";
import { Floats, Ints, ints } from "./arrays";
import { Route, Stop, Stops } from "./chain";
import { Flight } from "./flight";
import { Meeting } from "./inlined-meeting";
import { Model, Reach } from "./model";
import { Problem } from "./problem-tables";

/** A ship is tried on either side of this many visits near it. */
const NEAR_VISITS = 8;
/** How many searches for a place try one drone at home, before the next has its turn. */
const SPARE_TURN = 64;
/** How far a route may for a while go past `maxShips`. */
const EXTRA_SHIPS = 1;
/**
 * On a long route, time saved anywhere buys visits anywhere else, so every second is charged up to this share of the
 * price of overtime. On a short one, a few seconds buy nothing. Half of the share applies at `LONG_ROUTE` visits.
 */
const UNDERTIME_SHARE = 0.85;
const LONG_ROUTE = 45.0;

/** A `Problem` as the search sees it: a route costs its flight time less its ships' worth. */
export class StraightLineModel extends Model {
  private readonly hasDeadlines: bool;
  private readonly dwellS: f64;
  /** How many more times each ship's neighbours are used before they are ranked again. */
  private readonly usesLeft: Ints;
  private searchCount: i32 = 0;
  /** The least cost that the search for a place has found, before the ship's worth is taken off. */
  private least: f64 = 0;
  private isFound: bool = false;
  /** Drones at home are near no ship, so they are tried in turn. */
  private spareRoute: i32 = 0;

  /** `Weights` in ../model/weighing.ts explains all but the first argument. */
  constructor(
    problem: Problem,
    worthS: Floats,
    temperatureS: f64,
    private readonly toleranceS: f64,
    private readonly listLife: f64,
    private readonly extraShipPriceS: f64,
    private readonly overtimePerS: f64,
  ) {
    super(worthS.length, problem.maxShips.length, temperatureS);
    this.usesLeft = ints(worthS.length);
    this.hasDeadlines = problem.hasDeadlines;
    this.dwellS = problem.dwellS;
    this.hasRemoteness = true;
    if (problem.hasDeadlines) {
      // Deadlines pin each route's order, so gains come from passing ships between routes, in ever new orders.
      this.longestString = 3.2;
      this.meanRemovedWithUnvisited = 4.5;
      this.worthJitter = 1.4;
    }
    this.hasSoftLimits = extraShipPriceS < Infinity || overtimePerS < Infinity;
    for (let drone = 0; drone < this.routes.length; drone++) this.routes[drone] = problem.flightOf(drone);
    for (let ship = 0; ship < worthS.length; ship++) {
      problem.describeShip(this.ships[ship]);
      this.ships[ship].worth = worthS[ship];
    }
  }

  estimate(joint: Stop, isInserted: bool): f64 {
    const flight = changetype<Flight>(joint.route);
    return flight.fly(this.log, joint, isInserted ? joint.next : null, this.toleranceS) ? flight.price() : Infinity;
  }

  evaluate(route: Route): f64 {
    const flight = changetype<Flight>(route);
    let first = route.start;
    while (!first.isJoint && first.next !== route.end) first = first.next;
    if (!flight.fly(this.log, first, null, 0)) return Infinity;
    flight.seamsS = 0;
    return flight.price();
  }

  firstMisfit(route: Route): Stop {
    return changetype<Flight>(route).firstMisfit();
  }

  trueCost(route: Route): f64 {
    const flight = changetype<Flight>(route);
    return flight.keepsLimits ? flight.landS - flight.start.leaveS - flight.worth : Infinity;
  }

  reprice(route: Route, isSoft: bool): f64 {
    const flight = changetype<Flight>(route);
    const strictness = isSoft ? route.strictness : Infinity;
    flight.extraShipPriceS = this.extraShipPriceS * strictness;
    flight.capacity = flight.maxShips + (flight.extraShipPriceS < Infinity ? EXTRA_SHIPS : 0);
    const perS = flight.end.reachByS < HORIZON_S ? this.overtimePerS * strictness : Infinity;
    const size = f64(route.count) / LONG_ROUTE;
    const share = (UNDERTIME_SHARE * size * size) / (1 + size * size);
    flight.pricePerS = perS < Infinity ? 1 + perS * share : 1;
    flight.overtimePerS = perS < Infinity ? perS * (1 - share) : Infinity;
    return flight.price();
  }

  /** Between the two meeting points on the ground, since the air moves on between them. */
  legCost(from: Stop, to: Stop): f64 {
    const flight = changetype<Flight>(from.route);
    const base = flight.end;
    const dx = to.x - from.x - base.vx * (to.leaveS - from.leaveS);
    const dy = to.y - from.y - base.vy * (to.leaveS - from.leaveS);
    return Math.sqrt((dx * dx + dy * dy) / flight.speedSquared) * flight.pricePerS;
  }

  bestPlace(ship: Stop, limit: f64, reach: Reach): f64 {
    if (!this.beginSearch(ship, limit)) return Infinity;
    const shunned = this.shunned;
    if (shunned) shunned.triedBy = this.searchCount;
    const log = this.log;
    if (reach === Reach.Everywhere) {
      for (let index = 0; index < log.routeCount; index++) this.tryRoute(log.routes[index], ship);
      const routes = this.routes;
      for (let index = 0; index < routes.length; index++) if (!routes[index].isOpen) this.tryRoute(routes[index], ship);
    } else this.tryNear(ship);
    return this.isFound ? this.least - ship.worth : Infinity;
  }

  bestPlaceIn(route: Route, ship: Stop, limit: f64): f64 {
    if (this.beginSearch(ship, limit)) this.tryRoute(route, ship);
    return this.isFound ? this.least - ship.worth : Infinity;
  }

  /** The visits that the ship passes closest to, wherever on its track that is. They change as the plan does. */
  near(ship: Stop): Stops {
    const neighbours = this.neighbours;
    if (--this.usesLeft[ship.ship] > 0) return changetype<Stops>(neighbours.of(ship));
    const ships = this.ships;
    const distances = neighbours.distances;
    for (let index = 0; index < ships.length; index++) {
      const other = ships[index];
      const timeS = other.route ? other.leaveS : ship.leaveS;
      const dx = ship.x0 - other.x0 + (ship.vx - other.vx) * timeS;
      const dy = ship.y0 - other.y0 + (ship.vy - other.vy) * timeS;
      const isGone = timeS - this.dwellS > (other.route ? ship.reachByS : other.reachByS);
      distances[index] = isGone ? f64.MAX_VALUE : dx * dx + dy * dy;
    }
    this.usesLeft[ship.ship] = i32(this.listLife * f64(ships.length));
    return neighbours.rank(ship);
  }

  @inline
  private beginSearch(ship: Stop, limit: f64): bool {
    this.searchCount++;
    this.isFound = false;
    this.least = limit + ship.worth;
    return this.least > 0;
  }

  /** The newest legs come first: they are the likeliest, and a low limit makes the others quick to refuse. */
  private tryNear(ship: Stop): void {
    const log = this.log;
    for (let index = log.jointCount - 1; index >= 0; index--) {
      const joint = log.joints[index];
      if (joint.route) this.tryLegs(joint, joint.next, ship);
    }
    // Deadlines leave few places, which can be anywhere in a route that has been opened, and are seldom in another.
    if (this.hasDeadlines) for (let index = 0; index < log.routeCount; index++) this.tryRoute(log.routes[index], ship);
    if (this.hasDeadlines && !ship.isSaved && log.routeCount > 0) return;
    const near = this.near(ship);
    for (let index = 0, left = NEAR_VISITS; index < near.length && left > 0; index++) {
      const other = near[index];
      const route = other.route;
      if (!route) continue;
      left--;
      if (!(this.hasDeadlines && route.isOpen)) this.tryLegs(other.previous, other.next, ship);
    }
    const spare = this.routes[this.spareRoute];
    if (spare.count === 0) this.tryRoute(spare, ship);
    if (spare.count > 0 || this.searchCount % SPARE_TURN === 0)
      this.spareRoute = (spare.index + 1) % this.routes.length;
  }

  @inline
  private tryRoute(route: Route, ship: Stop): void {
    this.tryLegs(route.start, route.end, ship);
  }

  /** Tries the ship in each leg from one stop to another: the search's inner loop. */
  private tryLegs(first: Stop, last: Stop, ship: Stop): void {
    const flight = changetype<Flight>(first.route);
    let mostS = flight.affordableDelayS(this.least);
    const speedSquared = flight.speedSquared;
    const vx = ship.vx;
    const vy = ship.vy;
    if (!(mostS >= 0 && Meeting.canShadow(vx, vy, speedSquared))) return;
    const dwellS = flight.dwellS;
    const searchCount = this.searchCount;
    const x0 = ship.x0;
    const y0 = ship.y0;
    const reachByS = ship.reachByS;
    for (let from = first; from !== last && from.leaveS <= reachByS; from = from.next) {
      if (from.triedBy === searchCount) continue;
      from.triedBy = searchCount;
      const to = from.next;
      const leaveS = from.leaveS;
      let slackS = mostS * to.leeway;
      if (to.slackS < slackS) slackS = to.slackS;
      const meetS = leaveS + Meeting.timeS(x0 + vx * leaveS - from.x, y0 + vy * leaveS - from.y, vx, vy, speedSquared);
      const doneS = meetS + dwellS;

      // Nearly all places fail here, and the processor guesses as much: the next stop is out of reach in time.
      const latestS = to.arriveS + slackS;
      const spanS = latestS - doneS;
      const farX = to.x0 + to.vx * latestS - x0 - vx * doneS;
      const farY = to.y0 + to.vy * latestS - y0 - vy * doneS;
      if (farX * farX + farY * farY > speedSquared * spanS * abs(spanS)) continue;

      const delayS = doneS + flight.legS(ship, doneS, to) - to.arriveS;
      if (!(delayS <= slackS && meetS <= ship.reachByS)) continue;
      // The bound guides better than the truth, as later moves often undo a delay. But it may overlook a deadline.
      const laterS = this.hasDeadlines ? flight.follow(to, delayS, mostS) : delayS / to.leeway;
      if (!(laterS <= mostS)) continue;
      mostS = laterS;
      this.least = flight.costOfDelay(mostS);
      this.isFound = true;
      this.after = from;
    }
  }
}
