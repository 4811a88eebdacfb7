/** Nine fragments of the longest sentence seen in practice. The standard allows five slots, or 168 characters. */
const MAX_CHARACTERS = 1024;
const INVALID = 64;

const SIX_BITS = new Uint8Array(256).fill(INVALID);
for (let value = 0; value < 64; value++) SIX_BITS[value < 40 ? value + 48 : value + 56] = value;

/** The bits of one AIS message. One instance is loaded again for each message. */
export class Payload {
  bitCount = 0;
  /** With room for a read that starts in the last byte. */
  private readonly packed = new DataView(new ArrayBuffer((MAX_CHARACTERS * 6) / 8 + 8));

  /** Takes off the ASCII armour. False if the text is not armour. */
  load(bytes: Uint8Array, start: number, end: number, fillBits: number): boolean {
    if (end - start > MAX_CHARACTERS) return false;
    let seen = 0;
    for (let at = start, place = 0; at < end; at += 4, place += 3) {
      const a = SIX_BITS[bytes[at]];
      const b = at + 1 < end ? SIX_BITS[bytes[at + 1]] : 0;
      const c = at + 2 < end ? SIX_BITS[bytes[at + 2]] : 0;
      const d = at + 3 < end ? SIX_BITS[bytes[at + 3]] : 0;
      this.packed.setInt32(place, (a << 26) | (b << 20) | (c << 14) | (d << 8));
      seen |= a | b | c | d;
    }
    this.bitCount = 6 * (end - start) - fillBits;
    return seen < INVALID;
  }

  /** Up to 30 bits. */
  unsigned(at: number, size: number): number {
    return this.word(at) >>> (32 - size);
  }

  signed(at: number, size: number): number {
    return this.word(at) >> (32 - size);
  }

  /** The 32 bits from `at` on. */
  private word(at: number): number {
    const shift = at & 7;
    return (this.packed.getInt32(at >> 3) << shift) | (this.packed.getUint8((at >> 3) + 4) >> (8 - shift));
  }

  text(at: number, characters: number): string {
    const codes = new Array<number>(characters);
    for (let index = 0; index < characters; index++) {
      const value = this.unsigned(at + 6 * index, 6);
      codes[index] = value < 32 ? value + 64 : value;
    }
    return String.fromCharCode.apply(null, codes);
  }
}
