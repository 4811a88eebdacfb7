import { statfs } from "node:fs/promises";
import { dirname } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { messageOf } from "../../foundation/common/input-error.js";
import { DAY_MS, HOUR_MS, MINUTE_MS } from "../../foundation/common/time.js";
import type { Store } from "../../io/store/store.js";
import type { Config } from "../config/load.js";
import type { Logger } from "./log.js";
import { Clock } from "./wall-clock.js";

export const RETENTION_EVERY_MS = 10 * MINUTE_MS;
const MEASURE_EVERY_MS = 30_000;
const STEP_PAUSE_MS = 20;
/** With less than this free, the log may not fit into the main file. */
const NEARLY_FULL_BYTES = 8 * 2 ** 20;
/** How much history is given up at a time to keep going on a full disk. */
const SHED_BYTES = 2 ** 20;

/** Applies retention in short steps between the station's own work, and watches the space on the disk. */
export class Housekeeping {
  usedBytes = 0;
  freeBytes = Number.POSITIVE_INFINITY;
  private readonly clock = new Clock();
  private timer: NodeJS.Timeout | undefined;
  private stopped = false;
  private busy = false;
  private rounds = 0;
  private jumpedMs = Number.NEGATIVE_INFINITY;

  constructor(
    private readonly store: Store,
    private readonly config: Config["database"],
    private readonly log: Pick<Logger, "warn">,
  ) {}

  start(): void {
    this.timer = setInterval(() => this.round(), MEASURE_EVERY_MS);
    void this.round();
  }

  stop(): void {
    this.stopped = true;
    clearInterval(this.timer);
  }

  async round(): Promise<void> {
    if (this.busy) return;
    this.busy = true;
    try {
      this.usedBytes = this.store.usedBytes();
      const { bavail, bsize } = await statfs(dirname(this.config.path));
      if (this.stopped) return;
      this.freeBytes = bavail * bsize;
      if (this.freeBytes < NEARLY_FULL_BYTES) await this.makeRoom();
      else this.store.reserveLog();
      if (this.rounds++ % (RETENTION_EVERY_MS / MEASURE_EVERY_MS) === 0) await this.prune(this.config.maxBytes);
    } catch (error) {
      this.log.warn(`Cannot tidy the database: ${messageOf(error)}`);
    } finally {
      this.busy = false;
    }
  }

  /** If the main file can't grow to take in the log, the oldest plans give way to new results and orders. */
  private async makeRoom(): Promise<void> {
    try {
      this.store.checkpoint();
    } catch (error) {
      if ((error as { code?: unknown }).code !== "SQLITE_FULL") throw error;
      this.log.warn("The disk is full: removing the oldest plans and orders to make room.");
      await this.prune(this.usedBytes - SHED_BYTES);
    }
  }

  private async prune(maxBytes: number): Promise<void> {
    const limits = { keepDays: this.config.keepDays, maxBytes };
    while (!this.stopped && this.store.prune(limits, this.trustedNowMs())) await sleep(STEP_PAUSE_MS);
  }

  /** A clock that leaps ahead by mistake would age all history at once, so nothing ages for a day after a leap. */
  private trustedNowMs(): number {
    const { nowMs, steppedMs } = this.clock.read();
    if (steppedMs > HOUR_MS) this.jumpedMs = performance.now();
    return performance.now() - this.jumpedMs < DAY_MS ? 0 : nowMs;
  }
}
