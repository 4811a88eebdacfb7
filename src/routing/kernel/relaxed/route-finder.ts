import { Floats, floats, Ints, ints } from "../arrays";
import { Stops } from "../chain";
import { Flight } from "../flight";
import { GenePool } from "../gene-pool";
import { sortLowest } from "../ranking";
import { Track, Tracks, tracksOf } from "../scaled-track";
import { Random } from "../seeded-generator";
import { Label } from "./label";
import { LabelGrid } from "./label-grid";
import { LIST_LENGTH, Successors } from "./successors";

/** No route is made longer, which bounds a label's reward. */
const MOST_VISITS = 48;
/** A label goes no further if it is behind the best of its band by the time of this many bands: about two visits. */
const BEAM_BANDS = 10.0;
const MOST_HARVESTED = 40;
/** A ship is fresh while it is in fewer of a search's routes than this. */
const FRESH_USES = 6;
const LEAST_FRESH_SHARE = 0.33;

/**
 * Finds routes that earn most at given rewards, by dynamic programming through time. For each ship and band of time it
 * keeps the one best way to get there, so it may miss the best route, but never repeats a ship or breaks a limit.
 */
export class RouteFinder {
  readonly tracks: Tracks;
  readonly starts: Tracks;
  readonly homes: Tracks;
  readonly successors: Successors;
  /** How many labels the last search made. */
  labelCount: i32 = 0;
  private readonly grid: LabelGrid;
  private readonly beamS: f64;
  private readonly labels: usize;
  /** Lists of successors for the start, which may go to any ship. */
  private readonly everyShip: StaticArray<u16>;
  /** For each ship, the best label that goes home from it. */
  private readonly endings: Ints;
  private readonly endScores: Floats;
  private readonly meetingsS: Floats;
  private readonly landingsS: Floats;
  private readonly order: Ints;
  private readonly uses: Ints;
  private readonly path: Ints = ints(MOST_VISITS);

  /** A route costs `costPerS` for each second of flight. There must be fewer than 65,536 bands times ships. */
  constructor(
    private readonly ships: Stops,
    flights: StaticArray<Flight>,
    horizonS: f64,
    private readonly bandCount: i32,
    private readonly costPerS: f64,
    private readonly random: Random,
  ) {
    const origin = flights[0].start;
    const tracks = tracksOf(ships, origin, flights[0].speedSquared);
    const starts = new StaticArray<Track>(flights.length);
    const homes = new StaticArray<Track>(flights.length);
    for (let index = 0; index < flights.length; index++) {
      starts[index] = new Track(flights[index].start, origin, flights[index].speedSquared);
      homes[index] = new Track(flights[index].end, origin, flights[index].speedSquared);
    }
    const everyShip = new StaticArray<u16>(ships.length + LIST_LENGTH);
    for (let ship = 0; ship < everyShip.length; ship++) everyShip[ship] = u16(min(ship, ships.length));
    this.tracks = tracks;
    this.starts = starts;
    this.homes = homes;
    this.everyShip = everyShip;
    this.successors = new Successors(ships, tracks, horizonS, random);
    this.grid = new LabelGrid(tracks, bandCount, horizonS);
    this.beamS = (BEAM_BANDS * horizonS) / f64(bandCount);
    this.labels = heap.alloc((bandCount * ships.length + 1) * offsetof<Label>());
    this.endings = ints(ships.length);
    this.endScores = floats(ships.length);
    this.meetingsS = floats(ships.length);
    this.landingsS = floats(ships.length);
    this.order = ints(ships.length);
    this.uses = ints(ships.length);
  }

  /** Adds good routes for one drone to a pool. `pricePerS` weighs time against reward within a band. */
  find(flight: Flight, rewards: Floats, pricePerS: f64, into: GenePool): void {
    const grid = this.grid;
    let mostReward = 0.0;
    for (let ship = 0; ship < rewards.length; ship++) mostReward = max(mostReward, rewards[ship]);
    grid.begin(pricePerS, mostReward * MOST_VISITS, this.random.next());
    this.endScores.fill(Infinity);
    memory.fill(this.labels, 0, offsetof<Label>());
    this.label(0).leave(this.starts[flight.index], flight.start.leaveS);
    this.labelCount = 1;
    for (let ship = 0; ship < rewards.length && flight.maxShips > 0; ship += LIST_LENGTH)
      grid.bid(this.label(0), 0, changetype<usize>(this.everyShip) + ship * sizeof<u16>());
    for (let band = 0; band < this.bandCount; band++) {
      const first = this.labelCount;
      grid.award();
      this.settle(grid.row(band), flight, rewards);
      grid.close(band);
      this.bidFrom(first, min(MOST_VISITS, flight.maxShips), pricePerS);
    }
    grid.award();
    this.harvest(flight, into);
  }

  @inline
  private label(index: i32): Label {
    return changetype<Label>(this.labels + index * offsetof<Label>());
  }

  /** Makes a label of each winning bid in a row that, timed exactly, meets its ship and gets home. */
  private settle(row: usize, flight: Flight, rewards: Floats): void {
    const order = this.order;
    let count = 0;
    for (let ship = 0, end = order.length; ship < end; ship++) {
      order[count] = ship;
      count += i32(load<u32>(row + ship * sizeof<u32>()) !== 0) & i32(rewards[ship] > 0);
    }
    // Each meeting has a pass of its own, with no branch, so that many are worked out at once.
    const meetingsS = this.meetingsS;
    const landingsS = this.landingsS;
    const tracks = this.tracks;
    const dwellS = flight.dwellS;
    for (let index = 0; index < count; index++) {
      const before = this.label(i32(load<u16>(row + order[index] * sizeof<u32>())));
      meetingsS[index] = tracks[order[index]].meetS(before.track, before.leaveS);
    }
    const home = this.homes[flight.index];
    for (let index = 0; index < count; index++)
      landingsS[index] = home.meetS(tracks[order[index]], meetingsS[index] + dwellS);
    let made = this.labelCount;
    for (let index = 0; index < count; index++) {
      const ship = order[index];
      const landS = landingsS[index];
      if (!(meetingsS[index] <= this.ships[ship].reachByS && landS <= flight.end.reachByS)) continue;
      const winner = i32(load<u16>(row + ship * sizeof<u32>()));
      const label = this.label(made);
      label.extend(this.label(winner), ship, rewards[ship]);
      label.leave(tracks[ship], meetingsS[index] + dwellS);
      label.before = winner;
      const score = landS * this.costPerS - label.reward;
      if (score < this.endScores[ship]) {
        this.endScores[ship] = score;
        this.endings[ship] = made;
      }
      made++;
    }
    this.labelCount = made;
  }

  private bidFrom(first: i32, maxShips: i32, pricePerS: f64): void {
    let best = -Infinity;
    for (let index = first; index < this.labelCount; index++) {
      const score = this.label(index).score(pricePerS);
      if (score > best) best = score;
    }
    const least = best - pricePerS * this.beamS;
    for (let index = first; index < this.labelCount; index++) {
      const label = this.label(index);
      if (label.count < maxShips && label.score(pricePerS) >= least)
        this.grid.bid(label, index, this.successors.after(label.track.ship, label.leaveS));
    }
  }

  /** The best routes mostly share their ships, so one is taken only if enough of its ships are fresh. */
  private harvest(flight: Flight, into: GenePool): void {
    const order = this.order;
    const uses = this.uses;
    const path = this.path;
    let count = 0;
    for (let ship = 0; ship < order.length; ship++) if (this.endScores[ship] < Infinity) order[count++] = ship;
    sortLowest(order, 0, count - 1, count, this.endScores);
    uses.fill(0);
    for (let index = 0, left = MOST_HARVESTED; index < count && left > 0; index++) {
      const last = this.label(this.endings[order[index]]);
      let freshCount = 0;
      for (let label = last; label.count > 0; label = this.label(label.before)) {
        path[label.count - 1] = label.track.ship;
        freshCount += i32(uses[label.track.ship] < FRESH_USES);
      }
      if (f64(freshCount) < LEAST_FRESH_SHARE * f64(last.count)) continue;
      for (let at = 0; at < last.count; at++) uses[path[at]]++;
      const landS = this.homes[flight.index].meetS(last.track, last.leaveS);
      into.put(flight.kind, path, last.count, (landS - flight.start.leaveS) * this.costPerS);
      left--;
    }
  }
}
