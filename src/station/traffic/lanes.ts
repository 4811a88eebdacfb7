import { magnitude, type Vector } from "../../foundation/geo/vector.js";

/** Lanes are sampled, and forecasts made, at this interval. */
export const STEP_S = 30;

/** About 1,100 hours of sailing, in 3 MB. The oldest is overwritten. */
const CAPACITY = 2 ** 17;
const CELL_M = 1200;
/** About the last twenty passages. Searching these is most of the cost of a forecast. */
const SAMPLES_PER_CELL = 96;
export const MOVING_MPS = 0.75;

// How far an earlier ship may differ before its weight falls by a factor of e.
const ABEAM_M = 250;
const COURSE_RAD = 0.25;
const SPEED_SHARE = 0.4;
const GREATEST_DIFFERENCE = 6;
/** A ferry follows its own last crossing more closely than anyone else's. */
const OWN_WAKE_WEIGHT = 3;
const MOST_PRECEDENTS = 4;

/** A place in an earlier ship's wake, part of the way from one sample to the next. */
export interface Precedent {
  sample: number;
  fraction: number;
  weight: number;
  /** The present ship's speed over the earlier one's. */
  pace: number;
}

/** The paths that ships have sailed, searchable by place and course. */
export class Lanes {
  private readonly x = new Float32Array(CAPACITY);
  private readonly y = new Float32Array(CAPACITY);
  private readonly vx = new Float32Array(CAPACITY);
  private readonly vy = new Float32Array(CAPACITY);
  private readonly mmsi = new Int32Array(CAPACITY);
  /** The same ship's next sample, or -1. It is newer, so it is never overwritten first. */
  private readonly next = new Int32Array(CAPACITY);
  /** The samples of moving ships in each square, oldest first. */
  private readonly cells = new Map<number, number[]>();
  private nextSlot = 0;

  /** Adds the sample that follows `previous` in a ship's wake, where -1 starts one. Gives the next `previous`. */
  extend(previous: number, mmsi: number, { position, velocity }: { position: Vector; velocity: Vector }): number {
    const sample = this.add(mmsi, position, velocity);
    if (this.mmsi[previous] === mmsi) this.next[previous] = sample;
    return sample;
  }

  /** The few earlier passages most like that of a ship at this place with this velocity. */
  precedents(mmsi: number, at: Vector, velocity: Vector): Precedent[] {
    const found: Precedent[] = [];
    if (magnitude(velocity) < MOVING_MPS) return found;
    for (let corner = 0; corner < 4; corner++) {
      const key = cellKey(at.x + ((corner & 1) - 0.5) * CELL_M, at.y + ((corner >> 1) - 0.5) * CELL_M);
      const cell = this.cells.get(key);
      if (!cell) continue;
      for (const sample of cell) {
        const fraction = this.abeamAt(sample, at);
        const precedent = fraction >= 0 && fraction < 1 && this.compare(sample, fraction, at, velocity);
        if (!precedent) continue;
        if (this.mmsi[sample] === mmsi) precedent.weight *= OWN_WAKE_WEIGHT;
        found.push(precedent);
      }
    }
    return found.length > 1 ? found.sort((a, b) => b.weight - a.weight).slice(0, MOST_PRECEDENTS) : found;
  }

  /** Moves a precedent on by some steps of the present ship. False once its wake has run out. */
  follow(precedent: Precedent, steps: number): boolean {
    for (precedent.fraction += precedent.pace * steps; precedent.fraction >= 1; precedent.fraction--) {
      const next = this.next[precedent.sample];
      if (this.next[next] < 0) return false;
      precedent.sample = next;
    }
    return true;
  }

  /** The earlier ship's velocity there, at the present ship's pace. */
  velocityOf({ sample, fraction, pace }: Precedent): Vector {
    const { vx, vy } = this;
    const next = this.next[sample];
    return {
      x: pace * (vx[sample] + fraction * (vx[next] - vx[sample])),
      y: pace * (vy[sample] + fraction * (vy[next] - vy[sample])),
    };
  }

  /** How far from a sample to the next the ship came abeam of a place. NaN if its wake ends there. */
  private abeamAt(sample: number, at: Vector): number {
    const { x, y } = this;
    const next = this.next[sample];
    if (next < 0 || this.next[next] < 0) return Number.NaN;
    const stepX = x[next] - x[sample];
    const stepY = y[next] - y[sample];
    return ((at.x - x[sample]) * stepX + (at.y - y[sample]) * stepY) / (stepX * stepX + stepY * stepY);
  }

  private compare(sample: number, fraction: number, at: Vector, velocity: Vector): Precedent | null {
    const { x, y, vx, vy } = this;
    const next = this.next[sample];
    const earlierX = vx[sample] + fraction * (vx[next] - vx[sample]);
    const earlierY = vy[sample] + fraction * (vy[next] - vy[sample]);
    const earlierMps = Math.sqrt(earlierX * earlierX + earlierY * earlierY);
    const speedMps = magnitude(velocity);
    const cosine = (earlierX * velocity.x + earlierY * velocity.y) / (earlierMps * speedMps);
    const abeamX = x[sample] + fraction * (x[next] - x[sample]) - at.x;
    const abeamY = y[sample] + fraction * (y[next] - y[sample]) - at.y;
    const difference =
      (abeamX * abeamX + abeamY * abeamY) / ABEAM_M ** 2 +
      (2 - 2 * cosine) / COURSE_RAD ** 2 +
      ((2 * (earlierMps - speedMps)) / (earlierMps + speedMps) / SPEED_SHARE) ** 2;
    if (!(difference <= GREATEST_DIFFERENCE)) return null;
    return { sample, fraction, weight: Math.exp(-difference), pace: speedMps / earlierMps };
  }

  private add(mmsi: number, position: Vector, velocity: Vector): number {
    const sample = this.nextSlot;
    this.nextSlot = (sample + 1) % CAPACITY;
    this.unlist(sample);
    this.x[sample] = position.x;
    this.y[sample] = position.y;
    this.vx[sample] = velocity.x;
    this.vy[sample] = velocity.y;
    this.mmsi[sample] = mmsi;
    this.next[sample] = -1;
    if (magnitude(velocity) >= MOVING_MPS) {
      const key = cellKey(this.x[sample], this.y[sample]);
      const cell = this.cells.get(key);
      if (!cell) this.cells.set(key, [sample]);
      else if (cell.push(sample) > SAMPLES_PER_CELL) cell.shift();
    }
    return sample;
  }

  private unlist(oldest: number): void {
    const key = cellKey(this.x[oldest], this.y[oldest]);
    const cell = this.cells.get(key);
    if (cell?.[0] !== oldest) return;
    cell.shift();
    if (cell.length === 0) this.cells.delete(key);
  }
}

function cellKey(x: number, y: number): number {
  return Math.floor(x / CELL_M) * 2 ** 15 + Math.floor(y / CELL_M);
}
