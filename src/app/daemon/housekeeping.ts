import { statfs } from "node:fs/promises";
import { dirname } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { messageOf } from "../../foundation/common/input-error.js";
import { HOUR_MS, MINUTE_MS } from "../../foundation/common/time.js";
import type { Store } from "../../io/store/store.js";
import type { Config } from "../config/load.js";
import type { Logger } from "./log.js";

export const RETENTION_EVERY_MS = 10 * MINUTE_MS;
const MEASURE_EVERY_MS = 30_000;
const VERIFY_EVERY_MS = 1000;
const NOTICE_SHOWN_MS = HOUR_MS;
const STEP_PAUSE_MS = 20;
/** With less than this free, the log may not fit into the main file. */
const NEARLY_FULL_BYTES = 8 * 2 ** 20;
/** How much history is given up at a time to keep going on a full disk. */
const SHED_BYTES = 2 ** 20;

/** Applies retention in short steps between the station's own work, and watches the files and the disk. */
export class Housekeeping {
  usedBytes = 0;
  freeBytes = Number.POSITIVE_INFINITY;
  /** Why a commit would not reach the disk, known before any has failed. */
  fault: string | null = null;
  private notice: { text: string; atMs: number } | undefined;
  private tidyingFailure: string | null = null;
  private timers: NodeJS.Timeout[] = [];
  private stopped = false;
  private busy = false;
  private rounds = 0;

  constructor(
    private readonly store: Store,
    private config: Config["database"],
    private readonly log: Pick<Logger, "warn">,
  ) {}

  setLimits(config: Config["database"]): void {
    this.config = config;
  }

  start(): void {
    this.timers = [
      setInterval(() => this.round(), MEASURE_EVERY_MS),
      setInterval(() => this.verify(), VERIFY_EVERY_MS),
    ];
    this.verify();
    void this.round();
  }

  stop(): void {
    this.stopped = true;
    for (const timer of this.timers) clearInterval(timer);
  }

  problems(): string[] {
    const { notice, tidyingFailure, fault } = this;
    const isRecent = notice && performance.now() - notice.atMs < NOTICE_SHOWN_MS;
    return [isRecent && notice.text, !fault && tidyingFailure].filter((text) => typeof text === "string");
  }

  async round(): Promise<void> {
    if (this.busy || this.fault) return;
    this.busy = true;
    try {
      this.usedBytes = this.store.usedBytes();
      const { bavail, bsize } = await statfs(dirname(this.config.path));
      if (this.stopped) return;
      this.freeBytes = bavail * bsize;
      this.store.reserveLog();
      if (this.freeBytes < NEARLY_FULL_BYTES) await this.makeRoom();
      if (this.rounds++ % (RETENTION_EVERY_MS / MEASURE_EVERY_MS) === 0 && !this.stopped) {
        await this.prune(this.config.maxBytes, this.store.agingTimeMs(Date.now()));
      }
      this.tidyingFailure = null;
    } catch (error) {
      this.tidyingFailure = `Cannot tidy the database: ${messageOf(error)}.`;
      this.log.warn(this.tidyingFailure);
    } finally {
      this.busy = false;
    }
  }

  /** A quiet station commits nothing, and would learn of a deleted database too late to save it. */
  private verify(): void {
    try {
      this.store.verify();
      this.fault = null;
    } catch (error) {
      if (this.fault !== messageOf(error)) this.log.warn(`The database cannot be written: ${messageOf(error)}`);
      this.fault = messageOf(error);
    }
    for (const text of this.store.takeNotices()) {
      this.log.warn(text);
      this.notice = { text, atMs: performance.now() };
    }
  }

  /** If the main file can't grow to take in the log, the oldest plans give way to new results and orders. */
  private async makeRoom(): Promise<void> {
    try {
      this.store.checkpoint();
    } catch (error) {
      if ((error as { code?: unknown }).code !== "SQLITE_FULL") throw error;
      this.log.warn("The disk is full: removing the oldest plans and orders to make room.");
      await this.prune(this.usedBytes - SHED_BYTES, 0);
    }
  }

  private async prune(maxBytes: number, nowMs: number): Promise<void> {
    const limits = { keepDays: this.config.keepDays, maxBytes };
    while (!this.stopped && this.store.prune(limits, nowMs)) await sleep(STEP_PAUSE_MS);
  }
}
