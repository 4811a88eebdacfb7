import { Track } from "../scaled-track";

/** The first part of a route, up to when it leaves a ship. */
@unmanaged
export class Label {
  // A bit for each ship that it has visited. Past 256 ships some share a bit, so a few routes are never found.
  seenLow: v128;
  seenHigh: v128;
  leaveS: f64;
  // Where it then is.
  x: f32;
  y: f32;
  reward: f32;
  track: Track;
  /** The index of the label that it extends. The start's is 0. */
  before: i32;
  count: i32;

  @inline
  score(pricePerS: f64): f64 {
    return this.reward - pricePerS * this.leaveS;
  }

  @inline
  leave(track: Track, leaveS: f64): void {
    this.track = track;
    this.leaveS = leaveS;
    this.x = f32(track.x0 + track.vx * leaveS);
    this.y = f32(track.y0 + track.vy * leaveS);
  }

  /** Takes over the visits of another label, and adds one. */
  @inline
  extend(other: Label, ship: i32, reward: f64): void {
    this.seenLow = other.seenLow;
    this.seenHigh = other.seenHigh;
    const word = (ship >> 3) & 28;
    store<u32>(changetype<usize>(this) + word, load<u32>(changetype<usize>(other) + word) | (1 << ship));
    this.reward = other.reward + f32(reward);
    this.count = other.count + 1;
  }
}
