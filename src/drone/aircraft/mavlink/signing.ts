import { createHash, timingSafeEqual } from "node:crypto";
import type { MavLinkPacket } from "node-mavlink";

/** A signature is a link id, a timestamp and the start of a hash. */
const [STAMP_BYTES, HASH_BYTES] = [6, 6];
const LINK_ID = 0;
/** Timestamps count 10 µs from the start of 2015. */
const EPOCH_MS = Date.UTC(2015, 0, 1);
const TICKS_PER_MS = 100;
const OLDEST_NEW_STREAM_TICKS = 60_000 * TICKS_PER_MS;

export type Verdict = "good" | "unsigned" | "signed with another key" | "a repeat" | "stamped over a minute ago";

/** 64 hex digits are the key itself. Anything else is a passphrase, and its SHA-256 is the key. */
export function signingKey(secret: string): Buffer {
  return /^[0-9a-f]{64}$/i.test(secret) ? Buffer.from(secret, "hex") : createHash("sha256").update(secret).digest();
}

/** MAVLink 2 message signing. The library's own stamps by the millisecond, so two frames in one would be a repeat. */
export class Signer {
  private stamp = 0;
  private readonly lastStamps = new Map<string, number>();

  constructor(private readonly key: Buffer) {}

  /** `frame` must have been made with the flag that says it is signed. */
  sign(frame: Buffer): Buffer {
    this.stamp = Math.max(this.stamp + 1, clockStamp());
    const stamped = Buffer.concat([frame, Buffer.alloc(1 + STAMP_BYTES, LINK_ID)]);
    stamped.writeUIntLE(this.stamp, frame.length + 1, STAMP_BYTES);
    return Buffer.concat([stamped, this.hash(stamped)]);
  }

  verify({ buffer, header, signature }: MavLinkPacket): Verdict {
    if (!signature) return "unsigned";
    const hash = this.hash(buffer.subarray(0, -HASH_BYTES));
    if (!timingSafeEqual(hash, buffer.subarray(-HASH_BYTES))) return "signed with another key";
    const stream = [header.sysid, header.compid, signature.linkId].join();
    const last = this.lastStamps.get(stream);
    const { timestamp } = signature;
    if (last !== undefined && timestamp <= last) return "a repeat";
    if (last === undefined && timestamp < clockStamp() - OLDEST_NEW_STREAM_TICKS) return "stamped over a minute ago";
    this.lastStamps.set(stream, timestamp);
    this.stamp = Math.max(this.stamp, timestamp);
    return "good";
  }

  private hash(bytes: Buffer): Buffer {
    return createHash("sha256").update(this.key).update(bytes).digest().subarray(0, HASH_BYTES);
  }
}

function clockStamp(): number {
  return (Date.now() - EPOCH_MS) * TICKS_PER_MS;
}
