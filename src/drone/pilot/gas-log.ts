import { roundTo } from "../../foundation/common/numbers.js";
import type { LocalPlane } from "../../foundation/geo/plane.js";
import { type Vector, windOf } from "../../foundation/geo/vector.js";
import { type Cause, type DataSheet, MAX_TRACE_SAMPLES, type Trace } from "../../foundation/protocol/evidence.js";
import { analyseTrace } from "../analysis/analyse-trace.js";
import { quantile, roughNoise } from "../analysis/background.js";
import { lagS } from "../analysis/cell-response.js";
import type { FinishedVisit, RawSample } from "./types.js";

/** Clean air is kept from this long before a visit. */
const LEAD_MS = 90_000;
const LEAST_LEAD_SAMPLES = 15;
/** With less than this share of the gas that it wanted, a visit is not worth waiting on: the ship can be tried again. */
const HOPELESS_SHARE = 0.1;
/** After one, the slowest cell gets this many time constants to recover and show the background again, within limits. */
const TAIL = { lags: 4, leastS: 20, mostS: 90 };
/** A faster sensor is thinned, so that the longest search fits in a trace. */
const LEAST_STEP_MS = 790;
export const LONGEST_SEARCH_MS = 600_000;
const SILENT_MS = 6000;
/** Causes for which the ship was not sampled at all. Any other leaves a sample that is inconclusive. */
const NO_SAMPLE: readonly Cause[] = ["no-plume", "weak"];

/** A raw sample, with where the drone was. Its time is the pilot's. */
export interface Sniff extends RawSample {
  position: Vector;
  heightM: number;
}

export interface CleanAir {
  co2Ppm: number;
  noisePpm: number;
  /** Of the SO₂, once NO₂ is taken out of it. */
  noisePpb: number;
}

/** What a search adds to the evidence. */
export type SearchNotes = Partial<Pick<Trace, "alongside" | "neighbours">> & { wind?: Vector; doseShare?: number };

/** The sniffer's readings round each visit. It holds a visit back until the cells have recovered, and then analyses it. */
export class GasLog {
  private sniffs: Sniff[] = [];
  private lastSensorMs?: number;
  private recovering?: { visit: FinishedVisit; notes: SearchNotes; isDrafted?: boolean };

  constructor(
    private readonly sheet: DataSheet,
    private readonly plane: LocalPlane,
  ) {}

  get latest(): Sniff | undefined {
    return this.sniffs.at(-1);
  }

  get co2LagS(): number {
    return lagS(this.sheet, "co2Ppm");
  }

  /** The sensor's own clock only tells a new sample from the last. */
  add(sample: RawSample, at: Pick<Sniff, "timeMs" | "position" | "heightM">, isVisiting: boolean): void {
    if (sample.timeMs === this.lastSensorMs || at.timeMs - (this.latest?.timeMs ?? -Infinity) < LEAST_STEP_MS) return;
    this.lastSensorMs = sample.timeMs;
    this.sniffs.push({ ...sample, ...at });
    const keptMs = isVisiting || this.recovering ? -Infinity : at.timeMs - LEAD_MS;
    while (this.sniffs[0].timeMs < keptMs || this.sniffs.length > MAX_TRACE_SAMPLES) this.sniffs.shift();
  }

  isSilent(nowMs: number): boolean {
    return nowMs - (this.latest?.timeMs ?? -Infinity) > SILENT_MS;
  }

  /** Whether a working sensor has yet to give enough samples for a background. */
  needsMoreCleanAir(nowMs: number): boolean {
    return this.sniffs.length < LEAST_LEAD_SAMPLES && !this.isSilent(nowMs);
  }

  /** From the way to the ship. Some of that may have been in its plume, so the level is taken from the low readings. */
  cleanAir(): CleanAir {
    const recent = this.sniffs.filter(({ timeMs }) => timeMs >= (this.latest?.timeMs ?? 0) - LEAD_MS);
    const co2Ppm = recent.map((each) => each.co2Ppm);
    const so2Ppb = recent.map(({ so2Ppb, no2Ppb = 0 }) => so2Ppb - (this.sheet.so2PerNo2 ?? 0) * no2Ppb);
    return { co2Ppm: quantile(co2Ppm, 0.35), noisePpm: roughNoise(co2Ppm), noisePpb: roughNoise(so2Ppb) };
  }

  /** Takes a visit that has just ended, and gives the one before if that was still held. */
  hold(visit: FinishedVisit, notes: SearchNotes): FinishedVisit[] {
    const earlier = this.release(Infinity);
    this.recovering = { visit, notes };
    return earlier;
  }

  /** The visit that is held, once its time is up. */
  release(nowMs: number): FinishedVisit[] {
    if (!this.recovering) return [];
    const { visit, notes } = this.recovering;
    const slowestS = Math.max(lagS(this.sheet, "so2Ppb"), lagS(this.sheet, "no2Ppb"));
    const tailS = Math.min(TAIL.mostS, Math.max(TAIL.leastS, TAIL.lags * slowestS));
    const isHopeless = (notes.doseShare ?? 1) < HOPELESS_SHARE;
    if (!isHopeless && nowMs < visit.path[visit.path.length - 1].timeMs + tailS * 1000) return [];
    this.recovering = undefined;
    return [this.analysed(visit, notes)];
  }

  /** The visit that is held, as far as the cells have shown it yet. Each is given once. */
  takeDraft(): FinishedVisit | undefined {
    const { recovering } = this;
    if (!recovering || recovering.isDrafted) return undefined;
    recovering.isDrafted = true;
    return this.analysed(recovering.visit, recovering.notes);
  }

  private analysed(visit: FinishedVisit, notes: SearchNotes): FinishedVisit {
    const trace = this.traceOf(visit, notes);
    const { marks, measurement, cause } = analyseTrace(trace);
    const isSampled = !cause || !NO_SAMPLE.includes(cause);
    const wind = measurement && notes.wind && windOf(notes.wind);
    return {
      ...visit,
      completed: isSampled,
      // That the drone had to leave explains too little gas, but not a fault in what it did get.
      cause: isSampled ? cause : (visit.cause ?? (visit.completed ? cause : "called-away")),
      finding: { ...measurement, ...(wind && { wind }), evidence: { trace, marks } },
    };
  }

  private traceOf({ path }: FinishedVisit, { alongside, neighbours = [] }: SearchNotes): Trace {
    const startMs = path[0].timeMs;
    const sniffs = this.sniffs.filter(({ timeMs }) => timeMs >= startMs - LEAD_MS);
    const places = sniffs.map(({ position }) => this.plane.toLatLon(position));
    const column = (name: "co2Ppm" | "so2Ppb" | "noPpb" | "no2Ppb" | "heightM"): number[] =>
      sniffs.map((sniff) => roundTo(sniff[name] ?? 0, name === "heightM" ? 1 : 2));
    const has = (name: "noPpb" | "no2Ppb"): boolean => sniffs.every((sniff) => sniff[name] !== undefined);
    return {
      timeS: sniffs.map(({ timeMs }) => roundTo((timeMs - startMs) / 1000, 2)),
      co2Ppm: column("co2Ppm"),
      so2Ppb: column("so2Ppb"),
      ...(has("noPpb") && { noPpb: column("noPpb") }),
      ...(has("no2Ppb") && { no2Ppb: column("no2Ppb") }),
      lat: places.map(({ lat }) => roundTo(lat, 6)),
      lon: places.map(({ lon }) => roundTo(lon, 6)),
      heightM: column("heightM"),
      leftS: roundTo((path[path.length - 1].timeMs - startMs) / 1000, 2),
      ...(alongside && { alongside }),
      sensor: this.sheet,
      neighbours,
    };
  }
}
