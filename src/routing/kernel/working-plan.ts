import { END_OF_ROUTE } from "../model/markers";
import { NO_SHIP, Route, Stop, Stops } from "./chain";
import { GenePool } from "./gene-pool";
import { Model } from "./model";
import { Snapshot } from "./snapshot";
import { UndoLog } from "./undo-log";

/** The plan that the search is changing. Until a commit its cost is an estimate, and its changes can be undone. */
export class WorkingPlan {
  cost: f64 = 0;
  /** The first `looseCount` are the ships that have been taken out, or offered, since the last commit. */
  readonly loose: Stops;
  looseCount: i32 = 0;

  // As of the last commit.
  visitCount: i32 = 0;
  usedRouteCount: i32 = 0;
  prize: f64 = 0;
  /** Infinity while a route breaks a limit. */
  trueCost: f64 = 0;
  /** If given, it gets every route that is committed. */
  pool: GenePool | null = null;
  private committedCost: f64 = 0;
  private readonly log: UndoLog;

  constructor(readonly model: Model) {
    this.log = model.log;
    this.loose = new StaticArray<Stop>(model.ships.length);
  }

  get isComplete(): bool {
    return this.visitCount === this.loose.length;
  }

  /** Starts again from these routes, less the ships that don't fit. */
  load(snapshot: Snapshot, isSoft: bool): void {
    const model = this.model;
    const routes = model.routes;
    for (let ship = 0; ship < model.ships.length; ship++) model.ships[ship].route = null;
    for (let index = 0, at = 0; index < routes.length; index++, at++) {
      const route = routes[index];
      this.log.open(route);
      let last = route.start;
      for (; snapshot.stops[at] !== END_OF_ROUTE; at++, last = last.next)
        this.log.join(last, model.ships[snapshot.stops[at]]);
      this.log.join(last, route.end);
      this.adopt(route);
      model.reprice(route, isSoft);
      this.evaluate(route);
    }
    this.commit();
  }

  save(snapshot: Snapshot): void {
    const routes = this.model.routes;
    let at = 0;
    for (let index = 0; index < routes.length; index++) {
      for (let stop = routes[index].start.next; stop.ship !== NO_SHIP; stop = stop.next)
        snapshot.stops[at++] = stop.ship;
      snapshot.stops[at++] = END_OF_ROUTE;
    }
    snapshot.prize = this.trueCost < Infinity ? this.prize : 0;
    snapshot.cost = this.trueCost;
  }

  /** Takes up each route's new strictness. */
  reprice(): void {
    const routes = this.model.routes;
    for (let index = 0; index < routes.length; index++) routes[index].cost = this.model.reprice(routes[index], true);
    this.commit();
  }

  /** Lists a ship as loose, unless it is visited. */
  offer(ship: Stop): void {
    if (ship.isListed || ship.route) return;
    ship.isListed = true;
    this.loose[this.looseCount++] = ship;
  }

  /** Takes out a visit. Costs are out of date until `estimateJoints` or `evaluate`. */
  remove(ship: Stop): void {
    this.unlink(ship);
    this.offer(ship);
  }

  /** Both routes must then be evaluated. */
  move(after: Stop, ship: Stop): void {
    this.unlink(ship);
    this.link(after, ship);
  }

  /** Adds a visit, unless the route then can't be flown. */
  insert(after: Stop, ship: Stop): void {
    const route = changetype<Route>(after.route);
    this.link(after, ship);
    if (this.setCost(route, this.model.estimate(after, true))) return;
    this.remove(ship);
    this.evaluate(route);
  }

  /** Two routes swap all that follows these stops. Both must then be evaluated. */
  swapTails(one: Stop, other: Stop): void {
    const route = changetype<Route>(one.route);
    const otherRoute = changetype<Route>(other.route);
    const first = one.next;
    const last = route.end.previous;
    this.graft(one, other.next, otherRoute.end.previous);
    this.graft(other, first, last);
    this.adopt(route);
    this.adopt(otherRoute);
  }

  /** Turns round the visits that follow `before`, up to and including `last`. The route must then be evaluated. */
  reverse(before: Stop, last: Stop): void {
    const log = this.log;
    const first = before.next;
    const after = last.next;
    log.open(changetype<Route>(before.route));
    for (let stop = first; stop !== after; stop = stop.previous) {
      log.save(stop);
      const next = stop.next;
      stop.next = stop.previous;
      stop.previous = next;
    }
    log.join(before, last);
    log.join(first, after);
  }

  /** Brings the cost up to date after removals. */
  estimateJoints(): void {
    const log = this.log;
    for (let index = 0; index < log.jointCount; index++) {
      const joint = log.joints[index];
      const route = joint.route;
      if (route && !this.setCost(route, this.model.estimate(joint, false))) this.evaluate(route);
    }
  }

  /** Works out a route's cost in full. If it can't be flown, it keeps only the visits that fit, in their order. */
  evaluate(route: Route): void {
    while (!this.setCost(route, this.model.evaluate(route)) && route.count > 0)
      this.remove(this.model.firstMisfit(route));
  }

  evaluateOpen(): void {
    for (let index = 0; index < this.log.routeCount; index++) this.evaluate(this.log.routes[index]);
  }

  /** Keeps the changes if they truly cost less than `ceiling`, and says whether it did. */
  conclude(ceiling: f64): bool {
    const log = this.log;
    let isKept = this.cost < ceiling && log.hasChanges();
    for (let index = 0; isKept && index < log.routeCount; index++) {
      isKept = this.setCost(log.routes[index], this.model.evaluate(log.routes[index]));
    }
    if (isKept && this.cost < ceiling) {
      this.commit();
      return true;
    }
    this.rollback();
    return false;
  }

  /** The open routes must have been evaluated. Sums are made afresh, so that rounding can't build up. */
  commit(): void {
    const routes = this.model.routes;
    for (let index = 0; index < this.log.routeCount; index++) this.tally(this.log.routes[index]);
    this.cost = this.trueCost = this.prize = 0;
    this.visitCount = this.usedRouteCount = 0;
    for (let index = 0; index < routes.length; index++) {
      const route = routes[index];
      this.cost += route.cost;
      this.trueCost += route.trueCost;
      this.prize += route.prize;
      this.visitCount += route.count;
      this.usedRouteCount += i32(route.count > 0);
    }
    this.committedCost = this.cost;
    this.forget();
  }

  rollback(): void {
    this.log.undo();
    for (let index = 0; index < this.log.routeCount; index++) this.model.restored(this.log.routes[index]);
    this.cost = this.committedCost;
    this.forget();
  }

  private link(after: Stop, ship: Stop): void {
    const route = changetype<Route>(after.route);
    this.log.open(route);
    this.log.join(ship, after.next);
    this.log.join(after, ship);
    ship.route = route;
    route.count++;
    route.worth += ship.worth;
  }

  private unlink(ship: Stop): void {
    const route = changetype<Route>(ship.route);
    this.log.open(route);
    this.log.save(ship);
    this.log.join(ship.previous, ship.next);
    route.count--;
    route.worth -= ship.worth;
    route.seamsS -= ship.seamS;
    ship.seamS = 0;
    ship.route = null;
  }

  private forget(): void {
    for (let index = 0; index < this.looseCount; index++) this.loose[index].isListed = false;
    this.looseCount = 0;
    this.log.clear();
  }

  private tally(route: Route): void {
    let place = 0;
    let worth = 0.0;
    let prize = 0.0;
    for (let stop = route.start.next; stop.ship !== NO_SHIP; stop = stop.next) {
      stop.place = ++place;
      worth += stop.worth;
      prize += stop.prize;
    }
    route.worth = worth;
    route.prize = prize;
    route.trueCost = this.model.trueCost(route);
    if (place === 0) route.idleCost = route.trueCost;
    const pool = this.pool;
    if (pool) pool.add(route);
  }

  /** Ends the route of `after` with the visits from `first` to `last`, or with none if `first` is no visit. */
  private graft(after: Stop, first: Stop, last: Stop): void {
    const route = changetype<Route>(after.route);
    this.log.open(route);
    if (first.ship !== NO_SHIP) this.log.join(after, first);
    this.log.join(first.ship === NO_SHIP ? after : last, route.end);
  }

  /** Makes a route the owner of the stops that are now linked into it. */
  private adopt(route: Route): void {
    route.count = 0;
    route.worth = 0;
    for (let stop = route.start.next; stop.ship !== NO_SHIP; stop = stop.next) {
      if (stop.route !== route) {
        this.log.save(stop);
        stop.route = route;
      }
      route.count++;
      route.worth += stop.worth;
    }
  }

  @inline
  private setCost(route: Route, cost: f64): bool {
    if (!(cost < Infinity)) return false;
    this.cost += cost - route.cost;
    route.cost = cost;
    return true;
  }
}
