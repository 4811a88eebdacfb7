import { counted } from "../../foundation/common/text.js";
import { isoTime } from "../../foundation/common/time.js";
import type { ReplayPorts } from "../../sim/replay.js";
import { formatMinute } from "./summary.js";

const TERMINAL_EVERY_MS = 100;
const FILE_EVERY_MS = 5000;
const CLEAR_LINE = "\r\x1b[K";

/** Standard error during a replay: notes, and a progress line that a terminal rewrites in place. */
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

  /** The ports that show how far one replay has come. `endMs` gives the log's end, once that is known. */
  ports(label: string, endMs: () => number | undefined): ReplayPorts {
    let startMs: number | undefined;
    return {
      second: ({ nowMs, station }) => {
        startMs ??= nowMs;
        if (performance.now() - this.shownMs < (process.stderr.isTTY ? TERMINAL_EVERY_MS : FILE_EVERY_MS)) return;
        const share = (nowMs - startMs) / ((endMs() ?? Number.NaN) - startMs);
        const percent = share >= 0 ? ` (${Math.floor(100 * Math.min(1, share))} %)` : "";
        const { sampled } = station.summary(nowMs).counts;
        this.show(`${label} ${formatMinute(isoTime(nowMs))}${percent}: ${counted(sampled, "inspection")}`);
      },
    };
  }

  private show(text: string): void {
    this.shownMs = performance.now();
    this.lineOpen = process.stderr.isTTY === true;
    const fitted = text.slice(0, (process.stderr.columns || 80) - 1);
    process.stderr.write(this.lineOpen ? CLEAR_LINE + fitted : `${text}\n`);
  }
}
