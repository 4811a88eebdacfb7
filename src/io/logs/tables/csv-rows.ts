import type { ShipReport } from "../../../foundation/ais/report.js";
import { cellsOf } from "./csv-cells.js";
import type { CsvHeader } from "./csv-header.js";
import { BadRow, type TableReader } from "./table-reader.js";

/** A quote that stays open for longer than this is taken to be a stray one. */
const MAX_OPEN = { lines: 20, characters: 4096 };
const OPEN_QUOTE = new BadRow("a quote is not closed");
const NOT_A_ROW = /^\s*#|[!$]..[A-Z]{2}.?,|\{"/;

export interface RowSink {
  /** With no report if the row is not a ship's. */
  row(reports: ShipReport[], table: TableReader): void;
  badRow(lineNumber: number, why: string): void;
  isHeader(line: string): boolean;
}

/** How many cells a row must have. A spreadsheet may add empty ones at the end. */
export function widthOf({ names }: CsvHeader): number {
  return names.findLastIndex((name) => name !== "") + 1;
}

/** An unquoted delimiter in a cell, or a row cut short, would put values in the wrong columns. */
export function hasWidth(cells: readonly string[], width: number): boolean {
  return cells.length === width || (cells.length > width && cells.findLastIndex((cell) => cell !== "") < width);
}

/** Puts a table's lines together as rows, since a quoted cell may hold line breaks. */
export class CsvRows {
  private held: { text: string; lineNumber: number }[] = [];
  private readonly width: number;

  constructor(
    readonly header: CsvHeader,
    readonly table: TableReader,
    private readonly sink: RowSink,
  ) {
    this.width = widthOf(header);
  }

  /** False if the line is not the table's: it is a comment, another header, or a log of another form follows. */
  line(text: string, lineNumber: number): boolean {
    if (this.held.length > 0 && text.includes('"') && this.closesRow(text)) return true;
    const reports = this.read(text);
    if (!reports) return true;
    const isBad = reports instanceof BadRow;
    const isForeign = isBad && (NOT_A_ROW.test(text) || this.sink.isHeader(text));
    if (this.held.length > 0 && (!isBad || isForeign || this.isOverlong())) this.flush();
    if (isForeign) return false;
    if (!isBad) this.sink.row(reports, this.table);
    else if (reports === OPEN_QUOTE || this.held.length > 0) this.held.push({ text, lineNumber });
    else this.sink.badRow(lineNumber, reports.why);
    return true;
  }

  /** Gives up on a quote that is still open. */
  flush(): void {
    for (const { lineNumber } of this.held.splice(0)) this.sink.badRow(lineNumber, OPEN_QUOTE.why);
  }

  /** Undefined for a row of empty cells. */
  private read(line: string): ShipReport[] | BadRow | undefined {
    const cells = cellsOf(line, this.header.delimiter);
    if (!cells) return OPEN_QUOTE;
    if (cells.every((cell) => cell === "")) return undefined;
    if (hasWidth(cells, this.width)) return this.table.read(cells);
    return new BadRow(`it has ${cells.length} cells, and the header has ${this.width}`);
  }

  private isOverlong(): boolean {
    const characters = this.held.reduce((sum, { text }) => sum + text.length, 0);
    return this.held.length >= MAX_OPEN.lines || characters > MAX_OPEN.characters;
  }

  private closesRow(text: string): boolean {
    const reports = this.read([...this.held.map((line) => line.text), text].join("\n"));
    if (Array.isArray(reports)) {
      this.held = [];
      this.sink.row(reports, this.table);
    }
    return Array.isArray(reports);
  }
}
