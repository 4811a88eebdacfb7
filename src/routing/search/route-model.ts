/** Each route's ships, by index, in the order that they are visited. */
export type Routes = number[][];

/**
 * All that the search knows of a problem. A route is an ordered list of ships, a ship is in at most one
 * route, and the search looks for the lowest sum of the routes' costs. What a visit earns is a negative
 * part of its route's cost, so a ship that doesn't pay is left out.
 */
export interface RouteModel {
  readonly shipCount: number;
  readonly routeCount: number;
  /** For each ship, the most that visiting it can lower the cost. It orders insertions and ends hopeless ones. */
  readonly worth: Float64Array;
  /** A rise in cost that annealing accepts readily at first. Where ships compete, try a third of a typical worth. */
  readonly temperature: number;
  /** The index that the ship would have in the route, as left by the last `bestInsertion` that found a place. */
  readonly insertionIndex: number;

  /**
   * Makes the first `count` of `ships` the route's content, and returns its cost: Infinity if it can't be flown.
   * An empty route can always be flown. The search goes on to change `ships`, so copy what you keep.
   */
  setRoute(route: number, ships: Int32Array, count: number): number;

  /**
   * The least change in cost from adding the ship to the route as last set, which is one that can be flown.
   * Infinity if no place gives a change below `limit`. An estimate will do, as `setRoute` has the last word.
   */
  bestInsertion(route: number, ship: number, limit: number): number;

  /** How far apart two ships are, in any unit. It only ranks a ship's neighbours. */
  distance(ship: number, other: number): number;
}
