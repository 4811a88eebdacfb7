/** A span is at least this long and uses this much of the battery, since a gauge moves in steps of 1 %. */
const SPAN = { ms: 10_000, share: 0.015 };
/** The middle one of this many spans counts, so that one jump of the gauge doesn't. */
const LEAST_SPANS = 3;
const RECENT_SPANS = 5;

/** How long a full battery lasts, from how fast its gauge falls in flight. */
export class DrainMeter {
  private lowest?: number;
  private start?: { timeMs: number; share: number };
  private spansS: number[] = [];
  private measured?: { fullS: number; atMs: number };

  /** If it was measured since then. Otherwise Infinity. */
  fullS(sinceMs: number): number {
    return this.measured && this.measured.atMs >= sinceMs ? this.measured.fullS : Infinity;
  }

  /** `share` is of a full battery, and undefined on the ground. */
  take(timeMs: number, share: number | undefined): void {
    if (share === undefined) {
      // The next flight is judged by the whole of this one.
      if (this.measured && this.spansS.length >= LEAST_SPANS) this.measured.fullS = median(this.spansS);
      [this.lowest, this.start, this.spansS] = [undefined, undefined, []];
      return;
    }
    // Spans run from one fall of the gauge to another.
    const fell = this.lowest !== undefined && share < this.lowest;
    this.lowest = Math.min(share, this.lowest ?? share);
    if (!fell) return;
    this.start ??= { timeMs, share };
    const [tookMs, used] = [timeMs - this.start.timeMs, this.start.share - share];
    if (tookMs < SPAN.ms || used < SPAN.share) return;
    this.start = { timeMs, share };
    if (this.spansS.push(tookMs / 1000 / used) < LEAST_SPANS) return;
    this.measured = { fullS: Math.min(median(this.spansS), median(this.spansS.slice(-RECENT_SPANS))), atMs: timeMs };
  }
}

function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}
