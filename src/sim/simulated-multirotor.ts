import type { Guidance } from "../drone/pilot/types.js";
import { advance, atMost, magnitude, subtract, type Vector, ZERO } from "../foundation/geo/vector.js";
import type { Handling } from "../station/planning/overheads.js";
import { type Airframe, type FlightRecord, SimulatedAircraft } from "./simulated-aircraft.js";

const STEP_S = 0.5;
/** An autopilot plans its braking with part of the acceleration that it has, and closes the last metres gently. */
const BRAKING_SHARE = 0.6;
const GENTLE_M = 7;
/** Any faster, and a step would overshoot. */
const MOST_CLOSING_PER_S = 0.8 / STEP_S;
/** The descent starts this near the landing place. */
const OVER_HOME_M = 3;

/** A mass that is steered as an autopilot would: it takes time to leave the ground, climb, turn, stop and land. */
export class SimulatedMultirotor extends SimulatedAircraft {
  private velocity: Vector = ZERO;
  /** The flight whose first climb is over. */
  private climbed?: FlightRecord;
  private touchdownS = 0;

  constructor(
    private readonly handling: Airframe & Handling,
    timeMs: number,
  ) {
    super(handling, timeMs);
  }

  /** It is in the air, and rising straight up to its first height. */
  get takingOff(): boolean {
    return this.airborne && this.climbed !== this.flight;
  }

  protected override liftOff(): void {
    this.heightM = 0;
  }

  protected override fly(flight: FlightRecord, guidance: Guidance, untilMs: number): void {
    const { takeOffS, landingS } = this.handling;
    const endMs = Math.min(untilMs, this.timeMs + STEP_S * 1000);
    const spanS = (endMs - this.timeMs) / 1000;
    const goal = guidance.kind === "idle" ? { at: this.position, velocity: ZERO, heightM: this.heightM } : guidance;
    const gap = subtract(goal.at, this.position);
    if (guidance.kind === "land" && magnitude(gap) < OVER_HOME_M) {
      this.move(gap, ZERO, spanS);
      this.climbTo(0, spanS);
      if (this.heightM === 0) this.touchdownS += spanS;
    } else if (this.takingOff && guidance.kind === "fly") {
      if (endMs > flight.launchMs + takeOffS * 1000) this.climbTo(goal.heightM, spanS);
      if (this.heightM === goal.heightM) this.climbed = flight;
    } else {
      this.move(gap, goal.velocity, spanS);
      if (guidance.kind === "fly") this.climbTo(goal.heightM, spanS);
    }
    this.spend(flight, spanS, endMs);
    if (this.touchdownS <= landingS) return;
    [this.touchdownS, this.velocity] = [0, ZERO];
    this.touchDown(flight);
  }

  private move(gap: Vector, pace: Vector, spanS: number): void {
    const { speedMps, accelerationMps2 } = this.handling;
    const gapM = magnitude(gap);
    const perS = Math.min(MOST_CLOSING_PER_S, Math.sqrt(accelerationMps2 / GENTLE_M));
    const closingMps = Math.min(perS * gapM, Math.sqrt(2 * BRAKING_SHARE * accelerationMps2 * gapM));
    const keepingPace = atMost(subtract(pace, this.wind), speedMps);
    const direction = gapM > 0 ? advance(ZERO, gap, 1 / gapM) : ZERO;
    // What is left of the airspeed goes into closing, along a straight line as the goal sees it.
    const along = keepingPace.x * direction.x + keepingPace.y * direction.y;
    const spareMps = Math.sqrt(Math.max(0, along ** 2 + speedMps ** 2 - magnitude(keepingPace) ** 2)) - along;
    const wanted = advance(advance(this.wind, keepingPace, 1), direction, Math.min(closingMps, spareMps));
    const change = atMost(subtract(wanted, this.velocity), accelerationMps2 * spanS);
    this.position = advance(this.position, advance(this.velocity, change, 0.5), spanS);
    this.velocity = advance(this.velocity, change, 1);
  }

  private climbTo(heightM: number, spanS: number): void {
    const { climbMps, descentMps } = this.handling;
    this.heightM = Math.min(this.heightM + climbMps * spanS, Math.max(this.heightM - descentMps * spanS, heightM));
  }
}
