import { Floats, Ints, ints } from "../arrays";
import { LANES, Lanes, TAG_MASK, WORST_KEY } from "../four-lanes";
import { Track, Tracks } from "../scaled-track";

/** The address of one lane of a block, which holds four legs field by field. */
type Leg = usize;

// Where and when the leg starts.
const X = 0;
const Y = 16;
const LEAVE_S = 32;
// The track that it leads to.
const X0 = 48;
const Y0 = 64;
const VX = 80;
const VY = 96;
const CHASE = 112;
const TO = 128;
const ARRIVE_S = 144;
/** Seconds that the landing slips for each second that this arrival does. */
const SLOPE = 160;
const LEG_BEFORE = 176;
// For the ship last tried in the leg: when it would be left, and how much later the leg would end.
const DONE_S = 192;
const DELAY_S = 208;
const BLOCK_BYTES = 224;

/** In a slot with no leg, this arrival makes any delay too long. */
const NEVER_S: f32 = -1e30;
/** Keeps a slope finite over a leg of no length. */
const TINY_S: f32 = 0.01;

/**
 * A route's legs, laid out so that a ship is tried in four at once. A change retimes no later stop: the slope prices
 * the delay. So the legs need no order, and a new one takes any free slot. Until a change, leg i leads to visit i + 1.
 */
export class LegTable {
  // V8 moves arithmetic into a loop, but leaves a load where it is. So these are kept ready as vectors.
  private readonly firstTags: v128;
  private readonly tagStep: v128 = i32x4.splat(LANES);
  private readonly dwellsS: v128;

  private readonly blocks: usize;
  private readonly saved: usize;
  private readonly holes: Ints;
  private holeCount: i32 = 0;
  private usedSlots: i32 = 0;
  private homeLeg: Leg = 0;

  /** `slotCount` is a multiple of four. The slots' tags count up from `firstTag`. */
  constructor(
    private readonly slotCount: i32,
    private readonly firstTag: i32,
    private readonly dwellS: f64,
  ) {
    this.firstTags = i32x4.add(i32x4.splat(firstTag), i32x4(0, 1, 2, 3));
    this.dwellsS = Lanes.of(dwellS);
    this.blocks = changetype<usize>(ints((slotCount * BLOCK_BYTES) / (LANES * sizeof<i32>())));
    this.saved = heap.alloc((slotCount * BLOCK_BYTES) / LANES);
    this.holes = ints(slotCount);
  }

  /** Starts again from a route with `count` visits between its two ends, and the times at which each stop is left. */
  lay(stops: Tracks, leavesS: Floats, count: i32): void {
    let slope: f32 = 1;
    for (let slot = count; slot >= 0; slot--) {
      const leg = this.legIn(slot);
      const from = stops[slot];
      this.aim(leg, stops[slot + 1]);
      this.leave(leg, from, f32(leavesS[slot]));
      store<f32>(leg, f32(leavesS[slot + 1] - this.dwellS), ARRIVE_S);
      store<f32>(leg, slope, SLOPE);
      store<Leg>(leg, this.legIn(slot - 1), LEG_BEFORE);
      slope *= this.carry(leg, from);
    }
    for (let slot = count + 1; slot < this.slotCount; slot++) this.empty(this.legIn(slot));
    this.reset(count);
  }

  save(): void {
    memory.copy(this.saved, this.blocks, (this.slotCount * BLOCK_BYTES) / LANES);
  }

  restore(count: i32): void {
    memory.copy(this.blocks, this.saved, (this.slotCount * BLOCK_BYTES) / LANES);
    this.reset(count);
  }

  /** Writes the visits in their present order, from index 1. */
  list(into: Tracks, count: i32): void {
    for (let at = count, leg = this.homeLeg; at > 0; at--) {
      leg = load<Leg>(leg, LEG_BEFORE);
      into[at] = load<Track>(leg, TO);
    }
  }

  /** Takes out the visits of the slots from `first` up to `end`, and lists them from `at`. Gives the landing's delay. */
  cut(first: i32, end: i32, into: Tracks, at: i32): f64 {
    for (let slot = first; slot < end; slot++) {
      into[at + slot - first] = load<Track>(this.legIn(slot), TO);
      this.empty(this.legIn(slot));
      this.holes[this.holeCount++] = slot;
    }
    const leg = this.legIn(end);
    const wasS = load<f32>(leg, ARRIVE_S);
    this.startAs(leg, this.legIn(first));
    return (this.arrive(leg) - wasS) * load<f32>(leg, SLOPE);
  }

  /** Splits the leg that a key names, for the ship that was last tried. */
  insert(ship: Track, key: i32): void {
    const leg = this.legIn(this.slotOf(key));
    const made = this.legIn(this.holeCount > 0 ? this.holes[--this.holeCount] : this.usedSlots++);
    this.startAs(made, leg);
    this.aim(made, ship);
    const doneS = load<f32>(leg, DONE_S);
    store<f32>(made, doneS - f32(this.dwellS), ARRIVE_S);
    this.leave(leg, ship, doneS);
    store<f32>(leg, load<f32>(leg, ARRIVE_S) + load<f32>(leg, DELAY_S), ARRIVE_S);
    store<Leg>(leg, made, LEG_BEFORE);
    store<f32>(made, load<f32>(leg, SLOPE) * this.carry(leg, ship), SLOPE);
  }

  @inline
  slotOf(key: i32): i32 {
    return (key & TAG_MASK) - this.firstTag;
  }

  /** Lowers `keys` to the delays to the landing from visiting the ship in each leg: the search's inner loop. */
  tryShip(ship: Track, keys: v128): v128 {
    const track = changetype<usize>(ship);
    const x0 = v128.load32_splat(track, offsetof<Track>("roughX0"));
    const y0 = v128.load32_splat(track, offsetof<Track>("roughY0"));
    const vx = v128.load32_splat(track, offsetof<Track>("roughVx"));
    const vy = v128.load32_splat(track, offsetof<Track>("roughVy"));
    const chase = v128.load32_splat(track, offsetof<Track>("roughChase"));
    let block = this.blocks;
    let slotsLeft = this.usedSlots;
    do {
      const leaveS = v128.load(block, LEAVE_S);
      const dx = f32x4.sub(Lanes.along(x0, vx, leaveS), v128.load(block, X));
      const dy = f32x4.sub(Lanes.along(y0, vy, leaveS), v128.load(block, Y));
      v128.store(block, f32x4.add(Lanes.meetS(dx, dy, vx, vy, chase, leaveS), this.dwellsS), DONE_S);
      block += BLOCK_BYTES;
      slotsLeft -= LANES;
    } while (slotsLeft > 0);
    // In a loop of its own, the second meeting doesn't wait for the first.
    let least = keys;
    let tags = this.firstTags;
    block = this.blocks;
    slotsLeft = this.usedSlots;
    do {
      const doneS = v128.load(block, DONE_S);
      const nextVx = v128.load(block, VX);
      const nextVy = v128.load(block, VY);
      const nextDx = Lanes.along(f32x4.sub(v128.load(block, X0), x0), f32x4.sub(nextVx, vx), doneS);
      const nextDy = Lanes.along(f32x4.sub(v128.load(block, Y0), y0), f32x4.sub(nextVy, vy), doneS);
      const sinceArrivalS = f32x4.sub(doneS, v128.load(block, ARRIVE_S));
      const delayS = Lanes.meetS(nextDx, nextDy, nextVx, nextVy, v128.load(block, CHASE), sinceArrivalS);
      v128.store(block, delayS, DELAY_S);
      least = i32x4.min_s(least, Lanes.key(f32x4.mul(delayS, v128.load(block, SLOPE)), tags));
      tags = i32x4.add(tags, this.tagStep);
      block += BLOCK_BYTES;
      slotsLeft -= LANES;
    } while (slotsLeft > 0);
    return least;
  }

  /** The key of the leg whose end the ship passes closest to, by squared distance. */
  nearest(ship: Track): i32 {
    const track = changetype<usize>(ship);
    const x0 = v128.load32_splat(track, offsetof<Track>("roughX0"));
    const y0 = v128.load32_splat(track, offsetof<Track>("roughY0"));
    const vx = v128.load32_splat(track, offsetof<Track>("roughVx"));
    const vy = v128.load32_splat(track, offsetof<Track>("roughVy"));
    let least = i32x4.splat(WORST_KEY);
    let tags = this.firstTags;
    let block = this.blocks;
    let slotsLeft = this.usedSlots;
    do {
      const timeS = v128.load(block, ARRIVE_S);
      const dx = Lanes.along(f32x4.sub(v128.load(block, X0), x0), f32x4.sub(v128.load(block, VX), vx), timeS);
      const dy = Lanes.along(f32x4.sub(v128.load(block, Y0), y0), f32x4.sub(v128.load(block, VY), vy), timeS);
      const isFree = i32x4.shr_s(timeS, 31);
      least = i32x4.min_u(least, v128.or(isFree, Lanes.key(Lanes.dot(dx, dy, dx, dy), tags)));
      tags = i32x4.add(tags, this.tagStep);
      block += BLOCK_BYTES;
      slotsLeft -= LANES;
    } while (slotsLeft > 0);
    return Lanes.least(least);
  }

  @inline
  private legIn(slot: i32): Leg {
    return this.blocks + (slot >> 2) * BLOCK_BYTES + (slot & 3) * sizeof<f32>();
  }

  @inline
  private reset(count: i32): void {
    this.usedSlots = count + 1;
    this.homeLeg = this.legIn(count);
    this.holeCount = 0;
  }

  @inline
  private empty(leg: Leg): void {
    store<f32>(leg, NEVER_S, ARRIVE_S);
    store<f32>(leg, 1, SLOPE);
  }

  @inline
  private aim(leg: Leg, to: Track): void {
    store<f32>(leg, to.roughX0, X0);
    store<f32>(leg, to.roughY0, Y0);
    store<f32>(leg, to.roughVx, VX);
    store<f32>(leg, to.roughVy, VY);
    store<f32>(leg, to.roughChase, CHASE);
    store<Track>(leg, to, TO);
  }

  @inline
  private leave(leg: Leg, from: Track, leaveS: f32): void {
    store<f32>(leg, from.roughX0 + from.roughVx * leaveS, X);
    store<f32>(leg, from.roughY0 + from.roughVy * leaveS, Y);
    store<f32>(leg, leaveS, LEAVE_S);
  }

  @inline
  private startAs(leg: Leg, other: Leg): void {
    store<f32>(leg, load<f32>(other, X), X);
    store<f32>(leg, load<f32>(other, Y), Y);
    store<f32>(leg, load<f32>(other, LEAVE_S), LEAVE_S);
    store<Leg>(leg, load<Leg>(other, LEG_BEFORE), LEG_BEFORE);
  }

  @inline
  private arrive(leg: Leg): f32 {
    const leaveS = load<f32>(leg, LEAVE_S);
    const dx = load<f32>(leg, X0) - load<f32>(leg, X) + load<f32>(leg, VX) * leaveS;
    const dy = load<f32>(leg, Y0) - load<f32>(leg, Y) + load<f32>(leg, VY) * leaveS;
    const chase = load<f32>(leg, CHASE);
    const receding = (dx * load<f32>(leg, VX) + dy * load<f32>(leg, VY)) * chase;
    const arriveS = leaveS + receding + Mathf.sqrt(receding * receding + (dx * dx + dy * dy) * chase);
    store<f32>(leg, arriveS, ARRIVE_S);
    return arriveS;
  }

  /** Seconds that the leg ends later for each second that it starts later. */
  @inline
  private carry(leg: Leg, from: Track): f32 {
    const arriveS = load<f32>(leg, ARRIVE_S);
    const flownX = load<f32>(leg, X0) + load<f32>(leg, VX) * arriveS - load<f32>(leg, X);
    const flownY = load<f32>(leg, Y0) + load<f32>(leg, VY) * arriveS - load<f32>(leg, Y);
    const legS = arriveS - load<f32>(leg, LEAVE_S);
    const closing = abs(legS - flownX * load<f32>(leg, VX) - flownY * load<f32>(leg, VY)) + TINY_S;
    return (abs(legS - flownX * from.roughVx - flownY * from.roughVy) + TINY_S) / closing;
  }
}
