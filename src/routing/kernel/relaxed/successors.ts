import { Floats, Ints, ints } from "../arrays";
import { Stops } from "../chain";
import { LANES, Lanes, TAG_MASK, VECTOR_BYTES, WORST_KEY } from "../four-lanes";
import { Tracks } from "../scaled-track";
import { Random } from "../seeded-generator";

/** A list is this many ships, as 16-bit numbers. One that is short of ships is filled with the number of ships. */
export const LIST_LENGTH = 16;
export const LIST_BYTES = 2 * LIST_LENGTH;
/** The time until the horizon is divided into these. */
const SPANS = 12;

// Where each field lies in a block, which describes four ships.
const X0 = 0;
const Y0 = 16;
const VX = 32;
const VY = 48;
const CHASE = 64;
const REACH_BY_S = 80;
const HANDICAP_S = 96;
const SHIP = 112;
const BLOCK_BYTES = 128;

/** For each ship and span of time, the ships that pay best to fly on to. A list is made when it is first wanted. */
export class Successors {
  private readonly lists: usize;
  private readonly isListed: StaticArray<bool>;
  private readonly blocks: usize;
  private blockCount: i32 = 0;
  private readonly order: Ints;
  private readonly spansPerS: f64;

  constructor(
    private readonly ships: Stops,
    private readonly tracks: Tracks,
    horizonS: f64,
    private readonly random: Random,
  ) {
    this.lists = heap.alloc(ships.length * SPANS * LIST_BYTES);
    this.isListed = new StaticArray<bool>(ships.length * SPANS);
    this.blocks = heap.alloc((ships.length / LANES + 1) * BLOCK_BYTES);
    this.order = ints(ships.length);
    this.spansPerS = SPANS / horizonS;
  }

  /** Forgets the lists. New ones will weigh these rewards against this price of time. */
  renew(rewards: Floats, pricePerS: f64): void {
    const order = this.order;
    let count = 0;
    let mostReward = 0.0;
    for (let ship = 0; ship < rewards.length; ship++) {
      if (!(rewards[ship] > 0)) continue;
      mostReward = max(mostReward, rewards[ship]);
      // Each lane keeps its own best four, so a shuffle varies which good ships crowd each other out.
      const place = this.random.below(count + 1);
      order[count++] = order[place];
      order[place] = ship;
    }
    this.isListed.fill(false);
    this.blockCount = (count + LANES - 1) / LANES;
    memory.fill(this.blocks, 0, this.blockCount * BLOCK_BYTES);
    for (let index = 0; index < count; index++) {
      const ship = order[index];
      const track = this.tracks[ship];
      const lane = this.blocks + (index / LANES) * BLOCK_BYTES + (index % LANES) * sizeof<f32>();
      store<f32>(lane, track.roughX0, X0);
      store<f32>(lane, track.roughY0, Y0);
      store<f32>(lane, track.roughVx, VX);
      store<f32>(lane, track.roughVy, VY);
      store<f32>(lane, track.roughChase, CHASE);
      store<f32>(lane, f32(this.ships[ship].reachByS + 0.5 / this.spansPerS), REACH_BY_S);
      store<f32>(lane, f32((mostReward - rewards[ship]) / pricePerS), HANDICAP_S);
      store<i32>(lane, ship, SHIP);
    }
  }

  /** The address of the list. */
  @inline
  after(ship: i32, leaveS: f64): usize {
    const span = min(SPANS - 1, i32(leaveS * this.spansPerS));
    const index = span * this.ships.length + ship;
    const list = this.lists + index * LIST_BYTES;
    if (!this.isListed[index]) {
      this.rank(ship, (f64(span) + 0.5) / this.spansPerS, list);
      this.isListed[index] = true;
    }
    return list;
  }

  private rank(ship: i32, timeS: f64, list: usize): void {
    const from = this.tracks[ship];
    const x = Lanes.of(from.x0 + from.vx * timeS);
    const y = Lanes.of(from.y0 + from.vy * timeS);
    const leaveS = Lanes.of(timeS);
    const itself = i32x4.splat(ship);
    let first = i32x4.splat(WORST_KEY | this.ships.length);
    let second = first;
    let third = first;
    let fourth = first;
    for (let block = this.blocks, left = this.blockCount; left > 0; block += BLOCK_BYTES, left--) {
      const vx = v128.load(block, VX);
      const vy = v128.load(block, VY);
      const dx = f32x4.sub(Lanes.along(v128.load(block, X0), vx, leaveS), x);
      const dy = f32x4.sub(Lanes.along(v128.load(block, Y0), vy, leaveS), y);
      const meetS = Lanes.meetS(dx, dy, vx, vy, v128.load(block, CHASE), leaveS);
      const ships = v128.load(block, SHIP);
      const isOut = v128.or(f32x4.gt(meetS, v128.load(block, REACH_BY_S)), i32x4.eq(ships, itself));
      const key = v128.or(Lanes.key(f32x4.add(meetS, v128.load(block, HANDICAP_S)), ships), isOut);
      fourth = i32x4.min_u(fourth, i32x4.max_u(third, key));
      third = i32x4.min_u(third, i32x4.max_u(second, key));
      second = i32x4.min_u(second, i32x4.max_u(first, key));
      first = i32x4.min_u(first, key);
    }
    const tags = i32x4.splat(TAG_MASK);
    v128.store(list, i16x8.narrow_i32x4_u(v128.and(first, tags), v128.and(second, tags)));
    v128.store(list, i16x8.narrow_i32x4_u(v128.and(third, tags), v128.and(fourth, tags)), VECTOR_BYTES);
  }
}
