import { setTimeout as sleep } from "node:timers/promises";
import { messageOf } from "../../../foundation/common/input-error.js";
import { type Vector, ZERO } from "../../../foundation/geo/vector.js";
import type { Aircraft, KeepOut, Log, Target, Telemetry } from "../adapter.js";
import type { Link } from "./autopilot-link.js";
import { BatteryGauge } from "./battery-gauge.js";
import { type Command, deliver, describe } from "./command-delivery.js";
import { ControlTracker, type Phase } from "./control-tracker.js";
import { staysWithin } from "./fence-shapes.js";
import { type Airframe, Preflight } from "./preflight.js";
import { type Limits, STEP_MS, Steering } from "./steering.js";
import { TakeoverNote } from "./takeover-note.js";
import type { Vehicle } from "./vehicle.js";

export interface MavlinkSettings extends Airframe {
  allowArming?: boolean;
  /** Leave the autopilot's fence as it is. */
  keepFence?: boolean;
  /** On a full battery. */
  enduranceS: number;
  turnaroundS: number;
  stateFolder?: string;
}

type Fitness = Pick<Telemetry, "condition" | "reason" | "readyInS" | "mustReturn">;

const AT_HEIGHT_M = 3;
const ATTEMPTS = 5;
const CREW_ARMING_S = 45;
const TAKING_EFFECT_S = 10;
const SLOWEST_CLIMB_MPS = 0.5;
/** With no target for this long, the autopilot is told to return. */
const UNSTEERED_MS = 5000;
/** A failsafe's flag comes in one message and its cause in another. */
const CAUSE_MS = 1000;
const READING_S = 5;

const arming = (armed: boolean): Command => ({ name: "COMPONENT_ARM_DISARM", params: [Number(armed)] });

/** A PX4 or ArduPilot multirotor. */
export class MavlinkAircraft implements Aircraft {
  private readonly preflight: Preflight;
  private readonly vehicle: Vehicle;
  private readonly control: ControlTracker;
  private readonly steering: Steering;
  private readonly battery: BatteryGauge;
  /** Where it last stood, which the autopilot measures its fence's radius from. */
  private pad: Vector = ZERO;
  private returning?: Promise<void>;
  private changingMode = false;

  constructor(
    private readonly link: Link,
    private readonly settings: MavlinkSettings,
    private readonly log: Log,
  ) {
    this.preflight = new Preflight(link, settings, log);
    this.vehicle = this.preflight.vehicle;
    this.control = new ControlTracker(this.vehicle, new TakeoverNote(settings.stateFolder, log));
    this.steering = new Steering(link, this.vehicle, this.preflight.plane);
    this.battery = new BatteryGauge(settings.enduranceS);
    link.on(link.library.minimal.Heartbeat, () => this.review());
    link.every(STEP_MS, () => this.steer());
  }

  telemetry(): Telemetry | undefined {
    const { position, airborne, wind } = this.vehicle;
    const fix = this.link.up ? position.value : undefined;
    if (!fix) return undefined;
    const { setup } = this.preflight;
    const known = (speedMps = 0): number | undefined => (speedMps > 0 && speedMps < Infinity ? speedMps : undefined);
    return {
      lat: fix.lat,
      lon: fix.lon,
      heightM: fix.heightM,
      airborne,
      enduranceS: this.battery.enduranceS(performance.now()),
      batteryShare: this.battery.share,
      topSpeedMps: known(setup?.topSpeedMps),
      returnSpeedMps: known(setup?.returnSpeedMps),
      wind: airborne ? wind.value : undefined,
      ...this.fitness(),
    };
  }

  setKeepOut(keepOut: KeepOut): void {
    if (!this.settings.keepFence) this.preflight.fence.want(keepOut);
  }

  async takeOff(heightM: number, signal: AbortSignal): Promise<void> {
    const { vehicle, control, preflight } = this;
    const { firmware } = vehicle;
    const { condition, airborne, reason = "it is not ready" } = this.telemetry() ?? {};
    if (condition !== "ready" || airborne || !firmware) throw new Error(reason);
    const wrongHeight = preflight.wrongHeight(heightM);
    if (wrongHeight) throw new Error(wrongHeight);
    const guardFor = (phase: Phase) => (): void => {
      this.insistOn(phase);
      if (signal.aborted && !vehicle.airborne) throw new Error("the launch was called off");
    };
    const guard = guardFor("launching");
    try {
      if (!this.settings.allowArming) await this.awaitCrew(guardFor("arming"));
      control.enter("launching", heightM - AT_HEIGHT_M);
      await this.achieve(firmware.enterGuided, () => vehicle.mode === "guided", guard);
      if (this.settings.allowArming) await this.achieve(arming(true), () => vehicle.armed, guard);
      const { groundM } = preflight;
      const underWay = (): boolean => vehicle.airborne || vehicle.mode === "takeoff";
      await this.achieve(firmware.takeOff(heightM, groundM), underWay, guard);
      await this.waitFor(() => vehicle.airborne, TAKING_EFFECT_S, "it did not leave the ground", guard);
      const isUp = (): boolean => (vehicle.position.value?.heightM ?? 0) >= heightM - AT_HEIGHT_M;
      const climbS = TAKING_EFFECT_S + (heightM - groundM) / SLOWEST_CLIMB_MPS;
      await this.waitFor(isUp, climbS, "it did not reach its height", guard);
    } finally {
      if (control.phase === "arming") control.enter("parked");
      if (control.phase === "launching") this.endLaunch();
    }
  }

  flyTo(target: Target): void {
    if (this.control.phase === "flying") this.steering.aim(target);
  }

  /** The autopilot's own return lands on the spot that it took off from, which the base's position may miss. */
  async land(): Promise<void> {
    const { phase } = this.control;
    if (phase === "parked" || phase === "arming") throw new Error("the bridge is not flying it");
    if (phase !== "returning") this.control.enter("returning");
    const command: Command = { name: "NAV_RETURN_TO_LAUNCH", params: [] };
    const isHomeward = (): boolean => this.vehicle.mode === "returning";
    this.returning ??= this.achieve(command, isHomeward, () => this.insistOn("returning")).finally(() => {
      this.returning = undefined;
    });
    await this.returning;
  }

  private review(): void {
    const { vehicle, control, preflight, steering, link } = this;
    const { armed, airborne, mode, firmware, status, position } = vehicle;
    const before = control.phase;
    control.review(link.upSinceMs);
    if (control.phase === "flying" && before !== "flying") steering.reset();
    const reading = { armed, airborne, ...status.value, leftS: vehicle.batteryLeftS.value };
    this.battery.take(performance.now(), reading, preflight.setup?.volts);
    if (!firmware) return;
    if (!armed && position.value) this.pad = preflight.plane.toPlane(position.value);
    const parked = control.phase === "parked" && !armed && !control.surrendered;
    preflight.fence.review(parked);

    // PX4 goes back to Offboard as it disarms, and can't arm in that.
    if (parked && mode === "offboard") this.changeMode(firmware.enterGuided, "parked");
    const flying = control.phase === "flying" && airborne;
    if (flying && mode !== "offboard" && firmware.enterOffboard) this.changeMode(firmware.enterOffboard, "flying");
    const unsteered = flying && performance.now() - Math.max(steering.targetMs, link.upSinceMs) > UNSTEERED_MS;
    if (unsteered) this.log("warn", "Telling the autopilot to return, since the aircraft is not being steered.");
    if (unsteered || (control.phase === "returning" && mode !== "returning" && !this.returning))
      this.land().catch((error) => this.log("warn", `Could not return: ${messageOf(error)}.`));
  }

  /** One try, straight after the heartbeat that showed the need. The next heartbeat brings another. */
  private changeMode(command: Command, phase: Phase): void {
    if (this.changingMode) return;
    this.changingMode = true;
    deliver(this.link, command, { attempts: 1, atOnce: true, guard: () => this.insistOn(phase) })
      .catch(() => {})
      .finally(() => {
        this.changingMode = false;
      });
  }

  private steer(): void {
    const { steering, control, vehicle } = this;
    if (control.phase !== "flying" || !vehicle.airborne || !this.link.up) return;
    const { fencedIn } = steering;
    steering.step(this.limits());
    if (steering.fencedIn && !fencedIn) this.log("warn", "Stopping short of the autopilot's fence.");
  }

  private limits(): Limits {
    const { setup, fence } = this.preflight;
    const { shapes = false, radiusM = Infinity, ceilingM = Infinity } = setup?.fence ?? {};
    const isOpen: Limits["isOpen"] = (from, to) =>
      staysWithin(this.pad, radiusM, from, to) && (!shapes || fence.isOpen(from, to));
    const { climbMps, descentMps, accelerationMps2 } = setup ?? this.settings;
    return { topSpeedMps: setup?.topSpeedMps ?? Infinity, climbMps, descentMps, accelerationMps2, ceilingM, isOpen };
  }

  private fitness(): Fitness {
    const { firmware, trouble, airborne } = this.vehicle;
    const { surrendered, phase, landedMs } = this.control;
    const { turnaroundS } = this.settings;
    const fault = (reason?: string): Fitness => ({ condition: "fault", reason });
    if (!firmware) return fault("it is not a PX4 or ArduPilot multirotor");
    if (surrendered) {
      const act = `land, disarm, and switch from another mode to ${firmware.guidedName}`;
      return { condition: "manual", reason: `a pilot or a failsafe has it; to hand it back, ${act}` };
    }
    if (airborne && trouble && trouble.state !== "CRITICAL") return fault(`the autopilot's state is ${trouble.state}`);
    if (airborne) return { condition: "ready", mustReturn: this.failsafe };
    if (phase === "returning") return { condition: "servicing", readyInS: turnaroundS };
    if (phase === "arming" || phase === "launching") return { condition: "ready" };
    const { unsafe, unready, pending } = this.preflight;
    if (unsafe) return fault(unsafe);
    const readyInS = turnaroundS - (performance.now() - landedMs) / 1000;
    if (readyInS > 0) return { condition: "servicing", readyInS };
    if (pending) return { condition: "servicing", readyInS: READING_S, reason: "its setup is being read" };
    return unready ? fault(unready) : { condition: "ready" };
  }

  /** A failsafe that has left the mode alone. One for a lost transmitter has been set to carry on. */
  private get failsafe(): string | undefined {
    const { trouble, status } = this.vehicle;
    if (!trouble || performance.now() - trouble.sinceMs < CAUSE_MS) return undefined;
    return status.value?.onlyTransmitterLost ? undefined : "the autopilot reports a failsafe";
  }

  private async awaitCrew(guard: () => void): Promise<void> {
    this.control.enter("arming");
    if (!this.vehicle.armed)
      this.log("info", `Arm the aircraft within ${CREW_ARMING_S} s. It will then take off by itself.`);
    await this.waitFor(
      () => this.vehicle.armed,
      CREW_ARMING_S,
      "nobody armed it, and --allow-arming is not set",
      guard,
    );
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
    const { trouble } = this.vehicle;
    if (this.control.surrendered) throw new Error("a pilot or a failsafe has changed the mode");
    if (phase === "launching" && trouble && this.vehicle.armed && this.failsafe)
      throw new Error(`the autopilot's state is ${trouble.state}`);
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
