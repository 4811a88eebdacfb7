const MAX_VOTERS = 15;
/** A report's second is at most this far behind the clock. Beyond that it is taken to be ahead. */
const LATEST_S = 15;
/** A time that was just set is most likely right to the second. */
const FIRST_LATEST_S = 5;

/**
 * Carries a known time on by the second of the minute in each position report. It follows the median of the latest
 * few, since some ships' seconds are wrong. A silence of 45 s or more cannot be seen.
 */
export class SecondHand {
  private nowS: number;
  /** Unlike `nowS` this may step back, or every error would push the clock forward for good. */
  private medianS: number;
  private readonly votes: { mmsi: number; timeS: number }[] = [];

  constructor(readonly setMs: number) {
    this.nowS = Math.floor(setMs / 1000);
    this.medianS = this.nowS;
  }

  get nowMs(): number {
    return this.nowS * 1000;
  }

  vote(mmsi: number, second: number): void {
    const { votes } = this;
    const earliestS = this.medianS - (votes.length === 0 ? FIRST_LATEST_S : LATEST_S);
    // Only votes since this ship's last count, so that in thin traffic they span seconds and not minutes.
    const first = votes.findLastIndex((vote) => vote.mmsi === mmsi) + 1;
    votes.push({ mmsi, timeS: earliestS + ((second - (earliestS % 60) + 60) % 60) });
    const timesS = votes.slice(first).map(({ timeS }) => timeS);
    this.medianS = timesS.sort((a, b) => a - b)[timesS.length >> 1];
    this.nowS = Math.max(this.nowS, this.medianS);
    if (votes.length >= MAX_VOTERS) votes.shift();
  }
}
