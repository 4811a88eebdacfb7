import { ints } from "../arrays";
import { Lanes, VECTOR_BYTES } from "../four-lanes";
import { Track, Tracks } from "../scaled-track";
import { Label } from "./label";
import { LIST_LENGTH } from "./successors";

/** Added to a float, this rounds it to a whole number, which is then its bits less `ROUNDER_BITS`. */
const ROUNDER = 12582912.0;
const ROUNDER_BITS = 0x4b400000;
/** A bid is a score in 16 bits, and then a label's index in 16. */
const TOP_SCORE = 65000.0;
/** Four bids and the addresses of their cells. */
const GROUP_BYTES = 32;

/** A cell for each band of time and ship, which holds the best bid of any label to meet the ship then. */
export class LabelGrid {
  // V8 moves arithmetic into a loop, but leaves a load where it is. So these are kept ready as vectors.
  private readonly one: v128 = Lanes.of(1);
  private readonly rounder: v128 = Lanes.of(ROUNDER);
  private readonly lowBytes: v128 = i16x8.splat(255);
  private readonly sevens: v128 = i8x16.splat(7);
  private readonly sixteens: v128 = i8x16.splat(16);
  private readonly powersOfTwo: v128 = i64x2.splat(0x8040201008040201);
  private readonly rowSizes: v128;
  private readonly rowZero: v128;
  private readonly bandsPerS: v128;
  private readonly lastBand: v128;
  private firstBand: v128 = i32x4.splat(0);
  private bandAtZero: v128 = i32x4.splat(0);
  private scoreAtZero: v128 = i32x4.splat(0);
  private scorePerReward: v128 = i32x4.splat(0);
  private scorePerS: v128 = i32x4.splat(0);

  private readonly cells: usize;
  private readonly rowBytes: i32;
  /** Each ship's place and velocity as a vector, and one more for a list's filler. */
  private readonly motions: usize;
  private readonly pending: usize;
  private pendingEnd: usize;

  constructor(
    tracks: Tracks,
    bandCount: i32,
    private readonly horizonS: f64,
  ) {
    const rowBytes = (tracks.length + 1) * sizeof<u32>();
    const cells = changetype<usize>(ints((bandCount + 1) * (tracks.length + 1)));
    const motions = changetype<usize>(ints(rowBytes));
    for (let ship = 0; ship < tracks.length; ship++)
      v128.store(motions + ship * VECTOR_BYTES, v128.load(changetype<usize>(tracks[ship]), offsetof<Track>("roughX0")));
    const pending = heap.alloc(tracks.length * LIST_LENGTH * (GROUP_BYTES / 4));
    this.rowBytes = rowBytes;
    this.cells = cells;
    this.motions = motions;
    this.pending = pending;
    this.pendingEnd = pending;
    this.rowSizes = i32x4.splat(rowBytes);
    this.rowZero = i32x4.splat(i32(cells) - ROUNDER_BITS * i32(rowBytes));
    this.bandsPerS = Lanes.of(f64(bandCount - 1) / horizonS);
    // What comes too late goes into a row that is never read.
    this.lastBand = i32x4.splat(ROUNDER_BITS + bandCount);
  }

  /** Bids will go by reward less the price of time. `shift`, from 0 to 1, moves the edges of the bands. */
  begin(pricePerS: f64, mostReward: f64, shift: f64): void {
    const scale = TOP_SCORE / (pricePerS * this.horizonS + mostReward);
    this.scorePerReward = Lanes.of(scale);
    this.scorePerS = Lanes.of(-scale * pricePerS);
    this.scoreAtZero = Lanes.of(ROUNDER + scale * pricePerS * this.horizonS);
    this.bandAtZero = Lanes.of(shift - 0.5);
    this.firstBand = i32x4.splat(ROUNDER_BITS);
  }

  /** The address of a band's cells. Each is 0, or has the best label's index in its low half. */
  @inline
  row(band: i32): usize {
    return this.cells + band * this.rowBytes;
  }

  /** Empties a band. Later bids go into later bands, however soon they meet their ships. */
  close(band: i32): void {
    memory.fill(this.row(band), 0, this.rowBytes);
    this.firstBand = i32x4.splat(ROUNDER_BITS + band + 1);
  }

  /** Has a label bid for each listed ship that it hasn't visited. As many labels as ships may bid before `award`. */
  bid(label: Label, index: i32, list: usize): void {
    const firstHalf = v128.and(v128.load(list), this.lowBytes);
    const bits = i8x16.narrow_i16x8_u(firstHalf, v128.and(v128.load(list, VECTOR_BYTES), this.lowBytes));
    const bytes = i8x16.shr_u(bits, 3);
    const highBytes = i8x16.sub(bytes, this.sixteens);
    const seen = v128.or(i8x16.swizzle(label.seenLow, bytes), i8x16.swizzle(label.seenHigh, highBytes));
    const masks = i8x16.swizzle(this.powersOfTwo, v128.and(bits, this.sevens));
    const areNew = i8x16.eq(v128.and(seen, masks), i8x16.splat(0));
    const low = i16x8.extend_low_i8x16_s(areNew);
    const high = i16x8.extend_high_i8x16_s(areNew);
    const x = f32x4.splat(label.x);
    const y = f32x4.splat(label.y);
    const leaveS = Lanes.of(label.leaveS);
    const score = Lanes.along(this.scoreAtZero, this.scorePerReward, f32x4.splat(label.reward));
    const from = i32x4.splat(index);
    const to = this.pendingEnd;
    this.bidFour(list, to, x, y, leaveS, score, from, i32x4.extend_low_i16x8_s(low));
    this.bidFour(list + 8, to + GROUP_BYTES, x, y, leaveS, score, from, i32x4.extend_high_i16x8_s(low));
    this.bidFour(list + 16, to + 2 * GROUP_BYTES, x, y, leaveS, score, from, i32x4.extend_low_i16x8_s(high));
    this.bidFour(list + 24, to + 3 * GROUP_BYTES, x, y, leaveS, score, from, i32x4.extend_high_i16x8_s(high));
    this.pendingEnd = to + 4 * GROUP_BYTES;
  }

  /** Enters the bids. This is a pass of its own, so that no bid waits for the address of the one before. */
  award(): void {
    for (let group = this.pending, end = this.pendingEnd; group < end; group += GROUP_BYTES) {
      const first = load<usize>(group, 16);
      const second = load<usize>(group, 20);
      const third = load<usize>(group, 24);
      const fourth = load<usize>(group, 28);
      const half = v128.load32_lane(second, v128.load32_zero(first), 1);
      const best = i32x4.max_u(v128.load32_lane(fourth, v128.load32_lane(third, half, 2), 3), v128.load(group));
      v128.store32_lane(first, best, 0);
      v128.store32_lane(second, best, 1);
      v128.store32_lane(third, best, 2);
      v128.store32_lane(fourth, best, 3);
    }
    this.pendingEnd = this.pending;
  }

  @inline
  private bidFour(ships: usize, to: usize, x: v128, y: v128, leaveS: v128, score: v128, from: v128, isNew: v128): void {
    const first = v128.load(this.motions + i32(load<u16>(ships)) * VECTOR_BYTES);
    const second = v128.load(this.motions + i32(load<u16>(ships, 2)) * VECTOR_BYTES);
    const third = v128.load(this.motions + i32(load<u16>(ships, 4)) * VECTOR_BYTES);
    const fourth = v128.load(this.motions + i32(load<u16>(ships, 6)) * VECTOR_BYTES);
    const places = f32x4.shuffle(first, second, 0, 4, 1, 5);
    const morePlaces = f32x4.shuffle(third, fourth, 0, 4, 1, 5);
    const velocities = f32x4.shuffle(first, second, 2, 6, 3, 7);
    const moreVelocities = f32x4.shuffle(third, fourth, 2, 6, 3, 7);
    const vx = f64x2.shuffle(velocities, moreVelocities, 0, 2);
    const vy = f64x2.shuffle(velocities, moreVelocities, 1, 3);
    const dx = f32x4.sub(Lanes.along(f64x2.shuffle(places, morePlaces, 0, 2), vx, leaveS), x);
    const dy = f32x4.sub(Lanes.along(f64x2.shuffle(places, morePlaces, 1, 3), vy, leaveS), y);
    const meetS = Lanes.meetS(dx, dy, vx, vy, Lanes.chase(vx, vy, this.one), leaveS);
    const rounded = f32x4.add(Lanes.along(this.bandAtZero, this.bandsPerS, meetS), this.rounder);
    const bands = i32x4.min_s(this.lastBand, i32x4.max_s(this.firstBand, rounded));
    const columns = i32x4.add(this.rowZero, i32x4.shl(v128.load16x4_u(ships), 2));
    const bid = v128.or(i32x4.shl(Lanes.along(score, this.scorePerS, meetS), 16), from);
    v128.store(to, v128.and(bid, isNew));
    v128.store(to, i32x4.add(columns, i32x4.mul(bands, this.rowSizes)), VECTOR_BYTES);
  }
}
