import { readFileSync, writeFileSync } from "node:fs";
import { DAY_MS, isoTime } from "../../foundation/common/time.js";
import { privateMode } from "./private-files.js";

/** After a stop or a leap, history ages this many times as fast as the station runs, until it has caught up. */
const CATCH_UP_RATE = 2;

/**
 * The time by which history ages. Nothing on a box can tell a clock that is years ahead from years spent switched
 * off, so this follows the wall clock only by steps of a day, and otherwise by the time that the station has run.
 */
export class AgingClock {
  private trustedMs: number;
  private readAtMs = performance.now();

  /** `file` carries it over a restart, by which time the plans may have been dated by the wrong clock. */
  constructor(private readonly file: string) {
    try {
      this.trustedMs = Date.parse(readFileSync(file, "utf8").trim());
    } catch {
      this.trustedMs = Number.NaN;
    }
  }

  /** `plans` has the times of the first and the last plan in the database, if it has any. */
  read(wallMs: number, plans: { firstMs: number; lastMs: number } | undefined): number {
    const ranMs = performance.now() - this.readAtMs;
    this.readAtMs += ranMs;
    const knownMs = Number.isNaN(this.trustedMs) ? (plans?.lastMs ?? wallMs) : this.trustedMs;
    // A box with no clock battery may have begun in 1970.
    const lastMs = Math.max(knownMs, plans?.firstMs ?? knownMs);
    this.trustedMs = Math.max(
      lastMs,
      Math.min(wallMs, lastMs + (wallMs - lastMs <= DAY_MS ? DAY_MS : CATCH_UP_RATE * ranMs)),
    );
    try {
      writeFileSync(this.file, `${isoTime(this.trustedMs)}\n`, { mode: privateMode() });
    } catch {
      // Without the file, the last plan's time stands in.
    }
    return Math.min(wallMs, this.trustedMs);
  }
}
