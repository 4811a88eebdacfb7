import { END_OF_ROUTE } from "../model/markers";
import { Ints, ints } from "./arrays";

/** A plan at rest, in the form that crosses to the host: each route's ships, then `END_OF_ROUTE`. */
export class Snapshot {
  readonly stops: Ints;
  cost: f64 = Infinity;

  constructor(shipCount: i32, routeCount: i32) {
    this.stops = ints(shipCount + routeCount).fill(END_OF_ROUTE);
  }
}
