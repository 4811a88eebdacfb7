import { DIGIT_ZERO, POINT } from "../../foundation/ais/bytes.js";
import type { PositionReport, ShipReport, StaticReport } from "../../foundation/ais/report.js";
import { printableJson } from "../../foundation/common/text.js";
import { DAY_MS, isoTime } from "../../foundation/common/time.js";

/** More than any one line takes, with a name and a call sign that are all escapes. */
const MAX_LINE_BYTES = 1200;
/** A ten-millionth of a degree is about a centimetre, and finer than AIS's own unit. */
const DEGREE_DECIMALS = 7;
const POWERS_OF_TEN = [1, 10, 100, 1e3, 1e4, 1e5, 1e6, 1e7];
const MINUS = 0x2d;

/** Fixed text, as words of four bytes, which copy faster than single ones. */
class Piece {
  readonly length: number;
  readonly words: Int32Array;

  constructor(text: string) {
    const bytes = Buffer.from(`${text}   `);
    this.length = text.length;
    this.words = Int32Array.from({ length: bytes.length >> 2 }, (_, index) => bytes.readInt32LE(4 * index));
  }
}

const [POSITION, STATIC, BEACON] = ["position", "static", "beacon"].map(
  (kind) => new Piece(`{"kind":"${kind}","time":`),
);
const key = (name: string): Piece => new Piece(`,"${name}":`);
const [MMSI, LAT, LON, SOG, COG, HEADING] = ["mmsi", "lat", "lon", "sogKn", "cogDeg", "headingDeg"].map(key);
const [NAME, IMO, TYPE, CALL_SIGN, LENGTH, BEAM] = ["name", "imo", "shipType", "callSign", "lengthM", "beamM"].map(key);
const [NOT_TARGET, NULL, END] = [key("notTarget"), new Piece("null"), new Piece("}\n")];

/** Writes `decode`'s JSON lines digit by digit: JSON.stringify would take longer than all the rest of the command. */
export class JsonLines {
  private bytes = Buffer.alloc(0);
  private view = new DataView(this.bytes.buffer);
  private size = 0;
  private day = Number.NaN;
  private midnight = NULL;

  /** The bytes are valid until the next call. */
  format(reports: ShipReport[]): Buffer {
    this.size = 0;
    for (const report of reports) {
      if (this.bytes.length - this.size < MAX_LINE_BYTES) this.grow();
      this.put(report.notTarget === "beacon" ? BEACON : report.kind === "position" ? POSITION : STATIC);
      if (report.timeMs === null) this.put(NULL);
      else this.time(report.timeMs);
      this.number(MMSI, report.mmsi, 0);
      if (report.kind === "position") this.motion(report);
      else this.particulars(report);
      if (report.notTarget) this.text(NOT_TARGET, report.notTarget);
      this.put(END);
    }
    return this.bytes.subarray(0, this.size);
  }

  private motion(report: PositionReport): void {
    this.number(LAT, report.lat, DEGREE_DECIMALS);
    this.number(LON, report.lon, DEGREE_DECIMALS);
    this.number(SOG, report.sogKn, 2);
    this.number(COG, report.cogDeg, 2);
    this.number(HEADING, report.headingDeg, 2);
  }

  private particulars(report: StaticReport): void {
    this.text(NAME, report.name);
    this.number(IMO, report.imo, 0);
    this.number(TYPE, report.shipType, 0);
    this.text(CALL_SIGN, report.callSign);
    this.number(LENGTH, report.lengthM, 2);
    this.number(BEAM, report.beamM, 2);
  }

  private grow(): void {
    this.bytes = Buffer.concat([this.bytes], 2 * this.bytes.length + 65_536);
    this.view = new DataView(this.bytes.buffer, this.bytes.byteOffset, this.bytes.length);
  }

  private put({ words, length }: Piece): void {
    const { view, size } = this;
    for (let index = 0; index < words.length; index++) view.setInt32(size + 4 * index, words[index], true);
    this.size = size + length;
  }

  private text(name: Piece, value: string | null): void {
    this.put(name);
    if (value === null) this.put(NULL);
    else this.size += this.bytes.write(printableJson(JSON.stringify(value)), this.size);
  }

  private time(timeMs: number): void {
    const day = Math.floor(timeMs / DAY_MS);
    if (day !== this.day) this.midnight = new Piece(`"${isoTime(day * DAY_MS)}"`);
    this.day = day;
    const start = this.size;
    this.put(this.midnight);
    const ms = (timeMs - day * DAY_MS) | 0;
    // Over the zeros of "2024-05-01T00:00:00.000Z".
    this.digits((ms / 3_600_000) | 0, start + 12, start + 14);
    this.digits(((ms / 60_000) | 0) % 60, start + 15, start + 17);
    this.digits(((ms / 1000) | 0) % 60, start + 18, start + 20);
    this.digits(ms % 1000, start + 21, start + 24);
  }

  /** Rounded to that many decimals, and with no trailing zeros. */
  private number(name: Piece, value: number | null, decimals: number): void {
    this.put(name);
    if (value === null) {
      this.put(NULL);
      return;
    }
    const { bytes } = this;
    const scale = POWERS_OF_TEN[decimals];
    const scaled = (Math.abs(value) * scale + 0.5) | 0;
    const whole = (scaled / scale) | 0;
    const fraction = scaled - whole * scale;
    let start = this.size;
    if (value < 0 && scaled > 0) bytes[start++] = MINUS;
    let end = start + 1;
    for (let rest = whole; rest >= 10; rest = (rest / 10) | 0) end++;
    this.digits(whole, start, end);
    if (fraction > 0) {
      bytes[end++] = POINT;
      this.digits(fraction, end, end + decimals);
      for (end += decimals; bytes[end - 1] === DIGIT_ZERO; ) end--;
    }
    this.size = end;
  }

  /** Fills [start, end) with a whole number, padded with zeros. */
  private digits(value: number, start: number, end: number): void {
    const { bytes } = this;
    for (let at = end - 1, rest = value | 0; at >= start; at--) {
      const tens = (rest / 10) | 0;
      bytes[at] = DIGIT_ZERO + rest - 10 * tens;
      rest = tens;
    }
  }
}
