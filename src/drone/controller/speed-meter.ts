import { bearingDeg, distanceM, magnitude, subtract, type Vector } from "../../foundation/geo/vector.js";

/** Two spans in a row must agree, or the aircraft is still speeding up or turning. */
const SPAN_MS = 5000;
const STEADY_SHARE = 0.05;
const LEVEL_M = 3;
/** Nearer to its point than this, the aircraft may be braking. */
const BRAKING = { m: 100, s: 8 };
const ON_COURSE_COSINE = 0.9;
const LEAST_MPS = 1;
const LEAST_SAMPLES = 3;
const AT_LIMIT_SHARE = 0.95;

export interface Cruise {
  timeMs: number;
  position: Vector;
  heightM?: number;
  /** Where it is being sent at full speed. */
  goal: Vector;
  /** The velocity of the air, as the pilot takes it to be. */
  wind: Vector;
  /** The autopilot's limit over the ground. */
  topSpeedMps?: number;
}

/**
 * The airspeed that an aircraft holds on its legs. It keeps the latest for each quarter of the compass and gives the
 * lowest, since a wind that nobody has measured looks like a slower aircraft one way and a faster one the other.
 */
export class SpeedMeter {
  private samples: Cruise[] = [];
  private readonly byQuarter = new Map<number, { speedMps: number; atMs: number }>();

  /** Of those measured since then. Infinity if there are none. */
  lowestMps(sinceMs: number): number {
    return Math.min(
      ...[...this.byQuarter.values()].map(({ speedMps, atMs }) => (atMs < sinceMs ? Infinity : speedMps)),
    );
  }

  /** Undefined whenever the aircraft is not being sent anywhere. */
  take(now: Cruise | undefined): void {
    const last = this.samples.at(-1);
    if (!now) this.samples = [];
    // Telemetry may come less often than it is read.
    if (!now || (last && distanceM(last.position, now.position) === 0)) return;
    const first = this.samples[0] ?? now;
    this.samples.push(now);
    if (now.timeMs - first.timeMs < 2 * SPAN_MS) return;
    const split = this.samples.findIndex(({ timeMs }) => timeMs >= now.timeMs - SPAN_MS);
    const [earlier, later] = [this.samples.slice(0, split), this.samples.slice(split)];
    const overGround = velocityOf(this.samples);
    const sampled = Math.min(earlier.length, later.length) >= LEAST_SAMPLES;
    const steady = sampled && isSteady(velocityOf(earlier), velocityOf(later));
    if (steady && this.samples.every((sample) => isCruising(sample, overGround, now))) this.note(overGround, now);
    this.samples = later;
  }

  private note(overGround: Vector, { wind, timeMs, topSpeedMps = Infinity }: Cruise): void {
    const quarter = Math.floor(bearingDeg(overGround) / 90);
    const airMps = magnitude(subtract(overGround, wind));
    // At its limit over the ground, it shows nothing of what it could do through the air.
    if (magnitude(overGround) > AT_LIMIT_SHARE * topSpeedMps) this.byQuarter.delete(quarter);
    else this.byQuarter.set(quarter, { speedMps: Math.max(LEAST_MPS, airMps), atMs: timeMs });
  }
}

function isSteady(earlier: Vector, later: Vector): boolean {
  return magnitude(later) >= LEAST_MPS && distanceM(earlier, later) <= STEADY_SHARE * magnitude(later);
}

function isCruising({ position, goal, heightM = 0 }: Cruise, velocity: Vector, latest: Cruise): boolean {
  const way = subtract(goal, position);
  const [wayM, speedMps] = [magnitude(way), magnitude(velocity)];
  const onCourse = way.x * velocity.x + way.y * velocity.y > ON_COURSE_COSINE * wayM * speedMps;
  return onCourse && wayM > BRAKING.m + BRAKING.s * speedMps && Math.abs(heightM - (latest.heightM ?? 0)) <= LEVEL_M;
}

/** By least squares, since each position is of uncertain age. */
function velocityOf(samples: readonly Cruise[]): Vector {
  const meanMs = samples.reduce((sum, { timeMs }) => sum + timeMs, 0) / samples.length;
  let [x, y, squares] = [0, 0, 0];
  for (const { timeMs, position } of samples) {
    const offsetS = (timeMs - meanMs) / 1000;
    [x, y, squares] = [x + offsetS * position.x, y + offsetS * position.y, squares + offsetS ** 2];
  }
  return { x: x / squares, y: y / squares };
}
