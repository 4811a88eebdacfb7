/** docs/http-api.md states the limits that a client is likely to meet. */
export const LIMITS = {
  bodyBytes: 4096,
  headerBytes: 16_384,
  /** To send a whole request. */
  requestMs: 10_000,
  connections: 256,
  connectionsPerAddress: 64,
  viewers: 16,
  /** A viewer that takes no frame for this long is dropped. */
  stalledMs: 60_000,
  requests: { perS: 50, burst: 200 },
  commands: { perS: 5, burst: 50 },
  coastlineBytes: 10_000_000,
} as const;

const MAX_KEYS = 1024;

/** A token bucket for each key. */
export class RateLimit {
  private readonly buckets = new Map<string, { left: number; atMs: number }>();

  constructor(private readonly rate: { perS: number; burst: number }) {}

  take(key: string, nowMs: number): boolean {
    const { perS, burst } = this.rate;
    const bucket = this.buckets.get(key) ?? { left: burst, atMs: nowMs };
    const left = Math.min(burst, bucket.left + ((nowMs - bucket.atMs) / 1000) * perS);
    // Setting it anew keeps the map in order of last use.
    this.buckets.delete(key);
    this.buckets.set(key, { left: left >= 1 ? left - 1 : left, atMs: nowMs });
    if (this.buckets.size > MAX_KEYS) this.buckets.delete(this.buckets.keys().next().value as string);
    return left >= 1;
  }
}
