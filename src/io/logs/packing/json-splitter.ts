import { BACKSLASH, OPEN_BRACE, QUOTE, SPACE } from "../../../foundation/ais/bytes.js";
import { MAX_LINE_BYTES } from "../../../foundation/ais/lines.js";
import { type Chunks, sniff } from "./bytes-in.js";

const [OPEN_LIST, CLOSE_LIST, CLOSE_BRACE, LINE_FEED] = [..."[]}\n"].map((mark) => mark.charCodeAt(0));
const LOOK_BYTES = 4096;
/** A list of records, an object that goes on over lines, or one with a list of records in it. */
const DOCUMENT = /^\[\s*(\[\s*)?\{|^\{([^\n{}]*,)?[ \t\r]*\n(?!\{)|^\{[^\n]*"(?<!"updates"|"values")\s*:\s*\[\s*\{/;
/** A Signal K delta is one record, though it holds lists of objects. */
const DELTA = /"updates":\[/;

const textOf = (head: Buffer): string => head.toString("utf8", 0, LOOK_BYTES).trimStart();

/** The same text, unless it is a JSON document: then its records, one to a line. */
export async function withJsonOnLines(
  text: Chunks,
  name: string,
  warn: (text: string) => void,
): Promise<{ chunks: Chunks; origin?: "JSON" }> {
  // A pipe of frames must not be kept waiting for more than its first line.
  const isEnough = (head: Buffer): boolean =>
    head.length >= LOOK_BYTES || /^[^[{]|^\{[^\n]*\}\s*\n|\n\s*\S[^\n]*\n/.test(textOf(head));
  const [head, chunks] = await sniff(text, isEnough);
  return DOCUMENT.test(textOf(head)) ? { chunks: split(chunks, name, warn), origin: "JSON" } : { chunks };
}

async function* split(chunks: Chunks, name: string, warn: (text: string) => void): Chunks {
  const splitter = new JsonSplitter();
  for await (const chunk of chunks) yield splitter.push(chunk);
  if (splitter.isOpen) warn(`${name} is JSON that was cut short or is damaged. It was read as far as it goes.`);
}

/** A record is an object in a list, or an object at the top that holds no such list. Only brackets are checked. */
class JsonSplitter {
  /** One byte longer than a line may be, so that a longer record is counted as too long. */
  private readonly record = Buffer.alloc(MAX_LINE_BYTES + 1);
  private size = 0;
  private depth = 0;
  /** The depth at which the record under way began. */
  private recordDepth: number | undefined;
  private isInText = false;
  private isEscaped = false;
  private previous = 0;

  get isOpen(): boolean {
    return this.depth > 0;
  }

  push(chunk: Uint8Array): Buffer {
    const lines: Buffer[] = [];
    for (const byte of chunk) {
      if (this.isInText) {
        this.isInText = this.isEscaped || byte !== QUOTE;
        this.isEscaped = !this.isEscaped && byte === BACKSLASH;
        this.keep(Math.max(byte, SPACE));
      } else if (byte > SPACE) {
        if (byte === OPEN_BRACE && this.beginsRecord()) [this.recordDepth, this.size] = [this.depth, 0];
        this.keep(byte);
        this.previous = byte;
        this.isInText = byte === QUOTE;
        if (byte === OPEN_BRACE || byte === OPEN_LIST) this.depth++;
        if ((byte === CLOSE_BRACE || byte === CLOSE_LIST) && --this.depth === this.recordDepth) {
          lines.push(Buffer.from(this.record.subarray(0, this.size)), Buffer.of(LINE_FEED));
          this.recordDepth = undefined;
        }
      }
    }
    return Buffer.concat(lines);
  }

  private beginsRecord(): boolean {
    if (this.recordDepth === undefined) return true;
    // What looked like a record at the top turns out to be a wrapper round a list of them.
    return (
      this.recordDepth === 0 && this.previous === OPEN_LIST && !DELTA.test(this.record.toString("latin1", 0, this.size))
    );
  }

  private keep(byte: number): void {
    if (this.recordDepth !== undefined && this.size < this.record.length) this.record[this.size++] = byte;
  }
}
