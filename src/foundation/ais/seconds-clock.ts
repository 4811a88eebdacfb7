import type { Clock } from "./log-clock.js";
import type { Report } from "./report.js";
import { SecondHand } from "./second-hand.js";

/** Times a log that has no clock, from a start time and the second of the minute in each position report. */
export class SecondsClock implements Clock {
  readonly leaders = new Set(["seconds" as const]);
  readonly strays = 0;
  readonly stampsAheadMs = null;
  private readonly hand = new SecondHand();

  constructor(
    startMs: number,
    private readonly pass: (report: Report) => void,
  ) {
    this.hand.set(startMs);
  }

  report(report: Report): void {
    if (report.kind === "position" && report.second !== null) this.hand.vote(report.mmsi, report.second);
    report.timeMs = this.hand.nowMs;
    this.pass(report);
  }

  flush(): void {}
}
