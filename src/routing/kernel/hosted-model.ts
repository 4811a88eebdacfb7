import { Floats, Ints, ints } from "./arrays";
import { NO_SHIP, Route, Stop, Stops } from "./chain";
import { Model, Reach } from "./model";

declare function setRoute(route: i32, ships: Ints, count: i32): f64;
declare function bestInsertion(route: i32, ship: i32, limit: f64): f64;
declare function insertionIndex(): i32;
declare function distance(ship: i32, other: i32): f64;

/** In a fleet no larger than this, every route counts as near. */
const FEW_ROUTES = 4;

/** Passes each question on to a `RouteModel` of the host's. */
export class HostedModel extends Model {
  private readonly list: Ints;

  constructor(routeCount: i32, worth: Floats, temperature: f64) {
    super(worth.length, routeCount, temperature);
    this.list = ints(worth.length);
    this.everywhereChance = 0.2;
    this.rewireChance = 0.15;
    for (let ship = 0; ship < worth.length; ship++) this.ships[ship].worth = worth[ship];
    for (let route = 0; route < routeCount; route++) this.routes[route] = new Route(route);
  }

  estimate(joint: Stop, _isInserted: bool): f64 {
    return this.evaluate(joint.route as Route);
  }

  evaluate(route: Route): f64 {
    let count = 0;
    for (let stop = route.start.next; stop.ship !== NO_SHIP; stop = stop.next) this.list[count++] = stop.ship;
    return setRoute(route.index, this.list, count);
  }

  firstMisfit(route: Route): Stop {
    let stop = route.start.next;
    for (let count = 1; count < route.count; count++, stop = stop.next) {
      this.list[count - 1] = stop.ship;
      if (!(setRoute(route.index, this.list, count) < Infinity)) break;
    }
    return stop;
  }

  /** The open routes come first: they are the likeliest, and a low limit makes the others quick to refuse. */
  bestPlace(ship: Stop, limit: f64, reach: Reach): f64 {
    const routes = this.routes;
    const log = this.log;
    let best = limit;
    for (let index = 0; index < log.routeCount; index++)
      best = min(best, this.bestPlaceIn(log.routes[index], ship, best));
    if (reach === Reach.Everywhere || routes.length <= FEW_ROUTES) {
      for (let index = 0; index < routes.length; index++) {
        if (!routes[index].isOpen) best = min(best, this.bestPlaceIn(routes[index], ship, best));
      }
    }
    return best < limit ? best : Infinity;
  }

  bestPlaceIn(route: Route, ship: Stop, limit: f64): f64 {
    const change = bestInsertion(route.index, ship.ship, limit);
    if (!(change < limit)) return Infinity;
    let after = route.start;
    for (let left = min(insertionIndex(), route.count); left > 0; left--) after = after.next;
    this.after = after;
    return change;
  }

  near(ship: Stop): Stops {
    const neighbours = this.neighbours;
    const known = neighbours.of(ship);
    if (known) return known;
    for (let other = 0; other < this.ships.length; other++) neighbours.distances[other] = distance(ship.ship, other);
    return neighbours.rank(ship);
  }

  restored(route: Route): void {
    this.evaluate(route);
  }
}
