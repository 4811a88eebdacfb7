import type { WindReport } from "../../foundation/ais/report.js";
import { HOUR_MS, MINUTE_MS } from "../../foundation/common/time.js";
import { advance, airVelocity, subtract, type Vector, type Wind } from "../../foundation/geo/vector.js";
import type { Settings } from "../contract/settings.js";
import type { JournalWriter } from "../journal/journal.js";

const READING_LIFE_MS = 10 * MINUTE_MS;
/** A sensor that falls silent in a gale has more likely blown away than seen it end. */
const GALE_READING_LIFE_MS = HOUR_MS;
/** Routes follow the wind this slowly, so that a gust doesn't revise every order. */
const SMOOTHING_MS = 10_000;

/** The wind to plan with, and whether it allows flying. */
export class Weather {
  /** The velocity of the air. */
  velocity: Vector;
  private reading: (Wind & { atMs: number }) | null = null;
  private overLimitMs = Number.NEGATIVE_INFINITY;

  constructor(
    private readonly settings: Settings,
    private readonly journal: JournalWriter,
    private tickMs: number,
  ) {
    this.velocity = airVelocity(settings.wind);
  }

  get wind(): Wind & { source: "config" | "sensor" } {
    const { speedMps, fromDeg } = this.reading ?? this.settings.wind;
    return { speedMps, fromDeg, source: this.reading ? "sensor" : "config" };
  }

  tooStrong(nowMs: number): boolean {
    return this.overLimit() || nowMs - this.overLimitMs < this.settings.safety.windCalmS * 1000;
  }

  observe(nowMs: number, wind: WindReport): void {
    if (nowMs - (wind.timeMs ?? nowMs) > READING_LIFE_MS) return;
    const reading = { speedMps: wind.speedMps, fromDeg: wind.fromDeg ?? this.wind.fromDeg, atMs: nowMs };
    if (!this.reading) this.velocity = airVelocity(reading);
    this.reading = reading;
    this.noteLimit(nowMs);
  }

  tick(nowMs: number): void {
    if (this.reading && nowMs - this.reading.atMs > (this.overLimit() ? GALE_READING_LIFE_MS : READING_LIFE_MS)) {
      this.reading = null;
      this.journal.notify(nowMs, "warn", "The wind sensor is silent: planning with the configured wind");
    }
    this.noteLimit(nowMs);
    const share = 1 - Math.exp(-Math.max(0, nowMs - this.tickMs) / SMOOTHING_MS);
    this.velocity = advance(this.velocity, subtract(airVelocity(this.wind), this.velocity), share);
    this.tickMs = nowMs;
  }

  private overLimit(): boolean {
    return (this.reading ?? this.settings.wind).speedMps > this.settings.safety.maxWindMps;
  }

  private noteLimit(nowMs: number): void {
    if (!this.overLimit()) return;
    if (nowMs - this.overLimitMs > Math.max(this.settings.safety.windCalmS * 1000, MINUTE_MS)) {
      this.journal.notify(
        nowMs,
        "warn",
        `Wind of ${this.wind.speedMps.toFixed(1)} m/s is over the limit: no drone may fly`,
      );
    }
    this.overLimitMs = nowMs;
  }
}

export type WeatherReader = Readonly<Omit<Weather, "observe" | "tick">>;
