import { END_OF_ROUTE, UNVISITED } from "../model/markers";
import { Floats, floats, Ints, ints } from "./arrays";
import { Model } from "./model";
import { Snapshot } from "./snapshot";

/** The plan that the search is changing, kept in step with the model. Changes since `commit` can be rolled back. */
export class WorkingPlan {
  readonly ships: StaticArray<Ints>;
  readonly counts: Ints;
  readonly routeOf: Ints;
  /** The routes changed since the last commit are the first `touchedCount` of these. */
  readonly touched: Ints;
  touchedCount: i32 = 0;
  visitCount: i32 = 0;
  cost: f64 = 0;
  /** Whether every ship had a visit at the last commit. */
  isComplete: bool = false;

  private readonly costs: Floats;
  private readonly savedShips: StaticArray<Ints>;
  /** -1 for a route that is untouched. */
  private readonly savedCounts: Ints;

  constructor(readonly model: Model) {
    const routeCount = model.routeCount;
    this.ships = rows(routeCount, model.shipCount);
    this.savedShips = rows(routeCount, model.shipCount);
    this.counts = ints(routeCount);
    this.savedCounts = ints(routeCount).fill(-1);
    this.touched = ints(routeCount);
    this.costs = floats(routeCount);
    this.routeOf = ints(model.shipCount).fill(UNVISITED);
  }

  /** Starts again from these routes, less the ships that don't fit. */
  load(snapshot: Snapshot): void {
    this.routeOf.fill(UNVISITED);
    this.counts.fill(0);
    this.visitCount = 0;
    for (let route = 0, at = 0; route < this.model.routeCount; at++) {
      if (snapshot.stops[at] === END_OF_ROUTE) this.evaluate(route++);
      else this.append(route, snapshot.stops[at]);
    }
    this.commit();
  }

  save(snapshot: Snapshot): void {
    let at = 0;
    for (let route = 0; route < this.model.routeCount; route++) {
      const ships = this.ships[route];
      for (let index = 0; index < this.counts[route]; index++) snapshot.stops[at++] = ships[index];
      snapshot.stops[at++] = END_OF_ROUTE;
    }
    snapshot.cost = this.cost;
  }

  /** Asks for every route's cost again, after the model's prices have changed. */
  reprice(): void {
    for (let route = 0; route < this.model.routeCount; route++) this.setRoute(route);
    this.commit();
  }

  indexOf(ship: i32): i32 {
    const ships = this.ships[this.routeOf[ship]];
    let index = 0;
    while (ships[index] !== ship) index++;
    return index;
  }

  isTouched(route: i32): bool {
    return this.savedCounts[route] >= 0;
  }

  /** Takes out a run of visits. The route must be evaluated before its cost or its insertions are used. */
  remove(route: i32, from: i32, length: i32): void {
    this.touch(route);
    const ships = this.ships[route];
    const count = this.counts[route] - length;
    for (let index = from; index < from + length; index++) this.routeOf[ships[index]] = UNVISITED;
    for (let index = from; index < count; index++) ships[index] = ships[index + length];
    this.counts[route] = count;
    this.visitCount -= length;
  }

  /** Adds a visit at the end. The route must be evaluated before its cost or its insertions are used. */
  append(route: i32, ship: i32): void {
    this.touch(route);
    this.ships[route][this.counts[route]++] = ship;
    this.routeOf[ship] = route;
    this.visitCount++;
  }

  /** Adds a visit, unless the route then can't be flown. */
  insert(route: i32, at: i32, ship: i32): bool {
    this.append(route, ship);
    const ships = this.ships[route];
    for (let index = this.counts[route] - 1; index > at; index--) ships[index] = ships[index - 1];
    ships[at] = ship;
    if (this.setRoute(route)) return true;
    this.remove(route, at, 1);
    this.setRoute(route);
    return false;
  }

  /** Brings a route's cost up to date. If it can't be flown, it keeps only the visits that fit, in their order. */
  evaluate(route: i32): void {
    if (this.setRoute(route)) return;
    const ships = this.ships[route];
    const count = this.counts[route];
    this.remove(route, 0, count);
    for (let index = 0; index < count; index++) {
      this.append(route, ships[index]);
      if (!this.setRoute(route)) this.remove(route, this.counts[route] - 1, 1);
    }
    this.setRoute(route);
  }

  evaluateTouched(): void {
    for (let each = 0; each < this.touchedCount; each++) this.evaluate(this.touched[each]);
  }

  /** Keeps or undoes the changes, and passes on which. */
  conclude(isKept: bool): bool {
    if (isKept) this.commit();
    else this.rollback();
    return isKept;
  }

  commit(): void {
    for (let each = 0; each < this.touchedCount; each++) this.savedCounts[this.touched[each]] = -1;
    this.touchedCount = 0;
    this.isComplete = this.visitCount === this.model.shipCount;
    // Summed afresh, so that rounding can't build up.
    let cost = 0.0;
    for (let route = 0; route < this.costs.length; route++) cost += this.costs[route];
    this.cost = cost;
  }

  private rollback(): void {
    const touched = this.touched;
    const touchedCount = this.touchedCount;
    const routeOf = this.routeOf;
    const counts = this.counts;
    for (let each = 0; each < touchedCount; each++) {
      const ships = this.ships[touched[each]];
      for (let index = counts[touched[each]] - 1; index >= 0; index--) routeOf[ships[index]] = UNVISITED;
    }
    for (let each = 0; each < touchedCount; each++) {
      const route = touched[each];
      const ships = this.savedShips[route];
      this.savedShips[route] = this.ships[route];
      this.ships[route] = ships;
      this.visitCount += this.savedCounts[route] - counts[route];
      counts[route] = this.savedCounts[route];
      for (let index = counts[route] - 1; index >= 0; index--) routeOf[ships[index]] = route;
      this.setRoute(route);
    }
    this.commit();
  }

  private setRoute(route: i32): bool {
    const cost = this.model.setRoute(route, this.ships[route], this.counts[route]);
    if (!(cost < Infinity)) return false;
    this.cost += cost - this.costs[route];
    this.costs[route] = cost;
    return true;
  }

  private touch(route: i32): void {
    if (this.isTouched(route)) return;
    const ships = this.ships[route];
    const saved = this.savedShips[route];
    for (let index = this.counts[route] - 1; index >= 0; index--) saved[index] = ships[index];
    this.savedCounts[route] = this.counts[route];
    this.touched[this.touchedCount++] = route;
  }
}

function rows(count: i32, length: i32): StaticArray<Ints> {
  const made = new StaticArray<Ints>(count);
  for (let row = 0; row < count; row++) made[row] = ints(length);
  return made;
}
