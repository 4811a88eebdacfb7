import { HASH, SPACE, utf8Text } from "../../foundation/ais/bytes.js";
import type { Decoder } from "../../foundation/ais/decoder.js";
import { type LineSink, LineSplitter, MAX_LINE_BYTES } from "../../foundation/ais/lines.js";
import type { Clock } from "../../foundation/ais/log-clock.js";
import type { ShipReport } from "../../foundation/ais/report.js";
import type { StampReader } from "../../foundation/ais/stamps.js";
import type { Tally } from "../../foundation/ais/tally.js";
import { InputError } from "../../foundation/common/input-error.js";
import { printable } from "../../foundation/common/text.js";
import { CsvRows, type RowSink } from "./csv-rows.js";
import { CsvTable } from "./csv-table.js";
import type { RowTimes } from "./row-times.js";

/** Input is refused after this much with nothing sound in it. A file that began well is given longer. */
const PATIENCE = { bytes: 8 * 2 ** 20, lines: 100_000, onceSound: 16 };
const BYTE_ORDER_MARK = [0xef, 0xbb, 0xbf];
const FORMS =
  "plumewatch reads NMEA (!AIVDM), aisstream, AIS-catcher or Signal K JSON lines, and CSV with MMSI, LAT and LON columns";

export interface FileContext {
  tally: Tally;
  clock: Clock;
  rows: RowTimes;
  warn(text: string): void;
  /** These two last from file to file, since a rotation may fall inside a message. */
  decoder: Decoder;
  stamps: StampReader;
}

/** Reads one file's bytes, telling its form line by line. */
export class FileReader implements LineSink, RowSink {
  private readonly splitter = new LineSplitter(this);
  private readonly tally: Tally;
  private readonly before: { understood: number; aisSeen: number };
  private table: CsvRows | undefined;
  private lastSound: { understood: number; bytes: number; lines: number };
  private bytes = 0;
  private hasWarnedOfRow = false;
  /** The first thing seen that may explain why the file gives nothing. */
  private clue: string | undefined;

  constructor(
    private readonly name: string,
    private readonly context: FileContext,
  ) {
    this.tally = context.tally;
    const { understood, aisSeen, lines } = this.tally;
    this.before = { understood, aisSeen };
    this.lastSound = { understood, bytes: 0, lines };
  }

  /** The line being read. */
  get place(): string {
    return `${this.name}, line ${this.splitter.lineNumber}`;
  }

  push(chunk: Uint8Array): void {
    this.splitter.push(chunk);
    this.bytes += chunk.length;
    const { understood, lines } = this.tally;
    if (understood > this.lastSound.understood) this.lastSound = { understood, bytes: this.bytes, lines };
    const factor = understood > this.before.understood ? PATIENCE.onceSound : 1;
    const [idleBytes, idleLines] = [this.bytes - this.lastSound.bytes, lines - this.lastSound.lines];
    if (idleBytes <= factor * PATIENCE.bytes && idleLines <= factor * PATIENCE.lines) return;
    const mebibytes = `${Math.round(idleBytes / 2 ** 20)} MiB`;
    const what = idleLines <= 2 ? `a line of over ${mebibytes}` : `${idleLines} lines in a row that cannot be read`;
    throw new InputError(`${this.name} is not an AIS log: it has ${what}. ${this.advice()}`);
  }

  /** Why the file gave no AIS, if it gave none. */
  end(): string | undefined {
    this.splitter.flush();
    this.table?.flush();
    if (this.tally.aisSeen > this.before.aisSeen) return undefined;
    if (this.bytes === 0) return `${this.name} is empty.`;
    if (this.table) return `${this.name} has no row that can be read. ${this.clue ?? ""}`.trim();
    if (this.tally.understood > this.before.understood) return `${this.name} has NMEA sentences, but no AIS (!AIVDM).`;
    return `${this.name} is not an AIS log. ${this.advice()}`;
  }

  line(bytes: Uint8Array, from: number, to: number): void {
    // Files joined end to end have a mark at the start of each.
    let start = bytes[from] === BYTE_ORDER_MARK[0] && hasMark(bytes, from, to) ? from + BYTE_ORDER_MARK.length : from;
    if (this.table?.line(this.rowText(bytes, start, to), this.splitter.lineNumber)) return;
    if (this.table) this.context.rows.flush();
    let end = to;
    while (start < end && bytes[start] <= SPACE) start++;
    while (start < end && bytes[end - 1] <= SPACE) end--;
    if (start === end) return;
    this.tally.lines++;
    if (this.context.decoder.line(bytes, start, end)) return;
    if (!this.readHeader(utf8Text(bytes, from, to)) && bytes[start] !== HASH) this.tally.skip("not AIS or NMEA");
  }

  tooLong(): void {
    this.tally.lines++;
    this.tally.skip("line too long");
    this.clue ??= `Line ${this.splitter.lineNumber} is longer than ${MAX_LINE_BYTES} bytes.`;
  }

  private readHeader(text: string): boolean {
    const table = CsvTable.underHeader(text, this.context.stamps);
    if (table instanceof CsvTable) {
      this.context.clock.flush();
      this.table = new CsvRows(table, this);
      this.tally.forms.add(table.form);
      if (table.lacking.length > 0) this.context.warn(`${this.name} has no column for ${table.lacking.join(" or ")}.`);
      return true;
    }
    if (table) this.clue ??= `The header on line ${this.splitter.lineNumber} has no ${table.join(" or ")} column.`;
    else if (this.splitter.lineNumber === 1 && /^\s*[[{]\s*$/.test(text))
      this.clue ??= "JSON must be one frame to a line, as `jq -c` writes it.";
    return false;
  }

  row(reports: ShipReport[]): void {
    this.tally.lines++;
    this.tally.understood++;
    this.tally.aisSeen++;
    if (reports.length === 0) this.tally.otherRecords++;
    else if (reports[0].timeMs !== null) this.context.rows.row(reports, reports[0].timeMs);
    else for (const report of reports) this.context.clock.report(report);
  }

  badRow(lineNumber: number, why: string): void {
    this.tally.lines++;
    this.tally.skip("bad row");
    const text = `Line ${lineNumber} is skipped: ${printable(why)}.`;
    if (!this.hasWarnedOfRow) this.context.warn(`${this.name}: ${text}`);
    this.hasWarnedOfRow = true;
    this.clue ??= text;
  }

  /** Only a ship's name can hold other than ASCII. */
  private rowText(bytes: Uint8Array, start: number, end: number): string {
    const buffer = Buffer.isBuffer(bytes) ? bytes : Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
    const text = buffer.toString("utf8", start, end);
    if (!text.includes("\uFFFD")) return text;
    this.context.warn(`${this.name} is not UTF-8. Names are read as Latin-1; in another alphabet, save it as UTF-8.`);
    return buffer.toString("latin1", start, end);
  }

  private advice(): string {
    return `${this.clue ? `${this.clue} ` : ""}${FORMS}.`;
  }
}

function hasMark(bytes: Uint8Array, start: number, end: number): boolean {
  return end - start >= BYTE_ORDER_MARK.length && BYTE_ORDER_MARK.every((byte, at) => bytes[start + at] === byte);
}
