import type { minimal } from "node-mavlink";
import type { LatLon } from "../../../foundation/geo/plane.js";
import type { Log } from "../adapter.js";
import type { Link } from "./autopilot-link.js";
import { deliver } from "./command-delivery.js";
import { type Firmware, firmwareOf, type Mode } from "./firmware.js";
import { positionMessageOf } from "./library.js";

const STALE_MS = 4000;
const OFF_THE_GROUND_M = 1;
const ASK_AGAIN_MS = 5000;

/** A value from the autopilot, which stops counting when it stops coming. */
class Fresh<Value> {
  private latest?: Value;
  private atMs = -Infinity;

  set(value: Value | undefined): void {
    [this.latest, this.atMs] = [value, performance.now()];
  }

  get stale(): boolean {
    return performance.now() - this.atMs > STALE_MS;
  }

  get value(): Value | undefined {
    return this.stale ? undefined : this.latest;
  }
}

/** What the autopilot last said of itself. */
export class Vehicle {
  firmware?: Firmware;
  customMode = 0;
  armed = false;
  airborne = false;
  /** Its MAV_STATE, if that is other than standing by or active: starting up, or in a failsafe. */
  trouble?: string;
  /** The height is above sea level. */
  readonly position = new Fresh<LatLon & { heightM: number }>();
  readonly batteryShare = new Fresh<number>();
  private readonly landed = new Fresh<boolean>();
  private askAtMs = 0;

  constructor(
    private readonly link: Link,
    log: Log,
  ) {
    const { common, minimal } = link.library;
    link.on(minimal.Heartbeat, (heartbeat) => {
      if (this.askAtMs === 0) log("info", introduction(heartbeat, link.autopilot?.system));
      this.hear(heartbeat);
    });
    link.on(positionMessageOf(link.library), ({ lat, lon, alt, relativeAlt }) => {
      // ArduPilot sends zeros until it knows where it is.
      this.position.set(lat || lon ? { lat: lat / 1e7, lon: lon / 1e7, heightM: alt / 1000 } : undefined);
      if (this.landed.value === undefined) this.airborne ||= this.armed && relativeAlt / 1000 > OFF_THE_GROUND_M;
    });
    link.on(common.ExtendedSysState, ({ landedState }) => {
      const { UNDEFINED, ON_GROUND } = common.MavLandedState;
      this.landed.set(landedState === UNDEFINED ? undefined : landedState === ON_GROUND);
      if (landedState !== UNDEFINED) this.airborne = this.armed && landedState !== ON_GROUND;
    });
    link.on(common.SysStatus, ({ batteryRemaining }) => {
      this.batteryShare.set(batteryRemaining >= 0 && batteryRemaining <= 100 ? batteryRemaining / 100 : undefined);
    });
    link.on(common.StatusText, ({ severity, text }) => {
      if (severity <= common.MavSeverity.WARNING) log("warn", `The autopilot says: ${text}`);
    });
  }

  get mode(): Mode {
    return this.firmware?.modeOf(this.customMode) ?? "other";
  }

  private hear(heartbeat: minimal.Heartbeat): void {
    const { MavModeFlag, MavState } = this.link.library.minimal;
    const { systemStatus, baseMode, customMode } = heartbeat;
    this.firmware = firmwareOf(heartbeat);
    this.customMode = customMode;
    this.armed = (baseMode & MavModeFlag.SAFETY_ARMED) !== 0;
    this.airborne &&= this.armed;
    const usual = systemStatus === MavState.STANDBY || systemStatus === MavState.ACTIVE;
    this.trouble = usual ? undefined : (MavState[systemStatus] ?? String(systemStatus));
    if (performance.now() >= this.askAtMs) void this.askForMissing();
  }

  /** ArduPilot may send nothing unasked, and forgets what was asked when it restarts. */
  private async askForMissing(): Promise<void> {
    const { common } = this.link.library;
    this.askAtMs = Infinity;
    for (const [{ MSG_ID }, value, perSecond] of [
      [positionMessageOf(this.link.library), this.position, 5],
      [common.SysStatus, this.batteryShare, 1],
      [common.ExtendedSysState, this.landed, 2],
    ] as const) {
      if (!value.stale) continue;
      await deliver(this.link, { name: "SET_MESSAGE_INTERVAL", params: [MSG_ID, 1e6 / perSecond] }, { attempts: 2 });
    }
    this.askAtMs = performance.now() + ASK_AGAIN_MS;
  }
}

function introduction(heartbeat: minimal.Heartbeat, system: number | undefined): string {
  return `Heard system ${system}: ${firmwareOf(heartbeat)?.name ?? "not a PX4 or ArduPilot multirotor"}.`;
}
