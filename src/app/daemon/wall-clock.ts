/** Anything smaller is drift, or a time server's fine adjustment. */
const STEP_MS = 1000;
const CLEAN_READING_MS = 50;

/** The wall clock, watched against the monotonic one, which no time server or operator can set. */
export class Clock {
  private offsetMs: number | undefined;
  private latestMs = Number.NEGATIVE_INFINITY;

  constructor(
    private readonly wallMs: () => number = () => Date.now(),
    private readonly monotonicMs: () => number = () => performance.now(),
  ) {}

  /** The time, and by how much it has jumped since the last reading. It runs backwards only with such a jump. */
  read(): { nowMs: number; steppedMs: number } {
    const beforeMs = this.monotonicMs();
    const wallMs = this.wallMs();
    // A process that was held up between the two clocks would take that for a step.
    if (this.monotonicMs() - beforeMs > CLEAN_READING_MS) return this.read();
    const driftMs = wallMs - beforeMs - (this.offsetMs ?? wallMs - beforeMs);
    this.offsetMs = wallMs - beforeMs;
    const steppedMs = Math.abs(driftMs) >= STEP_MS ? Math.round(driftMs) : 0;
    this.latestMs = steppedMs === 0 ? Math.max(this.latestMs, wallMs) : wallMs;
    return { nowMs: this.latestMs, steppedMs };
  }
}
