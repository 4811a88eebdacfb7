const MAX_VOTERS = 15;
const RING_MASK = 15;
/** A report's second is at most this far behind the clock. Beyond that it is taken to be ahead. */
const LATEST_S = 15;
/** A time that was just set is most likely right to the second. */
const FIRST_LATEST_S = 5;

/**
 * Carries a known time on by the second of the minute in each position report. It follows the median of the latest
 * few, since some ships' seconds are wrong. A silence of 45 s or more cannot be seen.
 */
export class SecondHand {
  setMs = Number.NaN;
  private nowS = 0;
  /** Unlike `nowS` this may step back, or every error would push the clock forward for good. */
  private medianS = 0;
  /** Seconds are counted from this whole minute, which keeps them small integers. */
  private minuteS = 0;
  private count = 0;
  /** The latest votes, in a ring, and room to sort them: there is one for every report, so none allocates. */
  private readonly mmsis = new Int32Array(RING_MASK + 1);
  private readonly timesS = new Int32Array(RING_MASK + 1);
  private readonly sortedS = new Int32Array(RING_MASK + 1);

  /** Starts again from a known time. */
  set(timeMs: number): void {
    this.setMs = timeMs;
    this.count = 0;
    this.minuteS = 60 * Math.floor(timeMs / 60_000);
    this.nowS = (Math.floor(timeMs / 1000) - this.minuteS) | 0;
    this.medianS = this.nowS;
  }

  get nowMs(): number {
    return (this.minuteS + this.nowS) * 1000;
  }

  vote(mmsi: number, second: number): void {
    const { mmsis, timesS, sortedS, count } = this;
    const earliestS = this.medianS - (count === 0 ? FIRST_LATEST_S : LATEST_S);
    const timeS = earliestS + ((second - (earliestS % 60) + 60) % 60);
    sortedS[0] = timeS;
    // Only votes since this ship's last count, so that in thin traffic they span seconds and not minutes.
    let voters = 1;
    for (; voters <= count && voters < MAX_VOTERS; voters++) {
      const slot = (count - voters) & RING_MASK;
      if (mmsis[slot] === mmsi) break;
      let at = voters;
      for (; at > 0 && sortedS[at - 1] < timesS[slot]; at--) sortedS[at] = sortedS[at - 1];
      sortedS[at] = timesS[slot];
    }
    // The latest is first, as the votes mostly are already.
    this.medianS = sortedS[(voters - 1) >> 1];
    this.nowS = Math.max(this.nowS, this.medianS);
    mmsis[count & RING_MASK] = mmsi;
    timesS[count & RING_MASK] = timeS;
    this.count++;
  }
}
