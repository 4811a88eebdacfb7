import { compareValues } from "../model/compare-values";
import { END_OF_ROUTE } from "../model/markers";
import { Ints, ints } from "./arrays";

/** A plan at rest, in the form that crosses to the host: each route's ships, then `END_OF_ROUTE`. */
export class Snapshot {
  readonly stops: Ints;
  prize: f64 = 0;
  cost: f64 = Infinity;

  constructor(shipCount: i32, routeCount: i32) {
    this.stops = ints(shipCount + routeCount).fill(END_OF_ROUTE);
  }

  /** The higher prize wins, and cost breaks ties. */
  isBeatenBy(prize: f64, cost: f64): bool {
    const gain = compareValues(prize, this.prize);
    return gain > 0 || (gain === 0 && cost < this.cost);
  }
}
