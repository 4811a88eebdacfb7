import type { ShipReport } from "../../foundation/ais/report.js";
import { BadRow, type CsvTable, OPEN_QUOTE } from "./csv-table.js";

/** A quote that stays open for longer than this is taken to be a stray one. */
const MAX_OPEN = { lines: 20, characters: 4096 };
const NOT_A_ROW = /^\s*#|mmsi|[!$]..[A-Z]{2}.?,|\{"/i;

export interface RowSink {
  /** With no report if the row is not a ship's. */
  row(reports: ShipReport[]): void;
  badRow(lineNumber: number, why: string): void;
}

/** Puts a table's lines together as rows, since a quoted cell may hold line breaks. */
export class CsvRows {
  private held: { text: string; lineNumber: number }[] = [];

  constructor(
    private readonly table: CsvTable,
    private readonly sink: RowSink,
  ) {}

  /** False if the line is not the table's: it is a comment, another header, or a log of another form follows. */
  line(text: string, lineNumber: number): boolean {
    if (this.held.length > 0 && text.includes('"') && this.closesRow(text)) return true;
    const reports = this.table.read(text);
    if (!reports) return true;
    const isBad = reports instanceof BadRow;
    const isForeign = isBad && NOT_A_ROW.test(text);
    if (!isBad || isForeign || this.isOverlong()) this.flush();
    if (isForeign) return false;
    if (!isBad) this.sink.row(reports);
    else if (reports === OPEN_QUOTE || this.held.length > 0) this.held.push({ text, lineNumber });
    else this.sink.badRow(lineNumber, reports.why);
    return true;
  }

  /** Gives up on a quote that is still open. */
  flush(): void {
    for (const { lineNumber } of this.held.splice(0)) this.sink.badRow(lineNumber, OPEN_QUOTE.why);
  }

  private isOverlong(): boolean {
    const characters = this.held.reduce((sum, { text }) => sum + text.length, 0);
    return this.held.length >= MAX_OPEN.lines || characters > MAX_OPEN.characters;
  }

  private closesRow(text: string): boolean {
    const joined = [...this.held.map((line) => line.text), text].join("\n");
    const reports = this.table.read(joined);
    if (Array.isArray(reports)) {
      this.held = [];
      this.sink.row(reports);
    }
    return Array.isArray(reports);
  }
}
