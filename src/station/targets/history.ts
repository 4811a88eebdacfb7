import type { ClockReader } from "../../foundation/common/steady-clock.js";
import { DAY_MS, HOUR_MS, MINUTE_MS } from "../../foundation/common/time.js";
import type { Verdict } from "../../foundation/protocol/messages.js";
import { MEMORY_DAYS, MEMORY_INSPECTIONS } from "../contract/records.js";

export interface Sample {
  station: string;
  /** By the wall clock, since a sample outlasts this run and goes to other stations. */
  timeMs: number;
  verdict: Verdict;
  simulated: boolean;
}

interface Failures {
  count: number;
  lastMs: number;
  lastCause: string | null;
}

/** Enough to hold a suspect reading, its confirmation, and the next station's. */
const SAMPLES_PER_SHIP = 4;
/** A drone may keep a result until it is back in radio range. */
const RESULT_WAIT_MS = 15 * MINUTE_MS;
const FAILURE_MEMORY_MS = HOUR_MS;

/** What has been tried and found, ship by ship. */
export class History {
  /** Simulated samples count only in a run with simulated drones, so that a trial exempts no ship from a real visit. */
  private simulating = false;
  /** Oldest sample first, and the ship longest without a new one first. */
  private readonly samples = new Map<number, Sample[]>();
  private readonly failures = new Map<number, Failures>();
  private readonly awaitedSinceMs = new Map<number, number>();

  constructor(private readonly clock: ClockReader) {}

  noteSimulation(): void {
    this.simulating = true;
  }

  samplesOf(mmsi: number): readonly Sample[] {
    const samples = this.samples.get(mmsi) ?? [];
    return this.simulating ? samples : samples.filter(({ simulated }) => !simulated);
  }

  /** False if it was known already, or is too old to matter. */
  addSample(mmsi: number, sample: Sample): boolean {
    const known = this.samples.get(mmsi) ?? [];
    if (known.some(({ station, timeMs }) => station === sample.station && timeMs === sample.timeMs)) return false;
    const latest = [...known, sample].sort((a, b) => a.timeMs - b.timeMs).slice(-SAMPLES_PER_SHIP);
    if (!latest.includes(sample)) return false;
    this.samples.delete(mmsi);
    this.samples.set(mmsi, latest);
    if (this.samples.size > MEMORY_INSPECTIONS) this.samples.delete(this.samples.keys().next().value as number);
    return true;
  }

  failuresOf(mmsi: number): Readonly<Failures> | undefined {
    return this.failures.get(mmsi);
  }

  addFailure(nowMs: number, mmsi: number, lastCause: string | null = null): void {
    this.failures.set(mmsi, { count: (this.failures.get(mmsi)?.count ?? 0) + 1, lastMs: nowMs, lastCause });
  }

  forgetFailures(mmsi: number): void {
    this.failures.delete(mmsi);
  }

  /** A drone has left this ship, and has yet to say how it went. */
  awaitResult(nowMs: number, mmsi: number): void {
    this.awaitedSinceMs.set(mmsi, nowMs);
  }

  resultCame(mmsi: number): void {
    this.awaitedSinceMs.delete(mmsi);
  }

  isAwaited(mmsi: number): boolean {
    return this.awaitedSinceMs.has(mmsi);
  }

  awaited(): Iterable<number> {
    return this.awaitedSinceMs.keys();
  }

  expire(nowMs: number): void {
    for (const [mmsi, sinceMs] of this.awaitedSinceMs) {
      if (nowMs - sinceMs < RESULT_WAIT_MS) continue;
      this.awaitedSinceMs.delete(mmsi);
      this.addFailure(nowMs, mmsi);
    }
    for (const [mmsi, { lastMs }] of this.failures) if (nowMs - lastMs > FAILURE_MEMORY_MS) this.failures.delete(mmsi);
  }

  /** The latest sample, if it is recent enough to count. Older ones stay, in case it is the clock that is wrong. */
  lastSample(nowMs: number, mmsi: number): Sample | undefined {
    const last = this.samplesOf(mmsi).at(-1);
    return last && this.clock.toWall(nowMs) - last.timeMs < MEMORY_DAYS * DAY_MS ? last : undefined;
  }
}

export type HistoryReader = Pick<History, "samplesOf" | "lastSample" | "failuresOf" | "isAwaited">;
