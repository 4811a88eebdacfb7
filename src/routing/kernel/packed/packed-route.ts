import { Floats, floats } from "../arrays";
import { Stop } from "../chain";
import { Flight } from "../flight";
import { Track, Tracks } from "../scaled-track";
import { LegTable } from "./leg-table";

/** One drone's route as arrays: as it was last kept, and as it is on trial. Place 0 is the start, and the base is last. */
export class PackedRoute {
  readonly legs: LegTable;
  readonly maxShips: i32;
  readonly home: Track;
  /** What a ship past `maxShips` costs, and the factor that steers that. */
  extraShipPriceS: f64 = 0;
  strictness: f64 = 1;

  stops: Tracks;
  leavesS: Floats;
  count: i32 = 0;
  flightS: f64 = 0;

  isOpen: bool = false;
  trialCount: i32 = 0;
  /** Set by `fly`. */
  isChanged: bool = false;
  private trialStops: Tracks;
  private trialLeavesS: Floats;

  constructor(
    readonly flight: Flight,
    origin: Stop,
    slotCount: i32,
  ) {
    const stops = new StaticArray<Track>(slotCount + 1);
    const trialStops = new StaticArray<Track>(slotCount + 1);
    stops[0] = trialStops[0] = new Track(flight.start, origin, flight.speedSquared);
    this.stops = stops;
    this.trialStops = trialStops;
    this.leavesS = floats(slotCount + 1).fill(flight.start.leaveS);
    this.trialLeavesS = floats(slotCount + 1).fill(flight.start.leaveS);
    this.legs = new LegTable(slotCount, flight.index * slotCount, flight.dwellS);
    this.maxShips = flight.maxShips;
    this.home = new Track(flight.end, origin, flight.speedSquared);
  }

  @inline
  get isOverLimit(): bool {
    return this.count > this.maxShips;
  }

  @inline
  penaltyS(count: i32): f64 {
    return f64(max(0, count - this.maxShips)) * this.extraShipPriceS;
  }

  add(ship: Track): void {
    this.trialStops[++this.trialCount] = ship;
  }

  /** Adds a route's visits from place `first` towards place `end`, which is left out. */
  addRun(from: PackedRoute, first: i32, end: i32): void {
    const step = end < first ? -1 : 1;
    for (let place = first; place !== end; place += step) this.add(from.stops[place]);
  }

  /** Takes the trial's order from the legs. */
  readLegs(): void {
    this.legs.list(this.trialStops, this.trialCount);
  }

  layLegs(): void {
    this.legs.lay(this.trialStops, this.trialLeavesS, this.trialCount);
  }

  /** Flies the trial exactly, and gives the rise in cost. */
  fly(): f64 {
    const stops = this.trialStops;
    const leavesS = this.trialLeavesS;
    const last = this.trialCount + 1;
    const dwellS = this.flight.dwellS;
    stops[last] = this.home;
    let place = 1;
    for (; place <= last && stops[place] === this.stops[place]; place++) leavesS[place] = this.leavesS[place];
    this.isChanged = place <= last;
    let timeS = leavesS[place - 1];
    for (; place <= last; place++) {
      timeS = stops[place].meetS(stops[place - 1], timeS) + dwellS;
      leavesS[place] = timeS;
    }
    return timeS - dwellS - leavesS[0] - this.flightS + this.penaltyS(this.trialCount) - this.penaltyS(this.count);
  }

  /** The trial must have been flown. */
  keep(): void {
    this.layLegs();
    this.legs.save();
    const stops = this.trialStops;
    const leavesS = this.trialLeavesS;
    this.trialStops = this.stops;
    this.trialLeavesS = this.leavesS;
    this.stops = stops;
    this.leavesS = leavesS;
    this.count = this.trialCount;
    this.flightS = leavesS[this.count + 1] - this.flight.dwellS - leavesS[0];
  }

  restore(): void {
    this.trialCount = this.count;
    this.legs.restore(this.count);
  }
}
