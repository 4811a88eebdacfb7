/** A seeded generator: the top bits of Knuth's 64-bit linear congruential sequence. */
export class Random {
  private state: u64;

  constructor(seed: u32) {
    this.state = u64(seed) * 0x9e3779b97f4a7c15;
  }

  /** Uniform in [0, 1). */
  next(): f64 {
    return f64(this.bits()) * (1.0 / 4294967296.0);
  }

  /** A whole number in [0, count). */
  below(count: i32): i32 {
    return i32((u64(this.bits()) * u64(count)) >> 32);
  }

  chance(probability: f64): bool {
    return this.next() < probability;
  }

  private bits(): u32 {
    this.state = this.state * 6364136223846793005 + 1442695040888963407;
    return u32(this.state >> 32);
  }
}
