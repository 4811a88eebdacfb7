import type { LocalPlane } from "../../../foundation/geo/plane.js";
import { advance, fromBearing, KNOT_MPS, magnitude, type Vector, ZERO } from "../../../foundation/geo/vector.js";
import type { Target } from "../adapter.js";
import type { Link } from "./autopilot-link.js";
import { LeadPoint, type Motion, stoppingM } from "./lead-point.js";
import { CEILING_MARGIN_M, type Handling } from "./setup.js";
import type { Vehicle } from "./vehicle.js";

export const STEP_MS = 100;
/** A target or a position is carried forward for this long. */
const CARRIED_S = 2;
const FENCE_MARGIN_M = 20;
/** The type mask that leaves out acceleration, yaw and yaw rate. */
const POSITION_AND_VELOCITY = 0b1101_1100_0000;

export interface Limits extends Handling {
  topSpeedMps: number;
  /** Above home. */
  ceilingM: number;
  /** Whether the straight way stays within the autopilot's fence. */
  isOpen(from: Vector, to: Vector): boolean;
}

/** Streams a position and a velocity. Neither firmware changes mode for these, so they can't override a pilot. */
export class Steering {
  /** When it was last given a target, or else when it began. */
  targetMs = 0;
  /** The autopilot's fence is between the aircraft and its target. */
  fencedIn = false;
  private target?: Motion & { speedMps: number };
  private lead?: LeadPoint;
  private steppedMs = 0;

  constructor(
    private readonly link: Link,
    private readonly vehicle: Vehicle,
    private readonly plane: LocalPlane,
  ) {}

  reset(): void {
    this.target = this.lead = undefined;
    [this.fencedIn, this.targetMs] = [false, performance.now()];
  }

  aim(target: Target): void {
    const velocity = this.plane.toVelocity(target, target.sogKn, target.cogDeg);
    const at = this.plane.toPlane(target);
    this.target = { at, velocity, heightM: target.heightM, speedMps: target.groundSpeedMps };
    this.targetMs = performance.now();
  }

  /** Call it every `STEP_MS`. */
  step(limits: Limits): void {
    const { value: fix, atMs } = this.vehicle.position;
    if (!fix) return;
    const nowMs = performance.now();
    const at = advance(this.plane.toPlane(fix), fix.velocity, Math.min(CARRIED_S, (nowMs - atMs) / 1000));
    const aircraft = { at, velocity: fix.velocity, heightM: fix.heightM };
    const stepS = (nowMs - this.steppedMs) / 1000;
    this.steppedMs = nowMs;
    if (!this.lead || stepS > CARRIED_S) this.lead = new LeadPoint(aircraft);
    else {
      const goal = this.goal(nowMs, this.lead, stepS, limits);
      goal.heightM = Math.min(goal.heightM, fix.heightM - fix.aboveHomeM + limits.ceilingM - CEILING_MARGIN_M);
      this.lead.step(stepS, goal, Math.min(this.target?.speedMps ?? 0, limits.topSpeedMps), aircraft, limits);
    }
    this.send(this.lead, nowMs);
  }

  private goal(nowMs: number, lead: LeadPoint, stepS: number, limits: Limits): Motion {
    const { target } = this;
    const here = advance(lead.at, lead.velocity, stepS);
    const ageS = (nowMs - this.targetMs) / 1000;
    if (!target || ageS > CARRIED_S) return { at: here, velocity: ZERO, heightM: target?.heightM ?? lead.heightM };
    const { heightM, velocity } = target;
    const at = advance(target.at, velocity, ageS);
    const speedMps = magnitude(velocity);
    const ahead = advance(at, velocity, speedMps && (stoppingM(speedMps, limits) + FENCE_MARGIN_M) / speedMps);
    this.fencedIn = !limits.isOpen(here, at) || !limits.isOpen(at, ahead);
    return this.fencedIn ? { at: here, velocity: ZERO, heightM } : { at, velocity, heightM };
  }

  private send({ at, velocity, heightM, climbMps }: LeadPoint, nowMs: number): void {
    const { SetPositionTargetGlobalInt, MavFrame } = this.link.library.common;
    // ArduPilot carries a point forward by its velocity. PX4 holds it until the next, so it gets the step's middle.
    const heldS = this.vehicle.firmware?.enterOffboard ? STEP_MS / 2000 : 0;
    const place = this.plane.toLatLon(advance(at, velocity, heldS));
    const { sogKn, cogDeg } = this.plane.toCourse(place, velocity);
    const { x: east, y: north } = fromBearing(cogDeg, sogKn * KNOT_MPS);
    this.link.tell(SetPositionTargetGlobalInt, {
      timeBootMs: Math.round(nowMs) % 2 ** 32,
      coordinateFrame: MavFrame.GLOBAL_INT,
      typeMask: POSITION_AND_VELOCITY as number,
      latInt: Math.round(place.lat * 1e7),
      lonInt: Math.round(place.lon * 1e7),
      alt: heightM,
      vx: north,
      vy: east,
      vz: -climbMps,
    });
  }
}
