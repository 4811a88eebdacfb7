import { numberOf } from "./json-fields.js";
import type { WindReport } from "./report.js";
import {
  type Platform,
  readPlatformSentence,
  readSignalKPlatform,
  readSignalKWind,
  readWindSentence,
  type WindReading,
} from "./wind-readings.js";

/** What the operator knows of the anemometer, and its sentences don't say. */
export interface WindSensor {
  /** The true bearing of a fixed sensor's north mark. It takes the place of a compass. */
  northOffsetDeg?: number;
  /** Magnetic variation, positive to the east, for a stream that gives none. */
  variationDeg?: number;
}

export interface VaneOutlets {
  /** The time of the line being read, if it has one. */
  timeMs(): number | null;
  wind(report: WindReport): void;
  problem(key: string, text: string): void;
}

interface Moment {
  timeMs: number | null;
  readings: number;
}

const MAX_WIND_MPS = 100;
/** A heading or a direction is out of date after this long or, in a log with no stamps, this many wind readings. */
const FRESH = { ms: 15_000, readings: 20 };
/** One speed, written in two units. */
const ROUNDING_MPS = 0.15;
/** Faster than this is more than a GPS receiver's noise. */
const MOVING_MPS = 0.5;
const MAX_PATHS = 100;

/**
 * Makes wind reports of one stream's instruments. Where they say the wind in several ways, the most direct leads, but
 * no stronger wind is ever dropped for it.
 */
export class WindVane {
  private readings = 0;
  /** A compass sends ten sentences a second, so they are parsed only when needed. */
  private readonly unread = new Map<number, Moment & { sentence: string }>();
  private readonly known = new Map<string, Moment & { value: number }>();
  private leader: (Moment & { origin: string; rank: number; report: WindReport }) | undefined;

  constructor(
    private readonly sensor: WindSensor,
    private readonly outlets: VaneOutlets,
  ) {}

  /** `type` tells one kind of sentence from another. */
  platformSentence(type: number, sentence: string): void {
    this.unread.set(type, { sentence, timeMs: this.outlets.timeMs(), readings: this.readings });
  }

  windSentence(sentence: string): void {
    const reading = readWindSentence(sentence);
    if (typeof reading === "string") this.refuse(sentence.slice(3, 6), reading);
    else if (reading) this.take(reading);
  }

  /** The values of a delta about the server's own vessel, by path. */
  signalK(values: Map<string, unknown>): void {
    this.learn(readSignalKPlatform(values), this.now());
    for (const [path, value] of values) {
      const hasRoom = this.known.has(path) || this.known.size < MAX_PATHS;
      if (hasRoom && path.startsWith("environment.wind."))
        this.known.set(path, { ...this.now(), value: numberOf(value) });
    }
    for (const reading of readSignalKWind(values, (path) => this.latest(path))) this.take(reading);
  }

  refuse(origin: string, why: string): void {
    this.outlets.problem("unread wind", `sends wind (${origin}) that cannot be used: ${why}`);
  }

  private take(reading: WindReading): void {
    const { origin, speedMps, isApparent } = reading;
    if (!(speedMps >= 0 && speedMps <= MAX_WIND_MPS)) {
      this.refuse(origin, Number.isNaN(speedMps) ? "it has no speed" : `its speed is not 0 to ${MAX_WIND_MPS} m/s`);
      return;
    }
    for (const each of this.unread.values()) this.learn(readPlatformSentence(each.sentence), each);
    this.unread.clear();
    this.readings++;
    const ownMps = isApparent && this.latest("speedMps") > MOVING_MPS ? this.latest("speedMps") : 0;
    const [fromNorthDeg, fromBowDeg] = this.directionsOf(reading);
    const fromDeg = [fromNorthDeg, ownMps > 0 ? Number.NaN : fromBowDeg].find(Number.isFinite);
    const report: WindReport = {
      kind: "wind",
      timeMs: this.outlets.timeMs(),
      speedMps,
      fromDeg: fromDeg === undefined ? null : (fromDeg % 360) + (fromDeg % 360 < 0 ? 360 : 0),
    };
    const rank = 4 * Number(fromDeg === undefined) + 2 * Number(isApparent) + Number(Number.isNaN(fromNorthDeg));
    const { leader } = this;
    if (leader && this.isFresh(leader) && leader.origin !== origin && leader.rank < rank) {
      const isStronger = speedMps - ownMps > leader.report.speedMps + ROUNDING_MPS;
      if (isStronger) this.outlets.wind({ ...report, fromDeg: report.fromDeg ?? leader.report.fromDeg });
      return;
    }
    this.leader = { ...this.now(), origin, rank, report };
    this.outlets.wind(report);
    // The first readings may come before the compass or a better sentence has had its turn.
    if (fromDeg === undefined && ownMps === 0 && this.readings > 2) this.explainNoDirection(reading);
  }

  /** The true direction by way of north, and by way of the instrument's heading. */
  private directionsOf({ trueDeg, magneticDeg, relativeDeg }: WindReading): [number, number] {
    const first = (...angles: (number | undefined)[]): number => angles.find(Number.isFinite) ?? Number.NaN;
    // Variation belongs to the place, so it never goes out of date.
    const variationDeg = first(this.sensor.variationDeg, this.known.get("variationDeg")?.value);
    const headingDeg = first(
      this.sensor.northOffsetDeg,
      this.latest("trueHeadingDeg"),
      this.latest("magneticHeadingDeg") + variationDeg,
    );
    return [first(trueDeg, first(magneticDeg) + variationDeg), first(relativeDeg) + headingDeg];
  }

  private explainNoDirection({ origin, magneticDeg, relativeDeg }: WindReading): void {
    const isMagnetic = Number.isFinite(magneticDeg) || Number.isFinite(this.latest("magneticHeadingDeg"));
    if (!Number.isFinite(magneticDeg) && !Number.isFinite(relativeDeg)) return;
    const cure = isMagnetic ? "set windSensor.variationDeg" : "for a fixed sensor, set windSensor.northOffsetDeg";
    const text = `sends wind (${origin}) that cannot be tied to true north, so only its speed is used: ${cure}`;
    this.outlets.problem("wind direction", text);
  }

  private learn(platform: Platform, { timeMs, readings }: Moment): void {
    for (const [name, value] of Object.entries(platform)) {
      if (Number.isFinite(value)) this.known.set(name, { timeMs, readings, value });
    }
  }

  private latest(name: string): number {
    const known = this.known.get(name);
    return known && this.isFresh(known) ? known.value : Number.NaN;
  }

  private now(): Moment {
    return { timeMs: this.outlets.timeMs(), readings: this.readings };
  }

  private isFresh(then: Moment): boolean {
    const nowMs = this.outlets.timeMs();
    if (nowMs !== null && then.timeMs !== null) return Math.abs(nowMs - then.timeMs) <= FRESH.ms;
    return this.readings - then.readings <= FRESH.readings;
  }
}
