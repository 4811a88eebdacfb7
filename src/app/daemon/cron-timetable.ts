import { HOUR_MS, MINUTE_MS } from "../../foundation/common/time.js";
import { cronSchedule } from "../replay/cron-schedule.js";

/** Longer than a tick and a solve take on a busy box. */
const GRACE_MS = MINUTE_MS / 2;

/**
 * A cron schedule in the machine's time zone, which the station's own tick asks about each second that has passed.
 * node-cron's own timer, and its idea of the next run, skip the hour that comes twice in autumn and wait out a clock
 * that was set back.
 */
export class Timetable {
  private readonly firesAt: (timeMs: number) => boolean;
  private askedS = Number.NEGATIVE_INFINITY;
  /** The earliest run that no plan has followed yet. */
  private owedSinceMs: number | null = null;
  private lastPlannedAt: string | null = null;

  constructor(expression: string) {
    const firesAtUtc = cronSchedule(expression);
    this.firesAt = (timeMs) => firesAtUtc(timeMs - new Date(timeMs).getTimezoneOffset() * MINUTE_MS);
  }

  /** True once for each run that has come due, however late, and once at the start and after `reset`. */
  isDue(nowMs: number): boolean {
    const nowS = Math.floor(nowMs / 1000);
    let isDue = (nowS - this.askedS) * 1000 > HOUR_MS;
    for (let timeS = this.askedS + 1; !isDue && timeS <= nowS; timeS++) isDue = this.firesAt(timeS * 1000);
    this.askedS = nowS;
    if (isDue) this.owedSinceMs ??= nowMs;
    return isDue;
  }

  /** A sentence while a run has long been due and `plannedAt`, the time of the latest plan, has not moved. */
  overdue(nowMs: number, plannedAt: string | null, timeLimitMs: number): string | null {
    if (plannedAt !== this.lastPlannedAt) [this.lastPlannedAt, this.owedSinceMs] = [plannedAt, null];
    if (nowMs - (this.owedSinceMs ?? nowMs) <= GRACE_MS + timeLimitMs) return null;
    return `Plans are overdue: the schedule has called for one, and ${plannedAt ? `the last was made at ${plannedAt}` : "none has been made"}.`;
  }

  reset(): void {
    this.askedS = Number.NEGATIVE_INFINITY;
    this.owedSinceMs = null;
  }
}
