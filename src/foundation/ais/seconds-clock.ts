import type { Clock } from "./log-clock.js";
import type { Report } from "./report.js";

const MAX_VOTERS = 15;
/** A report's second is at most this far behind the clock. Beyond that it is taken to be ahead. */
const LATEST_S = 15;
/** The start time is most likely the minute in which the log begins, or the very second. */
const FIRST_LATEST_S = 5;

/**
 * Times a log that has no clock, from a start time and the second of the minute in each position report. The clock
 * follows the median of the latest few, since some ships' seconds are wrong. A silence of 45 s or more cannot be seen.
 */
export class SecondsClock implements Clock {
  readonly leaders = new Set(["seconds" as const]);
  readonly strays = 0;
  readonly stampsAheadMs = null;
  private nowS: number;
  /** Unlike `nowS` this may step back, or every error would push the clock forward for good. */
  private medianS: number;
  private readonly votes: { mmsi: number; timeS: number }[] = [];

  constructor(
    startMs: number,
    private readonly pass: (report: Report) => void,
  ) {
    this.nowS = Math.floor(startMs / 1000);
    this.medianS = this.nowS;
  }

  report(report: Report): void {
    if (report.kind === "position" && report.second !== null) this.vote(report.mmsi, report.second);
    report.timeMs = this.nowS * 1000;
    this.pass(report);
  }

  flush(): void {}

  private vote(mmsi: number, second: number): void {
    const { votes } = this;
    const earliestS = this.medianS - (votes.length === 0 ? FIRST_LATEST_S : LATEST_S);
    // Only votes since this ship's last count, so that in thin traffic they span seconds and not minutes.
    const first = votes.findLastIndex((vote) => vote.mmsi === mmsi) + 1;
    votes.push({ mmsi, timeS: earliestS + ((second - (earliestS % 60) + 60) % 60) });
    const timesS = votes.slice(first).map(({ timeS }) => timeS);
    this.medianS = timesS.sort((a, b) => a - b)[timesS.length >> 1];
    this.nowS = Math.max(this.nowS, this.medianS);
    if (votes.length >= MAX_VOTERS) votes.shift();
  }
}
