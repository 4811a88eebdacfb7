import { HASH, SPACE } from "../../foundation/ais/bytes.js";
import type { Decoder } from "../../foundation/ais/decoder.js";
import { type LineSink, LineSplitter, MAX_LINE_BYTES } from "../../foundation/ais/lines.js";
import type { Clock } from "../../foundation/ais/log-clock.js";
import type { ShipReport } from "../../foundation/ais/report.js";
import type { Form, Tally } from "../../foundation/ais/tally.js";
import { InputError } from "../../foundation/common/input-error.js";
import { printable } from "../../foundation/common/text.js";
import type { MotionFiller } from "./motion-filler.js";
import type { LogPart } from "./packing/log-parts.js";
import type { ColumnChoices } from "./tables/column-choices.js";
import type { RowTimes } from "./tables/row-times.js";
import { TableFinder } from "./tables/table-finder.js";
import { guessesIn } from "./tables/table-layout.js";
import type { ColumnUse, TableContext, TableReader } from "./tables/table-reader.js";

/** Input is refused after this much with nothing sound in it. A file that began well is given longer. */
const PATIENCE = { bytes: 8 * 2 ** 20, lines: 100_000, onceSound: 16 };
const BYTE_ORDER_MARK = [0xef, 0xbb, 0xbf];
const FORMS =
  "plumewatch reads NMEA (!AIVDM), aisstream, AIS-catcher or Signal K JSON, and tables with MMSI, LAT and LON columns";
/** As canboat, Signal K, Actisense and Yacht Devices log it: a PGN, or a CAN frame. */
const NMEA_2000 =
  /,\d,(59|60|12|13)\d{3,4},\d+,\d+,\d+,[\da-f]{2},|"pgn":|^A\d{6}\.\d+ [\dA-F]{5} |^[\d:.]+ [RT] [\dA-F]{8} |\bcan\d +[\dA-F]{8}\b/;

export interface FileContext extends TableContext {
  tally: Tally & { columns: { used: ColumnUse[]; unused: string[] } | null };
  choices: ColumnChoices;
  /** For tables with no column for speed or course, if the rows are not going to be sorted first. */
  filler?: MotionFiller;
  clock: Clock;
  rows: RowTimes;
  /** It lasts from file to file, since a rotation may fall inside a message. */
  decoder: Decoder;
}

/** Reads one file's bytes, telling its form line by line. */
export class FileReader implements LineSink {
  private readonly splitter = new LineSplitter(this);
  private readonly tally: Tally;
  private readonly before: { understood: number; aisSeen: number };
  private readonly name: string;
  private readonly tables: TableFinder;
  private hasTable = false;
  private lineNumber = 0;
  private lastSound: { understood: number; bytes: number; lines: number };
  private bytes = 0;
  private hasWarnedOfRow = false;
  /** The first thing seen that may explain why the file gives nothing. */
  private clue: string | undefined;

  constructor(
    private readonly part: LogPart,
    private readonly context: FileContext,
  ) {
    this.name = part.name;
    this.tally = context.tally;
    this.tables = new TableFinder({
      ...context,
      name: part.name,
      row: (reports, table) => this.row(reports, table),
      badRow: (lineNumber, why) => this.badRow(lineNumber, why),
      opened: (table, form) => this.opened(table, form),
      reread: ({ text, lineNumber }) => {
        this.lineNumber = lineNumber;
        if (this.tables.take(text, lineNumber)) return;
        const bytes = Buffer.from(text);
        this.otherLine(bytes, 0, bytes.length);
      },
      noteClue: (text) => {
        this.clue ??= text;
      },
    });
    const { understood, aisSeen, lines } = this.tally;
    this.before = { understood, aisSeen };
    this.lastSound = { understood, bytes: 0, lines };
  }

  /** The line being read. */
  get place(): string {
    return `${this.name}, ${this.lineWords(this.lineNumber).toLowerCase()}`;
  }

  /** Reads what is held back for a look at a table's first rows. */
  settle(): void {
    this.tables.settle();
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
    this.tables.close();
    if (this.tally.aisSeen > this.before.aisSeen) return undefined;
    if (this.bytes === 0) return `${this.name} is empty.`;
    if (this.hasTable) return `${this.name} has no row that can be read. ${this.clue ?? ""}`.trim();
    if (this.tally.understood > this.before.understood) return `${this.name} has NMEA sentences, but no AIS (!AIVDM).`;
    return `${this.name} is not an AIS log. ${this.advice()}`;
  }

  line(bytes: Uint8Array, from: number, to: number): void {
    // Files joined end to end have a mark at the start of each.
    const start = bytes[from] === BYTE_ORDER_MARK[0] && hasMark(bytes, from, to) ? from + BYTE_ORDER_MARK.length : from;
    this.lineNumber = this.splitter.lineNumber;
    if (this.tables.isOpen && this.tables.take(this.rowText(bytes, start, to), this.lineNumber)) return;
    this.otherLine(bytes, start, to);
  }

  /** A line that is not a row under a header. */
  private otherLine(bytes: Uint8Array, from: number, to: number): void {
    if (this.tables.isOpen) this.context.rows.flush();
    let start = from;
    let end = to;
    while (start < end && bytes[start] <= SPACE) start++;
    while (start < end && bytes[end - 1] <= SPACE) end--;
    if (start === end) return;
    if (!this.context.decoder.line(bytes, start, end)) {
      const text = this.rowText(bytes, from, to, false);
      const begun = this.tables.begin(text, this.lineNumber);
      // A row is counted when it is read.
      if (begun === "row") return;
      if (!begun && bytes[start] !== HASH) this.tally.skip("not AIS or NMEA");
      if (!begun && this.lineNumber < 100 && NMEA_2000.test(text)) {
        this.clue = "It is NMEA 2000, which must be converted to NMEA 0183 first, as canboat's n2kd and Signal K can.";
      }
    }
    this.tally.lines++;
  }

  tooLong(): void {
    this.tally.lines++;
    this.tally.skip("line too long");
    this.clue ??= `${this.lineWords(this.splitter.lineNumber)} is longer than ${MAX_LINE_BYTES} bytes.`;
  }

  private opened(table: TableReader, form: Form): void {
    const { name, context } = this;
    const { uses, layout } = table;
    context.clock.flush();
    this.hasTable = true;
    this.tally.forms.add(this.part.origin === "Parquet" ? "Parquet" : form);
    const taken = new Set([...Object.values(layout.columns), ...(layout.time?.columns ?? [])].map(({ at }) => at));
    const unused = layout.all.filter(({ at, header }) => header !== "" && !taken.has(at)).map(({ header }) => header);
    context.tally.columns ??= { used: uses, unused };
    const cure = (role: string): string => `If it has one, give --column ${role}=NAME.`;
    if (!layout.time) context.warn(`${name} has no column for time, with a date and a time of day. ${cure("time")}`);
    const lacks = (["sog", "cog"] as const).filter((role) => !layout.columns[role]);
    if (lacks.length > 0 && layout.time) {
      const words = lacks.map((role) => (role === "sog" ? "speed" : "course")).join(" or ");
      const pronoun = lacks.length > 1 ? "they are" : "it is";
      context.warn(`${name} has no column for ${words}, so ${pronoun} worked out from positions. ${cure(lacks[0])}`);
    }
    for (const { role, header } of guessesIn(layout).filter(({ role }) => !context.choices[role])) {
      context.warn(
        `${name}: ${header} is taken for the ${role}, by its values. If that is wrong, give --column ${role}=NAME.`,
      );
    }
  }

  private lineWords(lineNumber: number): string {
    const { origin } = this.part;
    return origin === "Parquet" ? `Row ${lineNumber - 1}` : `${origin ? "Record" : "Line"} ${lineNumber}`;
  }

  private row(reports: ShipReport[], table: TableReader): void {
    if (table.lacksMotion && reports[0]?.kind === "position") this.context.filler?.fill(reports[0]);
    this.tally.lines++;
    this.tally.understood++;
    this.tally.aisSeen++;
    if (reports.length === 0) this.tally.otherRecords++;
    else if (reports[0].timeMs !== null) this.context.rows.row(reports, reports[0].timeMs);
    else for (const report of reports) this.context.clock.report(report);
  }

  private badRow(lineNumber: number, why: string): void {
    this.tally.lines++;
    this.tally.skip("bad row");
    const text = `${this.lineWords(lineNumber)} is skipped: ${printable(why)}.`;
    if (!this.hasWarnedOfRow) this.context.warn(`${this.name}: ${text}`);
    this.hasWarnedOfRow = true;
    this.clue ??= text;
  }

  /** Only a ship's name can hold other than ASCII. */
  private rowText(bytes: Uint8Array, start: number, end: number, isRow = true): string {
    const buffer = Buffer.isBuffer(bytes) ? bytes : Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
    const text = buffer.toString("utf8", start, end);
    if (!text.includes("\uFFFD")) return text;
    if (isRow)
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
