import { BACKSLASH, BANG, COMMA, DOLLAR, HASH, hexPair, OPEN_BRACE, QUOTE, SPACE, STAR, utf8Text } from "./bytes.js";
import { Envelope } from "./envelope.js";
import { parseObject } from "./json-fields.js";
import { FrameReader } from "./json-frames.js";
import { type DecoderSink, type SentenceOptions, SentenceReader } from "./sentences.js";
import { StampReader } from "./stamps.js";
import type { Tally } from "./tally.js";

export interface DecoderOptions extends SentenceOptions {
  stamps?: StampReader;
}

const encoder = new TextEncoder();

/**
 * Turns the lines of one stream into reports and clock readings. A line holds an NMEA sentence or a JSON frame,
 * with anything around it. No input makes it throw: a bad line is counted in the tally.
 */
export class Decoder {
  private readonly envelope: Envelope;
  private readonly sentences: SentenceReader;
  private readonly frames = new FrameReader();
  /** A garbled line may hold the starts of many sentences, and is counted once. */
  private isLineRefused = false;
  /** From a tag block that stood alone on the line before. */
  private loneStampMs: number | null = null;

  constructor(
    sink: DecoderSink,
    private readonly tally: Tally,
    { stamps = new StampReader(), ...options }: DecoderOptions = {},
  ) {
    this.envelope = new Envelope(stamps, tally);
    this.sentences = new SentenceReader(sink, tally, this.envelope, options);
  }

  /** The first text beside a sentence that looked like a stamp and could not be read. */
  get unreadStamp(): string | null {
    return this.envelope.unreadStamp;
  }

  /**
   * Reads `bytes[start..end)`. A live feed gives `receivedMs`, which only a late position's stamp outranks.
   * False if the line holds neither a sentence nor a frame: what else it may be is for the caller to say.
   */
  line(bytes: Uint8Array, start: number, end: number, receivedMs: number | null = null): boolean {
    const { envelope } = this;
    if (bytes[start] === HASH) return false;
    let at = contentStart(bytes, start, end, true);
    const isLoneBlock = at === end && bytes[start] === BACKSLASH && bytes[end - 1] === BACKSLASH && end - start > 4;
    if (at === end && !isLoneBlock) return false;
    envelope.clear();
    this.isLineRefused = false;
    if (at > start) envelope.readLeading(bytes, start, at);
    if (this.loneStampMs !== null) envelope.stamp(this.loneStampMs);
    this.loneStampMs = isLoneBlock ? envelope.timeMs : null;
    if (isLoneBlock) return true;
    if (receivedMs !== null) envelope.arrive(receivedMs);
    if (bytes[at] === OPEN_BRACE) return this.frame(utf8Text(bytes, at, end));
    if (bytes[at] === BANG && (bytes[at + 6] !== COMMA || bytes[at + 7] === SPACE)) {
      const mended = encoder.encode(fromCells(utf8Text(bytes, at, end)));
      this.sentence(mended, 0, mended.length);
      return true;
    }
    // A lost line end leaves two sentences on one line.
    while (at < end) at = this.sentence(bytes, at, end);
    return true;
  }

  /** The stream has ended. */
  end(): void {
    this.sentences.end();
  }

  /** Reads the sentence at `start`, and gives the start of the next, or `end`. */
  private sentence(bytes: Uint8Array, start: number, end: number): number {
    let sum = 0;
    let star = start + 1;
    for (; star < end; star++) {
      const byte = bytes[star];
      if (byte <= STAR && (byte === STAR || isSentenceStart(bytes, star, end))) break;
      sum ^= byte;
    }
    const given = star < end && bytes[star] === STAR ? hexPair(bytes, star + 1, end) : -1;
    if (given !== sum) {
      if (!this.isLineRefused) this.sentences.refuse(bytes, start, given < 0 ? "no checksum" : "bad checksum");
      this.isLineRefused = true;
      return contentStart(bytes, star, end, false);
    }
    const next = contentStart(bytes, star + 3, end, false);
    if (next === end && end > star + 3) this.envelope.readTrailing(bytes, star + 3, end);
    this.sentences.read(bytes, start, star);
    return next;
  }

  private frame(text: string): boolean {
    const json = parseObject(text.slice(0, text.lastIndexOf("}") + 1));
    if (!json) {
      this.tally.skip("bad JSON");
      return true;
    }
    const frame = this.frames.read(json);
    if (!frame) return false;
    this.tally.forms.add(frame.form);
    this.envelope.stamp(frame.timeMs);
    this.sentences.readFrame(frame);
    for (const bytes of frame.sentences.map((sentence) => encoder.encode(sentence))) {
      const start = contentStart(bytes, 0, bytes.length, false);
      if (start < bytes.length) this.sentence(bytes, start, bytes.length);
      else this.tally.skip("malformed sentence");
    }
    return true;
  }
}

const FIELDS = [/^(!..VD[MO])/, /(\d)/, /(\d)/, /(\d?)/, /(\w?)/, /([0-w]+)/, /(\d\*.*)/];
const CELLS = new RegExp(FIELDS.map(({ source }) => source).join('[" ]*[,;\t][" ]*'));

/** A spreadsheet takes a sentence's fields for cells, and may save them with quotes or another separator. */
function fromCells(sentence: string): string {
  return CELLS.exec(sentence)?.slice(1).join(",") ?? sentence;
}

/** Whether the bytes hold a whole sentence or frame, so that a datagram with no line end need not wait for one. */
export function isComplete(bytes: Uint8Array): boolean {
  const start = contentStart(bytes, 0, bytes.length, true);
  if (start === bytes.length) return false;
  if (bytes[start] === OPEN_BRACE) return parseObject(utf8Text(bytes, start, bytes.length)) !== undefined;
  const star = bytes.lastIndexOf(STAR);
  return star > start && hexPair(bytes, star + 1, bytes.length) >= 0;
}

function contentStart(bytes: Uint8Array, start: number, end: number, orFrame: boolean): number {
  for (let at = start; at < end; at++) {
    const byte = bytes[at];
    if (byte <= DOLLAR ? isSentenceStart(bytes, at, end) : orFrame && isFrameStart(bytes, at, end)) return at;
  }
  return end;
}

function isFrameStart(bytes: Uint8Array, at: number, end: number): boolean {
  if (bytes[at] !== OPEN_BRACE) return false;
  let next = at + 1;
  while (next < end && bytes[next] <= SPACE) next++;
  return next < end && bytes[next] === QUOTE;
}

/** "!" or "$", and an address whose third and fourth characters are capitals. The talker may be anything. */
function isSentenceStart(bytes: Uint8Array, at: number, end: number): boolean {
  if ((bytes[at] !== BANG && bytes[at] !== DOLLAR) || at + 6 >= end) return false;
  return isCapital(bytes[at + 3]) && isCapital(bytes[at + 4]);
}

function isCapital(byte: number): boolean {
  return byte >= 0x41 && byte <= 0x5a;
}
