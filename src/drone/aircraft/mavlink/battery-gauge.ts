import type { Setup } from "./setup.js";

/** A healthy battery's voltage may differ from its gauge by this much of a charge. */
const VOLTAGE_SLACK = 0.1;
const SPAN_MS = 20_000;
const SPANS = 4;
/** Voltage falls quickly at first and then levels out, so its trend is believed only this near the end. */
const LAST_PART = 1 / 3;

export interface BatteryReading {
  airborne: boolean;
  armed: boolean;
  batteryShare?: number;
  volts?: number;
  /** The autopilot's own estimate. */
  leftS?: number;
}

/** How much is left in the battery, by whichever says least: the gauge, the voltage, the autopilot or the clock. */
export class BatteryGauge {
  private reading: BatteryReading = { airborne: false, armed: false };
  /** ArduPilot's gauge counts down from full whatever was fitted. This is how much less the voltage showed at rest. */
  private overstated = 0;
  private restingVolts = 0;
  /** When the battery will be empty by the clock, in case its gauge sticks or stops. */
  private emptyAtMs?: number;
  private lowAtMs?: number;
  private spans: { sinceMs: number; sum: number; count: number }[] = [];

  constructor(private readonly fullS: number) {}

  get share(): number | undefined {
    const { batteryShare } = this.reading;
    return batteryShare === undefined ? undefined : Math.max(0, batteryShare - this.overstated);
  }

  enduranceS(nowMs: number): number {
    const { share, reading } = this;
    const untilS = (timeMs?: number): number | undefined => timeMs && (timeMs - nowMs) / 1000;
    const nominalS = share === undefined ? (untilS(this.emptyAtMs) ?? 0) : share * this.fullS;
    const othersS = [untilS(this.emptyAtMs), untilS(this.lowAtMs), reading.airborne ? reading.leftS : undefined];
    return Math.min(nominalS, ...othersS.map((each) => each ?? Infinity));
  }

  take(nowMs: number, reading: BatteryReading, limits: Setup["volts"] | undefined): void {
    const { airborne, armed, batteryShare, volts } = reading;
    this.reading = reading;
    if (!armed) {
      const byVolts = volts && limits?.full ? (volts - limits.empty) / (limits.full - limits.empty) : 1;
      const excess = (batteryShare ?? 0) - byVolts;
      [this.overstated, this.restingVolts] = [excess > VOLTAGE_SLACK ? excess : 0, volts ?? 0];
    }
    if (!airborne) {
      [this.emptyAtMs, this.lowAtMs, this.spans] = [undefined, undefined, []];
      return;
    }
    if (this.share !== undefined) this.emptyAtMs ??= nowMs + this.share * this.fullS * 1000;
    if (volts && limits?.low) this.followVoltage(nowMs, volts, limits);
  }

  /** A change of load is one step in the voltage. Only a fall in every span is the battery running down. */
  private followVoltage(nowMs: number, volts: number, { low, full }: Setup["volts"]): void {
    const latest = this.spans.at(-1);
    if (latest && nowMs - latest.sinceMs < SPAN_MS) {
      latest.sum += volts;
      latest.count++;
      return;
    }
    const means = this.spans.map(({ sum, count }) => sum / count);
    this.spans = [...this.spans.slice(1 - SPANS), { sinceMs: nowMs, sum: volts, count: 1 }];
    if (means.length < SPANS) return;
    const fall = Math.min(...means.slice(1).map((mean, index) => means[index] - mean));
    const margin = means[SPANS - 1] - low;
    const nearTheEnd = margin < LAST_PART * (Math.max(full, this.restingVolts) - low);
    this.lowAtMs = nearTheEnd && fall > 0 ? nowMs + (margin / fall - 0.5) * SPAN_MS : undefined;
  }
}
