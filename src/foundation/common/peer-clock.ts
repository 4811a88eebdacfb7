const REMEMBERED = 10;

/**
 * Another machine's clock, from the times in its messages. The quickest of the latest few is taken to have come at
 * once, which tells a late message from a clock that is out.
 */
export class PeerClock {
  private readonly aheadMs: number[] = [];

  get isKnown(): boolean {
    return this.aheadMs.length > 0;
  }

  /** Returns when the message was sent, by this machine's clock. */
  hear(nowMs: number, peerMs: number): number {
    if (this.aheadMs.push(peerMs - nowMs) > REMEMBERED) this.aheadMs.shift();
    return peerMs - Math.max(...this.aheadMs);
  }

  /** What the other clock shows. Only once it is known. */
  at(nowMs: number): number {
    return nowMs + Math.max(...this.aheadMs);
  }
}
