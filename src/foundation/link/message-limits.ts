/** For a message to the station, and for any packet to the embedded broker. */
export const MAX_MESSAGE_BYTES = 256 * 1024;
/** For each topic that the station reads, and for each client of the embedded broker. */
export const MESSAGES_PER_S = 100;
export const MESSAGE_BURST = 1000;
export const MAX_CONNECTIONS = 128;
export const MAX_SUBSCRIPTIONS = 64;

/** A token bucket. */
export class Allowance {
  private left: number;
  private checkedMs = performance.now();

  constructor(
    private readonly perS: number,
    private readonly burst: number,
  ) {
    this.left = burst;
  }

  take(): boolean {
    const nowMs = performance.now();
    this.left = Math.min(this.burst, this.left + ((nowMs - this.checkedMs) / 1000) * this.perS);
    this.checkedMs = nowMs;
    if (this.left < 1) return false;
    this.left--;
    return true;
  }
}

/** Follows the packet headers in a stream of MQTT, so that a packet is refused before it has been buffered. */
export class PacketGuard {
  private readonly allowance = new Allowance(MESSAGES_PER_S, MESSAGE_BURST);
  private bodyLeft = 0;
  private headerBytes = 0;
  private length = 0;

  /** The limit that these next bytes break, if any. */
  check(chunk: Buffer): string | undefined {
    for (let at = 0; at < chunk.length; ) {
      if (this.bodyLeft > 0) {
        const skipped = Math.min(this.bodyLeft, chunk.length - at);
        this.bodyLeft -= skipped;
        at += skipped;
        continue;
      }
      // One byte of type, then the length in groups of seven bits, lowest first.
      const byte = chunk[at++];
      if (this.headerBytes++ === 0) continue;
      this.length += (byte & 0x7f) * 128 ** (this.headerBytes - 2);
      if (this.length > MAX_MESSAGE_BYTES) return `a packet is over ${MAX_MESSAGE_BYTES} bytes`;
      if (byte & 0x80) continue;
      // Acknowledgements and pings, of two bytes at most, go free: the former come at the broker's pace.
      if (this.length > 2 && !this.allowance.take()) return `over ${MESSAGES_PER_S} packets a second`;
      this.bodyLeft = this.length;
      this.headerBytes = 0;
      this.length = 0;
    }
    return undefined;
  }
}
