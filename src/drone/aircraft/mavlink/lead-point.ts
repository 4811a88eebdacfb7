import { advance, atMost, magnitude, subtract, type Vector, ZERO } from "../../../foundation/geo/vector.js";
import type { Handling } from "./setup.js";

/** Braking is planned more gently than it may be flown, which leaves room for the autopilot's lag. */
const BRAKING_SHARE = 0.7;
/** The last metres of a gap are closed at this rate. */
const CLOSING_PER_S = 1;
const VERTICAL_MPS2 = 1;
/** How far the point may get ahead of an aircraft that can't keep up. */
const LEASH = { m: 8, mps: 4, heightM: 4 };

export interface Motion {
  at: Vector;
  velocity: Vector;
  heightM: number;
}

/**
 * The point that the autopilot is told to hold. It moves to the goal as an aircraft can, and then with it. PX4 smooths
 * nothing that it is streamed, and ArduPilot limits no speed.
 */
export class LeadPoint implements Motion {
  at: Vector;
  velocity: Vector;
  heightM: number;
  climbMps = 0;

  constructor(aircraft: Motion) {
    [this.at, this.velocity, this.heightM] = [aircraft.at, aircraft.velocity, aircraft.heightM];
  }

  /** `goal` and `aircraft` are as they are at the end of the step. */
  step(stepS: number, goal: Motion, speedMps: number, aircraft: Motion, handling: Handling): void {
    const coasted = advance(this.at, this.velocity, stepS);
    this.at = advance(aircraft.at, atMost(subtract(coasted, aircraft.at), LEASH.m), 1);
    const wanted = closingVelocity(subtract(goal.at, this.at), goal.velocity, speedMps, handling.accelerationMps2);
    const turned = advance(
      this.velocity,
      atMost(subtract(wanted, this.velocity), handling.accelerationMps2 * stepS),
      1,
    );
    this.velocity = advance(aircraft.velocity, atMost(subtract(turned, aircraft.velocity), LEASH.mps), 1);

    const aheadM = this.heightM + this.climbMps * stepS - aircraft.heightM;
    this.heightM = aircraft.heightM + within(aheadM, LEASH.heightM);
    const riseM = goal.heightM - this.heightM;
    const limitMps = riseM > 0 ? handling.climbMps : handling.descentMps;
    const wantedMps = Math.sign(riseM) * Math.min(limitMps, closingMps(Math.abs(riseM), VERTICAL_MPS2));
    this.climbMps += within(wantedMps - this.climbMps, VERTICAL_MPS2 * stepS);
  }
}

export function stoppingM(speedMps: number, { accelerationMps2 }: Handling): number {
  return speedMps ** 2 / (2 * BRAKING_SHARE * accelerationMps2);
}

/** The goal's own velocity, and as much towards it as braking and `speedMps` allow. */
function closingVelocity(gap: Vector, goalVelocity: Vector, speedMps: number, accelerationMps2: number): Vector {
  const gapM = magnitude(gap);
  const towards = advance(ZERO, gap, gapM > 0 ? 1 / gapM : 0);
  const alongMps = towards.x * goalVelocity.x + towards.y * goalVelocity.y;
  const spare = speedMps ** 2 - magnitude(goalVelocity) ** 2;
  const mostMps = spare > 0 ? Math.sqrt(alongMps ** 2 + spare) - alongMps : Infinity;
  return atMost(advance(goalVelocity, towards, Math.min(mostMps, closingMps(gapM, accelerationMps2))), speedMps);
}

/** Steady braking, which joins smoothly into the closing of the last metres. */
function closingMps(gapM: number, accelerationMps2: number): number {
  const brakingMps2 = BRAKING_SHARE * accelerationMps2;
  const lastM = brakingMps2 / CLOSING_PER_S ** 2;
  return gapM <= lastM ? gapM * CLOSING_PER_S : Math.sqrt(2 * brakingMps2 * (gapM - lastM / 2));
}

function within(value: number, limit: number): number {
  return Math.max(-limit, Math.min(limit, value));
}
