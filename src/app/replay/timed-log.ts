import type { Report } from "../../foundation/ais/report.js";
import { type LogOptions, readLog } from "../../io/logs/read-log.js";

export type TimedReport = Report & { timeMs: number };

export interface TimedLogOptions extends Omit<LogOptions, "needsClock" | "everyMessage"> {
  /** Keeps the wind sentences. Many logs are from a boat somewhere else, so by default they are left out. */
  logWind?: boolean;
}

/** Some 40 MB of reports. A log that is no longer than this may be in any order. */
const WINDOW_REPORTS = 200_000;

/**
 * A log's reports in time order. It looks no further ahead than a window, so that memory is bounded: what is
 * out of place by more than that is left out, with a warning. Equal times keep the log's order.
 */
export class TimedLog implements AsyncIterable<TimedReport[]> {
  /** The time of the last report, once the whole log has been read. */
  endMs: number | undefined;
  private readonly held: TimedReport[] = [];
  private givenMs = -Infinity;
  private ended = false;
  private tooLate = 0;
  private winds = 0;

  /** Each report in `batches` must have a time. */
  constructor(
    private readonly batches: AsyncIterator<Report[]> | Iterator<Report[]>,
    private readonly options: Pick<TimedLogOptions, "logWind" | "onWarning"> = {},
    private readonly windowReports = WINDOW_REPORTS,
  ) {}

  static open(paths: string[], options: TimedLogOptions): TimedLog {
    return new TimedLog(readLog(paths, { ...options, needsClock: true })[Symbol.asyncIterator](), options);
  }

  /** The reports that come next, a window of them or all that are left, without taking them. */
  async peek(): Promise<readonly TimedReport[]> {
    while (!this.ended && this.held.length < 1.25 * this.windowReports) {
      const next = await this.batches.next();
      if (next.done) this.end();
      else for (const report of next.value) this.hold(report as TimedReport);
    }
    return this.held.sort((a, b) => a.timeMs - b.timeMs);
  }

  async *[Symbol.asyncIterator](): AsyncIterator<TimedReport[]> {
    try {
      while ((await this.peek()).length > 0) {
        const earliest = this.held.splice(0, this.held.length - (this.ended ? 0 : this.windowReports));
        this.givenMs = earliest[earliest.length - 1].timeMs;
        if (this.ended) this.endMs = this.givenMs;
        yield earliest;
      }
    } finally {
      await this.batches.return?.();
    }
  }

  private hold(report: TimedReport): void {
    if (report.kind === "wind" && this.winds++ === 0 && !this.options.logWind) {
      this.options.onWarning?.("The log's wind sentences are ignored. Add --log-wind to fly in that wind.");
    }
    if (report.kind === "wind" && !this.options.logWind) return;
    if (report.timeMs < this.givenMs) this.tooLate++;
    else this.held.push(report);
  }

  private end(): void {
    const { logWind, onWarning } = this.options;
    this.ended = true;
    if (logWind && this.winds === 0) onWarning?.("The log gives no wind, so the config's wind is used.");
    if (this.tooLate > 0) {
      onWarning?.(
        `${this.tooLate} reports were left out for being far out of time order. Give the files oldest first.`,
      );
    }
  }
}
