// A plan as the search holds it: each route is a doubly linked chain, so that no change has to shift a list.

export type Stops = StaticArray<Stop>;

/** In place of a ship, for the two ends of a route. */
export const NO_SHIP = -1;

/** A ship, or one end of a route, as a link of a chain. */
export class Stop {
  /** Null for a ship that is not visited. Its other fields are then left from its last visit. */
  route: Route | null = null;
  previous: Stop = changetype<Stop>(0);
  next: Stop = changetype<Stop>(0);
  /** Its place in the route as of the last commit: 0 for the start. */
  place: i32 = 0;

  // The timetable (timetable.ts), for a model that keeps one.
  leaveS: f64 = 0;
  x: f64 = 0;
  y: f64 = 0;
  /** When the drone gets here, if it leaves the stop before as timetabled. */
  arriveS: f64 = 0;
  /** Seconds that this arrival can slip for each second that the landing does. */
  leeway: f64 = 1;
  /** Seconds that the stop before can be left later for each second that this arrival slips. */
  legLeeway: f64 = 1;
  /** About how much later this arrival can be before some ship is gone. */
  slackS: f64 = Infinity;
  /** What the landing is yet to move by, since this stop was not retimed for its latest `arriveS`. */
  seamS: f64 = 0;

  // Its track, and the last moment at which it may be reached.
  x0: f64 = 0;
  y0: f64 = 0;
  vx: f64 = 0;
  vy: f64 = 0;
  reachByS: f64 = Infinity;

  /** The most that a visit can lower the cost, and what it adds to the plan's prize. */
  worth: f64 = 0;
  prize: f64 = 0;
  /** How far from the drones it is, in any unit. */
  remoteness: f64 = 0;

  /** Where the undo log keeps its earlier state. */
  saved: Stop = changetype<Stop>(0);
  isSaved: bool = false;
  /** Whether `next` has been set since the last commit. */
  isJoint: bool = false;
  isListed: bool = false;
  /** The last search for a place that tried the leg from here. */
  triedBy: i32 = 0;

  constructor(readonly ship: i32) {}

  /** Copies all that a move can change. */
  @inline
  copy(other: Stop): void {
    this.route = other.route;
    this.previous = other.previous;
    this.next = other.next;
    this.leaveS = other.leaveS;
    this.x = other.x;
    this.y = other.y;
    this.arriveS = other.arriveS;
    this.leeway = other.leeway;
    this.legLeeway = other.legLeeway;
    this.slackS = other.slackS;
    this.seamS = other.seamS;
  }
}

export function newStop(ship: i32): Stop {
  const stop = new Stop(ship);
  stop.saved = new Stop(ship);
  return stop;
}

/** One drone's chain of stops. */
export class Route {
  readonly start: Stop = newStop(NO_SHIP);
  readonly end: Stop = newStop(NO_SHIP);
  count: i32 = 0;
  /** Sums over its stops. */
  worth: f64 = 0;
  seamsS: f64 = 0;
  /** With the prices that the search puts on its limits. */
  cost: f64 = 0;

  // As of the last commit.
  prize: f64 = 0;
  /** The cost without those prices: Infinity while it breaks a limit. */
  trueCost: f64 = 0;

  /** Routes of one kind are interchangeable. It is the index of the first of them. */
  kind: i32 = 0;
  /** Its cost with no ships. */
  idleCost: f64 = 0;
  /** The most visits that it can hold, even at a price. */
  capacity: i32 = 1 << 30;
  /** A factor on the price of breaking its limits. */
  strictness: f64 = 1;

  isOpen: bool = false;
  private savedCount: i32 = 0;
  private savedWorth: f64 = 0;
  private savedCost: f64 = 0;

  constructor(readonly index: i32) {
    this.start.route = this;
    this.start.next = this.end;
    this.end.route = this;
    this.end.previous = this.start;
  }

  @inline
  get isOverLimit(): bool {
    return !(this.trueCost < Infinity);
  }

  save(): void {
    this.savedCount = this.count;
    this.savedWorth = this.worth;
    this.savedCost = this.cost;
  }

  restore(): void {
    this.count = this.savedCount;
    this.worth = this.savedWorth;
    this.cost = this.savedCost;
    this.seamsS = 0;
  }
}
