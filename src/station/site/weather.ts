import type { WindReport } from "../../foundation/ais/report.js";
import type { ClockReader } from "../../foundation/common/steady-clock.js";
import { MINUTE_MS, spokenAge } from "../../foundation/common/time.js";
import { advance, airVelocity, subtract, type Vector, ZERO } from "../../foundation/geo/vector.js";
import type { WindRecord } from "../contract/records.js";
import type { Settings } from "../contract/settings.js";
import type { StationSummary } from "../contract/view-types.js";
import type { JournalWriter } from "../journal/journal.js";
import { WindGate } from "./wind-gate.js";

/** After this long with no reading, the sensor is reported as silent. */
const SILENT_MS = 10 * MINUTE_MS;
/** Twice the interval of the slowest usual sensor. */
const NEXT_READING_MS = 2 * MINUTE_MS;
/** Routes follow the wind this slowly, so that a gust doesn't revise every order. */
const SMOOTHING_MS = 10_000;
/** To spare the disk, a reading is stored only this often, unless the wind has risen. */
const STORE_MS = 30_000;
const RISE_MPS = 1;
/** In a wind above this share of its airspeed, a drone makes too little headway to be sure of home. */
const MAX_WIND_SHARE = 0.8;

interface Reading {
  speedMps: number;
  fromDeg: number | null;
  atMs: number;
}

/** The wind to plan with, and whether it allows flying. The last reading stands until a newer one comes. */
export class Weather {
  /** The velocity of the air, as far as its direction is known. */
  velocity: Vector;
  private reading: (Reading & { stampMs: number }) | null = null;
  /** The strongest reading since the last was stored, so that a restart between gusts remembers a gust. */
  private unstored: Reading | null = null;
  private stored = { speedMps: 0, atMs: Number.NEGATIVE_INFINITY };
  /** Until then, a station that has been away waits for its sensor. */
  private awaitedMs = Number.NEGATIVE_INFINITY;
  private isSensorExpected = false;
  private readonly gates = new Map<number, WindGate>();

  constructor(
    private readonly settings: Settings,
    private readonly journal: JournalWriter,
    private readonly clock: ClockReader,
    private tickMs: number,
    last: WindRecord | null,
  ) {
    if (last) {
      const atMs = Math.min(tickMs, clock.read(last.time));
      this.reading = { speedMps: last.speedMps, fromDeg: last.fromDeg, atMs, stampMs: atMs };
      if (tickMs - atMs > NEXT_READING_MS) this.awaitedMs = tickMs + NEXT_READING_MS;
    }
    this.velocity = this.measuredVelocity();
    for (const { speedMps } of settings.drones) this.gateFor(speedMps);
    this.gateFor(Number.POSITIVE_INFINITY);
  }

  expectSensor(): void {
    this.isSensorExpected = true;
    if (!this.reading) this.awaitedMs = Number.POSITIVE_INFINITY;
  }

  /** After the settings have changed. */
  reconfigure(hasWindSensor: boolean): void {
    if (hasWindSensor && !this.isSensorExpected) this.expectSensor();
    this.isSensorExpected = hasWindSensor;
    if (!hasWindSensor && this.awaitedMs === Number.POSITIVE_INFINITY) this.awaitedMs = Number.NEGATIVE_INFINITY;
    if (!this.reading) this.velocity = this.measuredVelocity();
    const former = [...this.gates.values()].sort((a, b) => a.limitMps - b.limitMps);
    this.gates.clear();
    for (const airspeedMps of [...this.settings.drones.map(({ speedMps }) => speedMps), Number.POSITIVE_INFINITY]) {
      const gate = this.gateFor(airspeedMps);
      gate.inherit(former.find(({ limitMps }) => limitMps >= gate.limitMps) ?? former[former.length - 1]);
    }
  }

  describe(nowMs: number): StationSummary["wind"] {
    const { reading, settings } = this;
    return {
      speedMps: this.speedMps,
      fromDeg: reading?.fromDeg ?? settings.wind.fromDeg,
      source: reading ? "sensor" : "config",
      directionKnown: reading?.fromDeg !== null,
      ageS: reading && Math.round((nowMs - reading.atMs) / 1000),
      limitMps: settings.safety.maxWindMps,
    };
  }

  /** The airspeed to plan with. A wind from an unknown direction is a headwind on every leg. */
  usableSpeedMps(airspeedMps: number): number {
    const headwindMps = this.reading?.fromDeg === null ? this.reading.speedMps : 0;
    return Math.max(airspeedMps - headwindMps, airspeedMps * (1 - MAX_WIND_SHARE));
  }

  /** For a drone of this airspeed, or else for any. */
  tooStrong(nowMs: number, airspeedMps = Number.POSITIVE_INFINITY): boolean {
    return this.gateFor(airspeedMps).isShut(nowMs);
  }

  /** Why the wind is known too little for a launch. */
  doubt(nowMs: number): string | null {
    if (nowMs < this.awaitedMs) return "Waiting for a reading from the wind sensor";
    const ageMs = nowMs - (this.reading?.atMs ?? nowMs);
    return ageMs > this.settings.safety.maxWindAgeS * 1000 ? `The last wind reading is ${spokenAge(ageMs)} old` : null;
  }

  problems(nowMs: number): string[] {
    const { reading } = this;
    if (!reading)
      return nowMs < this.awaitedMs ? ["The wind sensor has not been heard yet, so launches are held."] : [];
    const ageMs = nowMs - reading.atMs;
    const isSilent = ageMs > Math.min(SILENT_MS, this.settings.safety.maxWindAgeS * 1000);
    return [
      isSilent &&
        `The wind sensor has been silent for ${spokenAge(ageMs)}. Its last reading, ${reading.speedMps.toFixed(1)} m/s, ` +
          "stands until it is back, or until `plumewatch forget-wind`.",
      reading.fromDeg === null && "The wind's direction is not known, so every leg is planned against it.",
    ].filter((text) => typeof text === "string");
  }

  /** True if the wind has just become too strong for some drone. */
  observe(nowMs: number, { speedMps, fromDeg, timeMs, retained, stampMs: wallStampMs }: WindReport): boolean {
    const last = this.reading;
    const atMs = Math.min(nowMs, timeMs ?? nowMs);
    if (nowMs - atMs > this.settings.safety.maxWindAgeS * 1000) return false;
    const stampMs = wallStampMs === undefined ? atMs : this.clock.fromWall(wallStampMs);
    const isUndated = retained === true && (timeMs === null || timeMs > nowMs);
    // A sensor whose clock has been set back must be believed again in the end.
    const isOvertaken = last !== null && stampMs < last.stampMs && nowMs - last.atMs < SILENT_MS;
    if (last && (isUndated || isOvertaken || atMs < last.atMs)) {
      // What may be old can raise the wind, and can't lower it or make it look fresh.
      if (speedMps <= last.speedMps || last.atMs - atMs > NEXT_READING_MS) return false;
      this.reading = { ...last, speedMps, fromDeg };
    } else {
      this.reading = { speedMps, fromDeg, atMs, stampMs };
      if (nowMs - atMs < NEXT_READING_MS) this.awaitedMs = Number.NEGATIVE_INFINITY;
      else this.awaitedMs = Math.min(this.awaitedMs, nowMs + NEXT_READING_MS);
    }
    if (last === null || (last.fromDeg === null) !== (fromDeg === null)) this.velocity = this.measuredVelocity();
    if (speedMps >= (this.unstored?.speedMps ?? 0)) this.unstored = this.reading;
    const hasShut = this.noteLimits(nowMs);
    if (hasShut || speedMps >= this.stored.speedMps + RISE_MPS) this.store(nowMs);
    return hasShut;
  }

  tick(nowMs: number): void {
    this.noteLimits(nowMs);
    if (nowMs - this.stored.atMs >= STORE_MS) this.store(nowMs);
    const share = 1 - Math.exp(-Math.max(0, nowMs - this.tickMs) / SMOOTHING_MS);
    this.velocity = advance(this.velocity, subtract(this.measuredVelocity(), this.velocity), share);
    this.tickMs = nowMs;
  }

  /** Goes back to the configured wind, until the next reading. */
  forget(): void {
    this.reading = null;
    this.unstored = null;
    this.stored = { speedMps: 0, atMs: Number.NEGATIVE_INFINITY };
    this.awaitedMs = Number.NEGATIVE_INFINITY;
    this.journal.store({ kind: "wind", wind: null });
  }

  /** A function that takes back a `forget` that comes after this. */
  toUndo(): () => void {
    const { reading, awaitedMs } = this;
    return () => {
      Object.assign(this, { reading, awaitedMs, unstored: reading });
      this.store(this.tickMs);
    };
  }

  private get speedMps(): number {
    return (this.reading ?? this.settings.wind).speedMps;
  }

  private measuredVelocity(): Vector {
    const { speedMps, fromDeg } = this.reading ?? this.settings.wind;
    return fromDeg === null ? ZERO : airVelocity({ speedMps, fromDeg });
  }

  private gateFor(airspeedMps: number): WindGate {
    const { maxWindMps, windCalmS } = this.settings.safety;
    // Rounded, so that a measured airspeed doesn't make a new gate each time.
    const limitMps = Math.min(maxWindMps, Math.floor(MAX_WIND_SHARE * airspeedMps * 10) / 10);
    let gate = this.gates.get(limitMps);
    if (!gate) {
      gate = new WindGate(limitMps, windCalmS * 1000);
      gate.note(this.tickMs, this.speedMps);
      this.gates.set(limitMps, gate);
    }
    return gate;
  }

  private noteLimits(nowMs: number): boolean {
    let hasShut = false;
    for (const gate of this.gates.values()) {
      if (!gate.note(nowMs, this.speedMps)) continue;
      hasShut = true;
      const whom = gate.limitMps < this.settings.safety.maxWindMps ? "the slower drones may not" : "no drone may";
      this.journal.notify(nowMs, "warn", `Wind of ${this.speedMps.toFixed(1)} m/s is over the limit: ${whom} fly`);
    }
    return hasShut;
  }

  private store(nowMs: number): void {
    if (!this.unstored) return;
    const { speedMps, fromDeg, atMs } = this.unstored;
    this.journal.storeSoon({ kind: "wind", wind: { time: this.clock.write(atMs), speedMps, fromDeg } });
    this.stored = { speedMps, atMs: nowMs };
    this.unstored = this.unstored === this.reading ? null : this.reading;
  }
}

export type WeatherReader = Readonly<
  Omit<Weather, "observe" | "tick" | "reconfigure" | "expectSensor" | "forget" | "toUndo">
>;
