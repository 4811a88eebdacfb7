import { Floats, floats, Ints } from "./arrays";
import { Model } from "./model";
import { nearestShips } from "./nearest-ships";

declare function setRoute(route: i32, ships: Ints, count: i32): f64;
declare function bestInsertion(route: i32, ship: i32, limit: f64): f64;
declare function insertionIndex(): i32;
declare function distance(ship: i32, other: i32): f64;

/** Passes each question on to a `RouteModel` of the host's. */
export class HostedModel extends Model {
  private readonly lists: StaticArray<Ints | null>;
  private readonly distances: Floats;

  constructor(shipCount: i32, routeCount: i32, worth: Floats, temperature: f64) {
    super(shipCount, routeCount, worth, temperature);
    this.lists = new StaticArray<Ints | null>(shipCount);
    this.distances = floats(shipCount);
  }

  setRoute(route: i32, ships: Ints, count: i32): f64 {
    return setRoute(route, ships, count);
  }

  bestInsertion(route: i32, ship: i32, limit: f64): f64 {
    const change = bestInsertion(route, ship, limit);
    if (change < limit) this.insertionIndex = insertionIndex();
    return change;
  }

  neighbours(ship: i32): Ints {
    const known = this.lists[ship];
    if (known) return known;
    for (let other = 0; other < this.shipCount; other++) this.distances[other] = distance(ship, other);
    const list = nearestShips(ship, this.distances);
    this.lists[ship] = list;
    return list;
  }
}
