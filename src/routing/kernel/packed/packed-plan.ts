import { END_OF_ROUTE } from "../../model/markers";
import { HORIZON_S } from "../../model/meeting";
import { Ints, ints } from "../arrays";
import { Flight } from "../flight";
import { LANES, TAG_MASK } from "../four-lanes";
import { Model } from "../model";
import { Track, Tracks, tracksOf } from "../scaled-track";
import { Snapshot } from "../snapshot";
import { PackedRoute } from "./packed-route";

/** How far a trial may go past `maxShips`, before visits are taken out. */
const MOST_EXCESS = 2;

/** A plan that visits every ship, with the changes that are on trial. */
export class PackedPlan {
  readonly ships: Tracks;
  readonly routes: StaticArray<PackedRoute>;
  /** Where each ship was when the plan was last kept. */
  readonly routeOf: StaticArray<PackedRoute>;
  readonly placeOf: Ints;
  /** How many ships a route may have past `maxShips`, at a price. */
  extraShips: i32 = 0;

  /** About what the trial costs more than the plan. */
  rise: f64 = 0;
  /** The first `openCount` are the routes that it changes, and the first `looseCount` the ships that it took out. */
  readonly open: StaticArray<PackedRoute>;
  openCount: i32 = 0;
  readonly loose: Tracks;
  looseCount: i32 = 0;

  private readonly slotCount: i32;
  private readonly worth: f64;
  private readonly prize: f64;

  /** It may have 64 routes, whose slots must be fewer in all than a key's tags. */
  constructor(readonly model: Model) {
    const flights = changetype<StaticArray<Flight>>(model.routes);
    const shipCount = model.ships.length;
    let mostShips = 0;
    for (let index = 0; index < flights.length; index++) mostShips = max(mostShips, flights[index].maxShips);
    const slotCount = (mostShips + MOST_EXCESS + LANES) & -LANES;
    const routes = new StaticArray<PackedRoute>(flights.length);
    for (let index = 0; index < flights.length; index++)
      routes[index] = new PackedRoute(flights[index], flights[0].start, slotCount);
    let worth = 0.0;
    let prize = 0.0;
    for (let ship = 0; ship < shipCount; ship++) {
      worth += model.ships[ship].worth;
      prize += model.ships[ship].prize;
    }
    this.ships = tracksOf(model.ships, flights[0].start, flights[0].speedSquared);
    this.routes = routes;
    this.routeOf = new StaticArray<PackedRoute>(shipCount);
    this.placeOf = ints(shipCount);
    this.open = new StaticArray<PackedRoute>(flights.length);
    this.loose = new StaticArray<Track>(shipCount);
    this.slotCount = slotCount;
    this.worth = worth;
    this.prize = prize;
  }

  /** Takes up the model's routes. */
  load(): void {
    for (let index = 0; index < this.routes.length; index++) {
      const route = this.routes[index];
      route.trialCount = 0;
      for (let stop = route.flight.start.next; stop !== route.flight.end; stop = stop.next)
        route.add(this.ships[stop.ship]);
      route.fly();
      this.keep(route);
    }
  }

  /** Writes the plan if it is within its limits, and better. */
  record(best: Snapshot): void {
    const routes = this.routes;
    let cost = -this.worth;
    for (let index = 0; index < routes.length; index++)
      cost += routes[index].isOverLimit || routes[index].flightS > HORIZON_S ? Infinity : routes[index].flightS;
    if (!(cost < best.cost)) return;
    best.prize = this.prize;
    best.cost = cost;
    for (let index = 0, at = 0; index < routes.length; index++) {
      for (let place = 1; place <= routes[index].count; place++) best.stops[at++] = routes[index].stops[place].ship;
      best.stops[at++] = END_OF_ROUTE;
    }
  }

  @inline
  ownerOf(key: i32): PackedRoute {
    return this.routes[(key & TAG_MASK) / this.slotCount];
  }

  /** Takes out `length` visits after a place, as the legs were last laid. */
  cut(route: PackedRoute, after: i32, length: i32): void {
    if (length === 0) return;
    this.enter(route);
    this.rise += route.legs.cut(after, after + length, this.loose, this.looseCount) - route.penaltyS(route.trialCount);
    route.trialCount -= length;
    this.rise += route.penaltyS(route.trialCount);
    this.looseCount += length;
  }

  @inline
  insert(route: PackedRoute, ship: Track, key: i32, cost: f64): void {
    this.enter(route);
    route.legs.insert(ship, key);
    route.trialCount++;
    this.rise += cost;
  }

  /** The route's trial has been given in full. */
  replace(route: PackedRoute): void {
    this.enter(route);
    this.rise += route.fly();
    route.layLegs();
  }

  /** Keeps the trial if it is whole, and truly costs less than `allowance` more. Says whether it did. */
  conclude(isWhole: bool, allowance: f64): bool {
    const open = this.open;
    let rise = 0.0;
    let isChanged = false;
    for (let index = 0; isWhole && index < this.openCount; index++) {
      open[index].readLegs();
      rise += open[index].fly();
      if (open[index].isChanged) isChanged = true;
    }
    const isKept = isChanged && rise < allowance;
    for (let index = 0; index < this.openCount; index++) {
      open[index].isOpen = false;
      if (isKept && open[index].isChanged) this.keep(open[index]);
      else open[index].restore();
    }
    this.rise = 0;
    this.openCount = this.looseCount = 0;
    return isKept;
  }

  @inline
  private enter(route: PackedRoute): void {
    if (route.isOpen) return;
    route.isOpen = true;
    this.open[this.openCount++] = route;
  }

  private keep(route: PackedRoute): void {
    route.keep();
    for (let place = 1; place <= route.count; place++) {
      const ship = route.stops[place].ship;
      this.routeOf[ship] = route;
      this.placeOf[ship] = place;
    }
  }
}
