const BLOCK_S = 4096;
/** Over 25 years with a report in every hour, in 100 MB. */
const MAX_BLOCKS = 200_000;

/** The seconds in which a log has a report, whatever the order of its lines. */
export class Coverage {
  private readonly blocks = new Map<number, Uint8Array>();

  add(timeMs: number): void {
    const second = Math.floor(timeMs / 1000);
    const key = Math.floor(second / BLOCK_S);
    let bits = this.blocks.get(key);
    if (!bits) {
      if (this.blocks.size >= MAX_BLOCKS) return;
      bits = new Uint8Array(BLOCK_S / 8);
      this.blocks.set(key, bits);
    }
    const at = second - key * BLOCK_S;
    bits[at >> 3] |= 1 << (at & 7);
  }

  /** From each second with a report to the next, in time order. */
  *gaps(): Generator<{ fromMs: number; toMs: number }> {
    let fromMs: number | undefined;
    for (const [key, bits] of [...this.blocks].sort(([a], [b]) => a - b)) {
      for (let at = 0; at < BLOCK_S; at++) {
        if ((bits[at >> 3] & (1 << (at & 7))) === 0) continue;
        const toMs = 1000 * (key * BLOCK_S + at);
        if (fromMs !== undefined) yield { fromMs, toMs };
        fromMs = toMs;
      }
    }
  }
}
