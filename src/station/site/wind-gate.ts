import { MINUTE_MS } from "../../foundation/common/time.js";

/** A wind that is back over the limit this soon after flying was allowed had never really dropped. */
const RELAPSE_MS = 10 * MINUTE_MS;
const MAX_DOUBLINGS = 4;

/** One limit on the wind. It shuts at once, and opens after a calm that is twice as long for each false dawn. */
export class WindGate {
  private opensMs = Number.NEGATIVE_INFINITY;
  private isOver = false;
  private doublings = 0;

  constructor(
    readonly limitMps: number,
    private readonly calmMs: number,
  ) {}

  isShut(nowMs: number): boolean {
    return this.isOver || nowMs < this.opensMs;
  }

  /** A change of the limits must not cut short the wait after a gale. */
  inherit(former: WindGate): void {
    this.opensMs = Math.max(this.opensMs, former.opensMs);
    this.doublings = Math.max(this.doublings, former.doublings);
  }

  /** True if this shuts it. */
  note(nowMs: number, speedMps: number): boolean {
    const wasShut = this.isShut(nowMs);
    this.isOver = speedMps > this.limitMps;
    if (!this.isOver) return false;
    if (!wasShut) this.doublings = nowMs - this.opensMs < RELAPSE_MS ? Math.min(MAX_DOUBLINGS, this.doublings + 1) : 0;
    this.opensMs = nowMs + this.calmMs * 2 ** this.doublings;
    return !wasShut;
  }
}
