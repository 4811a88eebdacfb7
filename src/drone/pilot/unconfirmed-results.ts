import type { Result } from "../../foundation/protocol/messages.js";

export const FIRST_WAIT_MS = 5000;
const LONGEST_WAIT_MS = 60_000;
/** A backlog goes out slowly enough for a broker's rate limit. */
const PER_BATCH = 5;
/** With this many results unconfirmed, the drone takes no more ships rather than drop one. */
export const MAX_UNCONFIRMED = 10_000;

/** Results that the station has yet to confirm. */
export class UnconfirmedResults {
  private readonly waiting = new Map<string, { result: Result; dueMs: number; waitMs: number }>();

  get size(): number {
    return this.waiting.size;
  }

  /** `dueMs` is when it is to be sent next. */
  add(result: Result, dueMs: number): void {
    this.waiting.set(result.resultId, { result, dueMs, waitMs: FIRST_WAIT_MS });
  }

  /** Whether the result was waiting. */
  confirm(resultId: string): boolean {
    return this.waiting.delete(resultId);
  }

  /** Makes every result due, as when the link is back. */
  hurry(): void {
    for (const { result } of this.waiting.values()) this.add(result, Number.NEGATIVE_INFINITY);
  }

  /** The next few results to send. Each then waits twice as long as it did before. */
  takeDue(nowMs: number): Result[] {
    const due: Result[] = [];
    for (const entry of this.waiting.values()) {
      if (entry.dueMs > nowMs) continue;
      entry.dueMs = nowMs + entry.waitMs;
      entry.waitMs = Math.min(LONGEST_WAIT_MS, entry.waitMs * 2);
      if (due.push(entry.result) === PER_BATCH) break;
    }
    return due;
  }
}
