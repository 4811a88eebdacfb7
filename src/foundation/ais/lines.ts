export const MAX_LINE_BYTES = 65_536;

export interface LineSink {
  /** The line is `bytes[start..end)`, never empty, and only valid during the call. */
  line(bytes: Uint8Array, start: number, end: number): void;
  /** Called once for each line that passes `MAX_LINE_BYTES`. The line is dropped. */
  tooLong(): void;
}

const NUL = 0;
const LINE_FEED = 10;
const CARRIAGE_RETURN = 13;

/** Whether any of four bytes is a carriage return or less: only those borrow when 14 is taken from each. */
function hasControl(word: number): boolean {
  return ((word - 0x0e0e0e0e) & ~word & 0x80808080) !== 0;
}

/** Cuts chunks into lines at CR, LF or NUL. A power cut leaves NULs where the rest of a line should be. */
export class LineSplitter {
  /** Of the line being delivered, as an editor would count it. */
  lineNumber = 1;
  private held = new Uint8Array(256);
  private heldCount = 0;
  private overflowed = false;
  private endedInReturn = false;

  constructor(private readonly sink: LineSink) {}

  /** The start of a line whose end has not come yet. */
  get unfinished(): Uint8Array {
    return this.held.subarray(0, this.heldCount);
  }

  push(chunk: Uint8Array): void {
    const size = chunk.length;
    const words = new DataView(chunk.buffer, chunk.byteOffset, size);
    let start = 0;
    for (let at = 0; at < size; at++) {
      while (at + 4 < size && !hasControl(words.getInt32(at, true))) at += 4;
      const byte = chunk[at];
      if (byte !== LINE_FEED && byte !== CARRIAGE_RETURN && byte !== NUL) continue;
      if (this.heldCount > 0 || this.overflowed || at - start > MAX_LINE_BYTES) {
        this.hold(chunk, start, at);
        this.flush();
      } else if (at > start) {
        this.sink.line(chunk, start, at);
      }
      const afterReturn = at === 0 ? this.endedInReturn : chunk[at - 1] === CARRIAGE_RETURN;
      if (byte === CARRIAGE_RETURN || (byte === LINE_FEED && !afterReturn)) this.lineNumber++;
      start = at + 1;
    }
    if (size > 0) this.endedInReturn = chunk[size - 1] === CARRIAGE_RETURN;
    this.hold(chunk, start, size);
  }

  /** Ends the unfinished line. */
  flush(): void {
    const count = this.heldCount;
    this.heldCount = 0;
    this.overflowed = false;
    if (count > 0) this.sink.line(this.held, 0, count);
  }

  private hold(chunk: Uint8Array, start: number, end: number): void {
    if (this.overflowed || start === end) return;
    const count = this.heldCount + end - start;
    if (count > MAX_LINE_BYTES) {
      this.heldCount = 0;
      this.overflowed = true;
      this.sink.tooLong();
      return;
    }
    if (count > this.held.length) {
      const larger = new Uint8Array(Math.min(MAX_LINE_BYTES, 2 * count));
      larger.set(this.unfinished);
      this.held = larger;
    }
    this.held.set(chunk.subarray(start, end), this.heldCount);
    this.heldCount = count;
  }
}
