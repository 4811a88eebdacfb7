import { newStop, Route, Stop, Stops } from "./chain";
import { Neighbours } from "./neighbour-lists";
import { UndoLog } from "./undo-log";

/** Where a model is to look for a ship's place. */
export enum Reach {
  /** In the open routes, and near the ship. */
  Near,
  Everywhere,
}

/** All that the search knows of a problem: it links stops into routes, and the model says what those cost. */
export abstract class Model {
  readonly ships: Stops;
  readonly routes: StaticArray<Route>;
  readonly log: UndoLog;
  readonly neighbours: Neighbours;
  /** Set by `bestPlace` and `bestPlaceIn`: the stop that the ship would follow. */
  after: Stop = changetype<Stop>(0);
  /** A stop that `bestPlace` may overlook. */
  shunned: Stop | null = null;
  /** Whether a route can break some limit at a price, so that the search can cross from one tight plan to another. */
  hasSoftLimits: bool = false;
  /** Whether its ships have a `remoteness`. */
  hasRemoteness: bool = false;
  /** How often ships are tried everywhere, and how often legs are rewired. Both depend on what the model can rule out. */
  everywhereChance: f64 = 0.05;
  rewireChance: f64 = 0.45;
  /** The most visits in one string of a ruin, and about how many a ruin takes out while some ships are unvisited. */
  longestString: f64 = 12;
  meanRemovedWithUnvisited: f64 = 6;
  /** Where ships compete they mostly go in by worth, each raised at random by up to this share. */
  worthJitter: f64 = 0.4;

  constructor(
    shipCount: i32,
    routeCount: i32,
    readonly temperature: f64,
  ) {
    const ships = new StaticArray<Stop>(shipCount);
    for (let ship = 0; ship < shipCount; ship++) ships[ship] = newStop(ship);
    this.ships = ships;
    this.routes = new StaticArray<Route>(routeCount);
    this.log = new UndoLog(shipCount, routeCount);
    this.neighbours = new Neighbours(ships);
  }

  /** About what the joint's route costs, now that the joint has a new `next`, which `isInserted` says is a new visit. */
  abstract estimate(joint: Stop, isInserted: bool): f64;
  /** Just what it costs: Infinity if it can't be flown. */
  abstract evaluate(route: Route): f64;
  /** The first visit that keeps a route from being flown. */
  abstract firstMisfit(route: Route): Stop;
  /** About the least change in cost from visiting the ship. Infinity if that is not below `limit`. */
  abstract bestPlace(ship: Stop, limit: f64, reach: Reach): f64;
  abstract bestPlaceIn(route: Route, ship: Stop, limit: f64): f64;
  /** Other ships, nearest first. */
  abstract near(ship: Stop): Stops;

  /** A rough cost of flying from one stop to another, either way round, which rules out hopeless moves. */
  legCost(_from: Stop, _to: Stop): f64 {
    return 0;
  }

  /** The route's `cost` without the prices on its limits: Infinity if it breaks one. */
  trueCost(route: Route): f64 {
    return route.cost;
  }

  /** The route's cost at its present strictness, with soft limits or hard. */
  reprice(route: Route, _isSoft: bool): f64 {
    return route.cost;
  }

  /** The route's changes have been undone. */
  restored(_route: Route): void {}
}
