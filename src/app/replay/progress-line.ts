import { counted } from "../../foundation/common/text.js";
import { isoTime } from "../../foundation/common/time.js";
import type { ReplayPorts } from "../../sim/replay.js";
import { formatMinute } from "./summary.js";

const TERMINAL_EVERY_MS = 100;
const FILE_EVERY_MS = 5000;
const QUIET_READING_MS = 3000;
const CLEAR_LINE = "\r\x1b[K";

/** Standard error during a replay or a study: notes, and a progress line that a terminal rewrites in place. */
export class Progress {
  private shownMs = -Infinity;
  private lineOpen = false;

  /** A line that stays. */
  note(text: string): void {
    this.clear();
    process.stderr.write(`${text}\n`);
  }

  clear(): void {
    if (this.lineOpen) process.stderr.write(CLEAR_LINE);
    this.lineOpen = false;
  }

  /** Shown unless a line was shown only just now. */
  report(text: () => string): void {
    if (performance.now() - this.shownMs >= (process.stderr.isTTY ? TERMINAL_EVERY_MS : FILE_EVERY_MS))
      this.show(text());
  }

  /** For reading a log, which mostly ends too soon to need a word. */
  reading(): (lines: number) => void {
    const fromMs = performance.now() + QUIET_READING_MS;
    return (lines) => {
      if (performance.now() > fromMs) this.report(() => `Reading the log: ${counted(lines, "line")}`);
    };
  }

  /** The ports that show how far one replay has come. */
  ports(label: string, { startMs, endMs }: { startMs: number; endMs: number }): ReplayPorts {
    return {
      second: ({ nowMs, station }) =>
        this.report(() => {
          const percent = Math.floor(100 * Math.min(1, (nowMs - startMs) / (endMs - startMs || 1)));
          const { sampled } = station.summary(nowMs).counts;
          return `${label} ${formatMinute(isoTime(nowMs))} (${percent} %): ${counted(sampled, "inspection")}`;
        }),
    };
  }

  private show(text: string): void {
    this.shownMs = performance.now();
    this.lineOpen = process.stderr.isTTY === true;
    const fitted = text.slice(0, (process.stderr.columns || 80) - 1);
    process.stderr.write(this.lineOpen ? CLEAR_LINE + fitted : `${text}\n`);
  }
}
