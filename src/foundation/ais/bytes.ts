// Lines are read as bytes, in place: making a string of each would cost more than decoding it.

export const TAB = 0x09;
export const SPACE = 0x20;
export const BANG = 0x21;
export const QUOTE = 0x22;
export const HASH = 0x23;
export const DOLLAR = 0x24;
export const STAR = 0x2a;
export const COMMA = 0x2c;
export const POINT = 0x2e;
export const DIGIT_ZERO = 0x30;
export const COLON = 0x3a;
export const BACKSLASH = 0x5c;
export const OPEN_BRACE = 0x7b;

/** The first place of `byte` in [start, end), or `end`. */
export function find(bytes: Uint8Array, byte: number, start: number, end: number): number {
  let at = start;
  while (at < end && bytes[at] !== byte) at++;
  return at;
}

export function isDigit(byte: number): boolean {
  return byte >= DIGIT_ZERO && byte <= DIGIT_ZERO + 9;
}

/** The first place in [start, end) that is not a digit, or `end`. */
export function digitsEnd(bytes: Uint8Array, start: number, end: number): number {
  let at = start;
  while (at < end && isDigit(bytes[at])) at++;
  return at;
}

/** NaN unless it is digits, with at most one point. */
export function decimal(bytes: Uint8Array, start: number, end: number): number {
  let value = 0;
  let scale = 0;
  for (let at = start; at < end; at++) {
    if (isDigit(bytes[at])) {
      value = value * 10 + (bytes[at] - DIGIT_ZERO);
      scale *= 10;
    } else if (bytes[at] === POINT && scale === 0) {
      scale = 1;
    } else {
      return Number.NaN;
    }
  }
  return value / (scale || 1);
}

/** One character for each byte. For short runs. */
export function asciiText(bytes: Uint8Array, start: number, end: number): string {
  const codes = new Array<number>(end - start);
  for (let at = start; at < end; at++) codes[at - start] = bytes[at];
  return String.fromCharCode.apply(null, codes);
}

const utf8 = new TextDecoder();

export function utf8Text(bytes: Uint8Array, start: number, end: number): string {
  return utf8.decode(bytes.subarray(start, end));
}

/** Tells runs of bytes apart without making strings of them. Never 0. `seed` chains one run to another. */
export function hashOf(bytes: Uint8Array, start: number, end: number, seed = 17): number {
  let hash = seed;
  for (let at = start; at < end; at++) hash = Math.imul(hash ^ bytes[at], 0x01000193);
  return hash || 1;
}

/** The two hex digits at `at`, in either case, or -1. */
export function hexPair(bytes: Uint8Array, at: number, end: number): number {
  if (at + 2 > end) return -1;
  const high = hexDigit(bytes[at]);
  const low = hexDigit(bytes[at + 1]);
  return high < 0 || low < 0 ? -1 : high * 16 + low;
}

function hexDigit(byte: number): number {
  if (isDigit(byte)) return byte - DIGIT_ZERO;
  const letter = (byte | 0x20) - 0x61;
  return letter >= 0 && letter < 6 ? letter + 10 : -1;
}
