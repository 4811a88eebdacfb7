import { Stop } from "./chain";

/**
 * How a ship or a base moves, for drones of one speed that is well above its own. Distances are in seconds of their
 * flight, and from a point nearby. So a meeting needs no branch and no division, and single precision will do for a guess.
 */
export class Track {
  readonly x0: f64;
  readonly y0: f64;
  readonly vx: f64;
  readonly vy: f64;
  /** 1 ÷ (1 − its speed²) */
  readonly chase: f64;
  // The same in single precision. The first four are read as one vector.
  readonly roughX0: f32;
  readonly roughY0: f32;
  readonly roughVx: f32;
  readonly roughVy: f32;
  readonly roughChase: f32;
  readonly ship: i32;

  constructor(stop: Stop, origin: Stop, speedSquared: f64) {
    const speed = Math.sqrt(speedSquared);
    this.x0 = (stop.x0 - origin.x0) / speed;
    this.y0 = (stop.y0 - origin.y0) / speed;
    this.vx = stop.vx / speed;
    this.vy = stop.vy / speed;
    this.chase = 1 / (1 - this.vx * this.vx - this.vy * this.vy);
    this.roughX0 = f32(this.x0);
    this.roughY0 = f32(this.y0);
    this.roughVx = f32(this.vx);
    this.roughVy = f32(this.vy);
    this.roughChase = f32(this.chase);
    this.ship = stop.ship;
  }

  /** When a drone that leaves another track at `leaveS` gets here, as in ../model/meeting.ts. */
  @inline
  meetS(from: Track, leaveS: f64): f64 {
    const dx = this.x0 - from.x0 + (this.vx - from.vx) * leaveS;
    const dy = this.y0 - from.y0 + (this.vy - from.vy) * leaveS;
    const receding = dx * (this.vx * this.chase) + dy * (this.vy * this.chase);
    return leaveS + receding + Math.sqrt(receding * receding + (dx * dx + dy * dy) * this.chase);
  }
}

export type Tracks = StaticArray<Track>;

export function tracksOf(stops: StaticArray<Stop>, origin: Stop, speedSquared: f64): Tracks {
  const tracks = new StaticArray<Track>(stops.length);
  for (let index = 0; index < stops.length; index++) tracks[index] = new Track(stops[index], origin, speedSquared);
  return tracks;
}
