import type { minimal } from "node-mavlink";
import type { LatLon } from "../../../foundation/geo/plane.js";
import { bearingDeg, magnitude, type Vector, type Wind } from "../../../foundation/geo/vector.js";
import type { Log } from "../adapter.js";
import type { Link } from "./autopilot-link.js";
import { deliver } from "./command-delivery.js";
import { type Firmware, firmwareOf, type Mode } from "./firmware.js";
import { positionMessageOf } from "./library.js";

const STALE_MS = 4000;
export const OFF_THE_GROUND_M = 1;
const ASK_AGAIN_MS = 5000;
/** An autopilot says why it won't arm about twice a minute. */
const COMPLAINT_MS = 40_000;
const UNKNOWN_MILLIVOLTS = 65_535;
const MOST_WIND_MPS = 60;
/** In m²/s². An estimate that has yet to settle is worse than the station's wind. */
const MOST_WIND_VARIANCE = 4;
/** In both firmwares' estimator flags. The second is set while ArduPilot is only holding its last position. */
const [ABSOLUTE_POSITION, CONSTANT_POSITION] = [16, 128];

/** A value from the autopilot, which stops counting when it stops coming. */
class Fresh<Value> {
  atMs = -Infinity;
  private latest?: Value;

  constructor(private readonly lastsMs = STALE_MS) {}

  set(value: Value | undefined): void {
    [this.latest, this.atMs] = [value, performance.now()];
  }

  get stale(): boolean {
    return performance.now() - this.atMs > this.lastsMs;
  }

  get value(): Value | undefined {
    return this.stale ? undefined : this.latest;
  }
}

export interface Fix extends LatLon {
  /** Above sea level. */
  heightM: number;
  aboveHomeM: number;
  /** East and north. */
  velocity: Vector;
  uptimeS: number;
}

export interface Status {
  batteryShare?: number;
  volts?: number;
  passesArmingChecks: boolean;
  /** The transmitter is lost, and nothing else that sets off a failsafe is wrong. */
  onlyTransmitterLost: boolean;
}

/** What the autopilot last said of itself. */
export class Vehicle {
  firmware?: Firmware;
  customMode = 0;
  armed = false;
  airborne = false;
  /** Its MAV_STATE, if that is other than standing by or active: starting up, or in a failsafe. */
  trouble?: { state: string; sinceMs: number };
  readonly position = new Fresh<Fix>();
  readonly status = new Fresh<Status>();
  readonly hasGpsFix = new Fresh<boolean>();
  readonly trustsPosition = new Fresh<boolean>();
  readonly batteryLeftS = new Fresh<number>();
  readonly wind = new Fresh<Wind>();
  /** Why it last said that it won't arm. */
  readonly complaint = new Fresh<string>(COMPLAINT_MS);
  private readonly landed = new Fresh<boolean>();
  private askAtMs = 0;
  private askedSinceMs?: number;

  constructor(
    private readonly link: Link,
    log: Log,
  ) {
    const { common, minimal } = link.library;
    link.on(minimal.Heartbeat, (heartbeat) => {
      if (this.askAtMs === 0) log("info", introduction(heartbeat, link.autopilot?.system));
      this.hear(heartbeat);
    });
    link.on(common.StatusText, ({ severity, text }) => {
      if (severity <= common.MavSeverity.WARNING) log("warn", `The autopilot says: ${text.trim()}`);
      if (/^(PreArm|Arm|Preflight Fail|Arming denied):/.test(text)) this.complaint.set(text.trim());
    });
    this.listenToMotion();
    this.listenToHealth();
    this.listenToWind();
  }

  get mode(): Mode {
    return this.firmware?.modeOf(this.customMode) ?? "other";
  }

  private listenToMotion(): void {
    const { link } = this;
    const { common } = link.library;
    link.on(positionMessageOf(link.library), ({ lat, lon, alt, relativeAlt, vx, vy, timeBootMs }) => {
      const place = { lat: lat / 1e7, lon: lon / 1e7, heightM: alt / 1000, aboveHomeM: relativeAlt / 1000 };
      const fix = { ...place, velocity: { x: vy / 100, y: vx / 100 }, uptimeS: timeBootMs / 1000 };
      // ArduPilot sends zeros until it knows where it is.
      this.position.set(lat || lon ? fix : undefined);
      if (this.landed.value === undefined) this.airborne ||= this.armed && fix.aboveHomeM > OFF_THE_GROUND_M;
    });
    link.on(common.ExtendedSysState, ({ landedState }) => {
      const { UNDEFINED, ON_GROUND, TAKEOFF } = common.MavLandedState;
      this.landed.set(landedState === UNDEFINED ? undefined : landedState === ON_GROUND);
      // PX4 says that it is taking off from the moment that it is told to.
      const stillDown = landedState === TAKEOFF && (this.position.value?.aboveHomeM ?? Infinity) <= OFF_THE_GROUND_M;
      if (landedState !== UNDEFINED && !stillDown) this.airborne = this.armed && landedState !== ON_GROUND;
    });
  }

  private listenToHealth(): void {
    const { link } = this;
    const { common, ardupilotmega } = link.library;
    const { PREARM_CHECK, SENSOR_RC_RECEIVER, SENSOR_BATTERY, AHRS } = common.MavSysStatusSensor;
    link.on(common.SysStatus, (status) => {
      const { batteryRemaining: percent, voltageBattery: millivolts } = status;
      const failing = status.onboardControlSensorsEnabled & ~status.onboardControlSensorsHealth;
      const switchedOff = status.onboardControlSensorsPresent & ~status.onboardControlSensorsEnabled;
      this.status.set({
        batteryShare: percent >= 0 && percent <= 100 ? percent / 100 : undefined,
        volts: millivolts > 0 && millivolts < UNKNOWN_MILLIVOLTS ? millivolts / 1000 : undefined,
        passesArmingChecks: ((status.onboardControlSensorsHealth | switchedOff) & PREARM_CHECK) !== 0,
        onlyTransmitterLost: (failing & (SENSOR_RC_RECEIVER | SENSOR_BATTERY | AHRS)) === SENSOR_RC_RECEIVER,
      });
    });
    link.on(common.GpsRawInt, ({ fixType }) => this.hasGpsFix.set(fixType >= common.GpsFixType.GPS_FIX_TYPE_3D_FIX));
    link.on(common.EstimatorStatus, ({ flags }) => this.trustsPosition.set((flags & ABSOLUTE_POSITION) !== 0));
    link.on(ardupilotmega.EkfStatusReport, ({ flags }) =>
      this.trustsPosition.set((flags & (ABSOLUTE_POSITION | CONSTANT_POSITION)) === ABSOLUTE_POSITION),
    );
    link.on(common.BatteryStatus, ({ timeRemaining }) => {
      // With several batteries, the first to run out counts.
      const soonerS = performance.now() - this.batteryLeftS.atMs < 1500 ? this.batteryLeftS.value : undefined;
      if (timeRemaining > 0 && timeRemaining <= (soonerS ?? Infinity)) this.batteryLeftS.set(timeRemaining);
    });
  }

  private listenToWind(): void {
    const { common, ardupilotmega } = this.link.library;
    // Exactly no wind is what an estimator says when it has not started.
    const take = (speedMps: number, fromDeg: number): void =>
      this.wind.set(speedMps > 0 && speedMps < MOST_WIND_MPS && fromDeg >= 0 ? { speedMps, fromDeg } : undefined);
    this.link.on(ardupilotmega.Wind, ({ speed, direction }) => take(speed, (direction + 360) % 360));
    this.link.on(common.WindCov, ({ windX, windY, varHoriz }) => {
      const from = { x: -windY, y: -windX };
      take(varHoriz > MOST_WIND_VARIANCE ? 0 : magnitude(from), bearingDeg(from));
    });
  }

  private hear(heartbeat: minimal.Heartbeat): void {
    const { MavModeFlag, MavState } = this.link.library.minimal;
    const { systemStatus, baseMode, customMode } = heartbeat;
    this.firmware = firmwareOf(heartbeat);
    this.customMode = customMode;
    this.armed = (baseMode & MavModeFlag.SAFETY_ARMED) !== 0;
    this.airborne &&= this.armed;
    const usual = systemStatus === MavState.STANDBY || systemStatus === MavState.ACTIVE;
    const state = MavState[systemStatus] ?? String(systemStatus);
    this.trouble = usual ? undefined : { state, sinceMs: this.trouble?.sinceMs ?? performance.now() };
    if (this.firmware && performance.now() >= this.askAtMs) void this.askForStreams();
  }

  /** ArduPilot may send nothing unasked, and forgets what was asked when it restarts. */
  private async askForStreams(): Promise<void> {
    const { link } = this;
    const { common, ardupilotmega } = link.library;
    const px4 = this.firmware?.name === "PX4";
    const streams = [
      [positionMessageOf(link.library), 5, this.position],
      [common.SysStatus, 2, this.status],
      [common.ExtendedSysState, 2, this.landed],
      [common.GpsRawInt, 1, this.hasGpsFix],
      [px4 ? common.EstimatorStatus : ardupilotmega.EkfStatusReport, 1, this.trustsPosition],
      [common.BatteryStatus, 1],
      [px4 ? common.WindCov : ardupilotmega.Wind, 1],
    ] as const;
    const complete = this.askedSinceMs === link.upSinceMs && !streams.some(([, , value]) => value?.stale);
    [this.askAtMs, this.askedSinceMs] = [Infinity, link.upSinceMs];
    for (const [{ MSG_ID }, perSecond] of complete ? [] : streams) {
      const params = [MSG_ID, 1e6 / perSecond];
      await deliver(link, { name: "SET_MESSAGE_INTERVAL", params }, { attempts: 2, atOnce: true });
    }
    this.askAtMs = performance.now() + ASK_AGAIN_MS;
  }
}

function introduction(heartbeat: minimal.Heartbeat, system: number | undefined): string {
  return `Heard system ${system}: ${firmwareOf(heartbeat)?.name ?? "not a PX4 or ArduPilot multirotor"}.`;
}
