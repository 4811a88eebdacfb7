import { setTimeout as sleep } from "node:timers/promises";
import { messageOf } from "../../../foundation/common/input-error.js";
import { type LatLon, LocalPlane } from "../../../foundation/geo/plane.js";
import { magnitude } from "../../../foundation/geo/vector.js";
import type { Aircraft, Log, Target, Telemetry } from "../adapter.js";
import type { Link } from "./autopilot-link.js";
import { type Command, deliver, describe } from "./command-delivery.js";
import { ControlTracker, type Phase } from "./control-tracker.js";
import { Steering } from "./steering.js";
import { Vehicle } from "./vehicle.js";

export interface MavlinkSettings {
  allowArming: boolean;
  home: LatLon;
  /** On a full battery. */
  enduranceS: number;
  turnaroundS: number;
}

type Fitness = Pick<Telemetry, "condition" | "reason" | "readyInS">;

/** A return ends where the aircraft took off, and the battery is reckoned to the base. */
const AT_BASE_M = 200;
const LEAST_CLIMB_M = 10;
const AT_HEIGHT_M = 3;
const ATTEMPTS = 5;
const CREW_ARMING_S = 45;
const TAKING_EFFECT_S = 10;
const SLOWEST_CLIMB_MPS = 0.5;
/** Unsteered for this long, the sortie is given up. After twice as long, the autopilot is told to return. */
const STEERING_PATIENCE_MS = 10_000;
const FAULT_SHOWN_MS = 1500;

const arming = (armed: boolean): Command => ({ name: "COMPONENT_ARM_DISARM", params: [Number(armed)] });

/** A PX4 or ArduPilot multirotor. */
export class MavlinkAircraft implements Aircraft {
  private readonly vehicle: Vehicle;
  private readonly control: ControlTracker;
  private readonly steering: Steering;
  /** When the battery will be empty by the clock, in case its gauge sticks or stops. */
  private emptyAtMs?: number;
  private returning?: Promise<void>;

  constructor(
    private readonly link: Link,
    private readonly settings: MavlinkSettings,
    private readonly log: Log,
  ) {
    this.vehicle = new Vehicle(link, log);
    this.control = new ControlTracker(this.vehicle);
    this.steering = new Steering(link, this.vehicle, () => this.insistOn("flying"));
    link.on(link.library.minimal.Heartbeat, () => this.review());
  }

  telemetry(): Telemetry | undefined {
    const { position, airborne } = this.vehicle;
    const place = this.link.up ? position.value : undefined;
    if (!place) return undefined;
    return { lat: place.lat, lon: place.lon, airborne, enduranceS: this.enduranceS(), ...this.condition(place) };
  }

  async takeOff(heightM: number, signal: AbortSignal): Promise<void> {
    const { vehicle, control } = this;
    const { firmware } = vehicle;
    const groundM = vehicle.position.value?.heightM;
    const { condition, airborne, reason = "it is not ready" } = this.telemetry() ?? {};
    if (condition !== "ready" || airborne || !firmware || groundM === undefined) throw new Error(reason);
    if (heightM < groundM + LEAST_CLIMB_M) {
      const heights = `${heightM} m above sea level, and the ground is at ${Math.round(groundM)} m`;
      throw new Error(`the cruise height is ${heights}. Raise cruiseHeightM`);
    }
    const guard = (): void => {
      this.insistOn("launching");
      if (signal.aborted && !vehicle.airborne) throw new Error("the launch was called off");
    };
    control.enter("launching");
    try {
      await this.achieve(firmware.enterGuided, () => vehicle.mode === "guided", guard);
      await this.arm(guard);
      await this.achieve(firmware.takeOff(heightM, groundM), () => vehicle.airborne, guard);
      const isUp = (): boolean =>
        vehicle.mode === "guided" && (vehicle.position.value?.heightM ?? 0) >= heightM - AT_HEIGHT_M;
      await this.waitFor(
        isUp,
        TAKING_EFFECT_S + (heightM - groundM) / SLOWEST_CLIMB_MPS,
        "it did not reach its height",
        guard,
      );
    } finally {
      if (control.phase === "launching") this.endLaunch();
    }
  }

  flyTo(target: Target): void {
    if (this.control.phase === "flying") this.steering.steer(target);
  }

  /** The autopilot's own return lands on the spot that it took off from, which the base's position may miss. */
  async land(): Promise<void> {
    if (this.control.phase === "parked") throw new Error("the bridge is not flying it");
    if (this.control.phase !== "returning") this.control.enter("returning");
    const command: Command = { name: "NAV_RETURN_TO_LAUNCH", params: [] };
    const isHomeward = (): boolean => this.vehicle.mode === "returning";
    this.returning ??= this.achieve(command, isHomeward, () => this.insistOn("returning")).finally(() => {
      this.returning = undefined;
    });
    await this.returning;
  }

  private review(): void {
    const { vehicle, control } = this;
    control.review();
    if (!vehicle.airborne) this.emptyAtMs = undefined;
    else if (vehicle.batteryShare.value !== undefined) this.emptyAtMs ??= performance.now() + this.enduranceS() * 1000;
    const unsteerable = this.unsteeredMs > 2 * STEERING_PATIENCE_MS;
    if (unsteerable) this.log("warn", `Telling the autopilot to return, since ${this.whyUnsteered}.`);
    const stillOut = control.phase === "returning" && vehicle.mode !== "returning" && !this.returning;
    if (unsteerable || stillOut)
      this.land().catch((error) => this.log("warn", `Could not return: ${messageOf(error)}.`));
  }

  private get unsteeredMs(): number {
    if (this.control.phase !== "flying" || !this.vehicle.airborne) return 0;
    return performance.now() - Math.max(this.steering.steeredMs, this.link.upSinceMs);
  }

  private get whyUnsteered(): string {
    return this.steering.failure ?? "the aircraft could not be steered";
  }

  private enduranceS(): number {
    const share = this.vehicle.batteryShare.value;
    const byClockS = this.emptyAtMs === undefined ? undefined : (this.emptyAtMs - performance.now()) / 1000;
    if (share === undefined) return byClockS ?? 0;
    return Math.min(share * this.settings.enduranceS, byClockS ?? Infinity);
  }

  private condition(place: LatLon): Fitness {
    const { firmware, trouble, airborne, batteryShare } = this.vehicle;
    const { surrendered, phase, landedMs } = this.control;
    const fault = (reason?: string): Fitness => ({ condition: "fault", reason });
    if (!firmware) return fault("it is not a PX4 or ArduPilot multirotor");
    if (surrendered) {
      const reason = `a pilot or a failsafe has it; to hand it back, land, disarm and select ${firmware.guidedName}`;
      return { condition: "manual", reason };
    }
    if (trouble) return fault(`the autopilot's state is ${trouble}`);
    if (airborne) {
      // A moment of fault makes the controller drop its visits. The way home may be allowed where a ship was not.
      const overdueMs = this.unsteeredMs - STEERING_PATIENCE_MS;
      return overdueMs > 0 && overdueMs < FAULT_SHOWN_MS ? fault(this.whyUnsteered) : { condition: "ready" };
    }
    if (batteryShare.value === undefined) return fault("the autopilot does not say how full the battery is");
    if (magnitude(new LocalPlane(this.settings.home).toPlane(place)) > AT_BASE_M) {
      return fault(`it is on the ground more than ${AT_BASE_M} m from its base`);
    }
    const readyInS = this.settings.turnaroundS - (performance.now() - landedMs) / 1000;
    if (phase === "returning") return { condition: "servicing", readyInS: this.settings.turnaroundS };
    return readyInS > 0 ? { condition: "servicing", readyInS } : { condition: "ready" };
  }

  private async arm(guard: () => void): Promise<void> {
    const isArmed = (): boolean => this.vehicle.armed;
    if (this.settings.allowArming) return this.achieve(arming(true), isArmed, guard);
    if (!isArmed()) this.log("info", `Arm the aircraft within ${CREW_ARMING_S} s. It will then take off by itself.`);
    return this.waitFor(isArmed, CREW_ARMING_S, "nobody armed it, and --allow-arming is not set", guard);
  }

  /** An armed aircraft stays the bridge's, since it may lift off yet. The autopilot refuses to disarm if it has. */
  private endLaunch(): void {
    const { vehicle, control } = this;
    control.enter("flying");
    this.steering.reset();
    if (vehicle.airborne || !this.settings.allowArming) return;
    const guard = (): void => {
      this.insistOn("flying");
      if (vehicle.airborne) throw new Error("it has lifted off");
    };
    deliver(this.link, arming(false), { attempts: ATTEMPTS, guard }).catch(() => {});
  }

  private insistOn(phase: Phase): void {
    if (this.control.surrendered) throw new Error("a pilot or a failsafe has changed the mode");
    const { trouble } = this.vehicle;
    if (trouble && phase !== "returning") throw new Error(`the autopilot's state is ${trouble}`);
    if (this.control.phase !== phase) throw new Error(`it is no longer ${phase}`);
    if (!this.link.up) throw new Error("the autopilot is not heard");
  }

  /** The effect decides, not the answer: that may be lost, and a repeat refused because the first was obeyed. */
  private async achieve(command: Command, isDone: () => boolean, guard: () => void): Promise<void> {
    if (isDone()) return;
    const unlessDone = (): void => {
      guard();
      if (isDone()) throw new Error("it needs no repeating");
    };
    const answer = await deliver(this.link, command, { attempts: ATTEMPTS, guard: unlessDone }).catch(() => undefined);
    const failure = answer && answer !== "ACCEPTED" ? describe(command, answer) : undefined;
    await this.waitFor(isDone, failure ? 2 : TAKING_EFFECT_S, failure ?? `${command.name} had no effect`, guard);
  }

  private async waitFor(isDone: () => boolean, limitS: number, failure: string, guard: () => void): Promise<void> {
    const endMs = performance.now() + limitS * 1000;
    for (guard(); !isDone(); guard()) {
      if (performance.now() > endMs) throw new Error(failure);
      await sleep(50);
    }
  }
}
