import { interceptS } from "../drone/pilot/intercept.js";
import type { Guidance, MovingPoint, Situation } from "../drone/pilot/types.js";
import { advance, distanceM, magnitude, subtract, type Vector, ZERO } from "../foundation/geo/vector.js";

/** Nearer than this the aircraft is at its point, whatever rounding says. */
const THERE_M = 0.01;
/** A flat battery brings the aircraft down, but not for a rounding error. */
const FLAT_BATTERY_S = -0.5;

export interface Airframe {
  speedMps: number;
  enduranceS: number;
  turnaroundS: number;
}

export interface FlightRecord {
  launchMs: number;
  /** Missing while it is in the air. */
  landMs?: number;
  /** The battery ran out, and the aircraft came down where it was. */
  ditched?: true;
}

/**
 * A point that flies at its airspeed, on a plane whose origin is its base. It turns, climbs and lands in
 * no time, and its battery runs down a second for each second in the air.
 */
export class SimulatedAircraft {
  position: Vector = ZERO;
  heightM = 0;
  /** The velocity of the air. */
  wind: Vector = ZERO;
  /** The flight under way, or else the last one. */
  flight?: FlightRecord;
  private leftS: number;
  private readyMs = Number.NEGATIVE_INFINITY;

  constructor(
    private readonly airframe: Airframe,
    public timeMs: number,
  ) {
    this.leftS = airframe.enduranceS;
  }

  get airborne(): boolean {
    return this.flight !== undefined && this.flight.landMs === undefined;
  }

  get situation(): Situation {
    const { position, heightM, airborne, wind } = this;
    const readyInS = Math.max(0, this.readyMs - this.timeMs) / 1000;
    const working = readyInS > 0 ? "servicing" : "ready";
    const condition = this.flight?.ditched ? "fault" : working;
    return { position, heightM, airborne, enduranceS: this.leftS, condition, readyInS, wind };
  }

  /**
   * Follows the guidance, whose point is given as of `timeMs`, until `untilMs`. It stops sooner when it
   * takes off, reaches the point or becomes ready, so that its pilot loses no time.
   */
  run(guidance: Guidance, untilMs: number): void {
    if (this.flight && this.airborne) {
      this.fly(this.flight, guidance, untilMs);
    } else if (this.timeMs < this.readyMs) {
      this.timeMs = Math.min(untilMs, this.readyMs);
      if (this.timeMs === this.readyMs) this.leftS = this.airframe.enduranceS;
    } else if (guidance.kind === "fly" && !this.flight?.ditched) {
      this.flight = { launchMs: this.timeMs };
      this.liftOff(guidance.heightM);
    } else {
      this.timeMs = untilMs;
    }
  }

  protected liftOff(heightM: number): void {
    this.heightM = heightM;
  }

  protected fly(flight: FlightRecord, guidance: Guidance, untilMs: number): void {
    const target = guidance.kind === "idle" ? { at: this.position, velocity: ZERO } : guidance;
    const there = distanceM(this.position, target.at) < THERE_M;
    if (there && guidance.kind === "land") {
      this.touchDown(flight);
      return;
    }
    if (guidance.kind === "fly") this.heightM = guidance.heightM;
    const { speedMps } = this.airframe;
    const reachS = there ? Number.POSITIVE_INFINITY : interceptS(this.position, target, { speedMps, wind: this.wind });
    const endMs = Math.min(untilMs, this.timeMs + reachS * 1000);
    const spanS = endMs < untilMs ? reachS : (untilMs - this.timeMs) / 1000;
    this.position = advance(this.position, this.groundVelocity(target, there, reachS), spanS);
    this.spend(flight, spanS, endMs);
  }

  protected touchDown(flight: FlightRecord): void {
    flight.landMs = this.timeMs;
    this.heightM = 0;
    this.readyMs = this.timeMs + this.airframe.turnaroundS * 1000;
    if (this.readyMs === this.timeMs) this.leftS = this.airframe.enduranceS;
  }

  protected spend(flight: FlightRecord, spanS: number, endMs: number): void {
    this.leftS -= spanS;
    this.timeMs = endMs;
    if (this.leftS < FLAT_BATTERY_S) Object.assign(flight, { landMs: endMs, ditched: true });
  }

  private groundVelocity({ at, velocity }: MovingPoint, there: boolean, reachS: number): Vector {
    const gap = subtract(at, this.position);
    if (Number.isFinite(reachS)) return advance(velocity, gap, 1 / reachS);
    // It keeps pace with the point if it can; otherwise it heads for it at full speed and drifts.
    const heading = there ? subtract(velocity, this.wind) : gap;
    const scale = this.airframe.speedMps / magnitude(heading);
    return there && scale >= 1 ? velocity : advance(this.wind, heading, scale);
  }
}
