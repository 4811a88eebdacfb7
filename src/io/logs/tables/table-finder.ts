import { parseObject } from "../../../foundation/ais/json-fields.js";
import type { Form } from "../../../foundation/ais/tally.js";
import { printable } from "../../../foundation/common/text.js";
import type { ColumnChoices } from "./column-choices.js";
import { cellsOf } from "./csv-cells.js";
import { type CsvHeader, headerIn, lackWords, mayBeHeader } from "./csv-header.js";
import { CsvRows, hasWidth, type RowSink, widthOf } from "./csv-rows.js";
import { fieldsOf } from "./json-rows.js";
import { checkChoices, type Layout, lacking, layOut } from "./table-layout.js";
import { BadRow, type TableContext, TableReader } from "./table-reader.js";

/** So much of a table is looked at before its columns are settled. */
const SAMPLE = { lines: 2000, characters: 2_000_000 };
/** After so many lines that are nothing known, only one that looks like a header is examined, which is quicker. */
const MAX_HEADER_TRIES = 300;
const MAX_JSON_SAMPLES = 30;

export interface Line {
  text: string;
  lineNumber: number;
}

export interface TableHost extends TableContext, Omit<RowSink, "isHeader"> {
  name: string;
  choices: ColumnChoices;
  /** Takes a line that was held back, to read it in the ordinary way. */
  reread(line: Line): void;
  opened(table: TableReader, form: Form): void;
  /** Something that may explain why the file gives nothing. */
  noteClue(text: string): void;
}

/** Finds the tables in one file: rows under a header, or JSON records with plain fields. */
export class TableFinder {
  private csv: CsvRows | undefined;
  private json: { names: string[]; known: Set<string>; table: TableReader } | undefined;
  /** The first lines of a table whose columns are not settled. JSON has no header. */
  private sampling: { header?: CsvHeader; lineNumber: number; lines: Line[]; characters: number } | undefined;
  private triesLeft = MAX_HEADER_TRIES;
  private jsonSamplesLeft = MAX_JSON_SAMPLES;
  /** While lines that made no table are read again, so that they do not start another. */
  private isGivingBack = false;

  constructor(private readonly host: TableHost) {}

  /** Whether `take` should be offered each line first. */
  get isOpen(): boolean {
    return this.csv !== undefined || this.sampling !== undefined;
  }

  /** False if the line is not a row of the open table. */
  take(text: string, lineNumber: number): boolean {
    const { sampling } = this;
    if (!sampling) return this.csv?.line(text, lineNumber) ?? false;
    if (sampling.header && this.isHeader(text)) {
      this.settle();
      return this.take(text, lineNumber);
    }
    sampling.lines.push({ text, lineNumber });
    sampling.characters += text.length;
    if (sampling.lines.length >= SAMPLE.lines || sampling.characters >= SAMPLE.characters) this.settle();
    return true;
  }

  /** For a line that is neither a row nor AIS. Undefined if it is no part of a table either. */
  begin(text: string, lineNumber: number): "header" | "row" | undefined {
    if (/^\s*\{/.test(text)) return this.record(text, lineNumber) ? "row" : undefined;
    if (this.triesLeft-- <= 0 && !this.isHeader(text)) return undefined;
    const header = headerIn(text, this.host.choices);
    if (typeof header === "string") {
      this.host.noteClue(
        printable(`${header.startsWith("has") ? "The header on line" : "Line"} ${lineNumber} ${header}.`),
      );
    }
    if (typeof header !== "object") return undefined;
    // Files that were joined end to end repeat their header.
    if (header.delimiter === this.csv?.header.delimiter && header.names.join() === this.csv.header.names.join())
      return "header";
    this.closeTable();
    this.sampling = { header, lineNumber, lines: header.isImplied ? [{ text, lineNumber }] : [], characters: 0 };
    return header.isImplied ? "row" : "header";
  }

  /** Reads the lines that are held back. */
  settle(): void {
    const { sampling } = this;
    if (!sampling) return;
    this.sampling = undefined;
    const { header, lines, lineNumber } = sampling;
    if (header) this.openCsv(header, lines, lineNumber);
    else this.openJson(lines);
    this.isGivingBack = !header;
    for (const line of lines) this.host.reread(line);
    this.isGivingBack = false;
  }

  close(): void {
    while (this.sampling) this.settle();
    this.json?.table.judgeMotion();
    this.closeTable();
  }

  private closeTable(): void {
    this.csv?.flush();
    this.csv?.table.judgeMotion();
    this.csv = undefined;
  }

  private isHeader(text: string): boolean {
    // A row has a number of several digits in it, and a header hardly ever does.
    if (/\d{7}|\d[.,]\d{3}/.test(text) || !mayBeHeader(text, this.host.choices)) return false;
    return typeof headerIn(text, this.host.choices) === "object";
  }

  private openCsv(header: CsvHeader, lines: Line[], lineNumber: number): void {
    const { host } = this;
    const width = widthOf(header);
    const sample = lines
      .map(({ text }) => cellsOf(text, header.delimiter) ?? [])
      .filter((cells) => hasWidth(cells, width) && cells.some(Boolean));
    let { names } = header;
    checkChoices(host.name, names, host.choices);
    // Some servers put the units on a line of their own.
    if (sample[0]?.some((cell) => /^(degrees?(_north)?|knots|UTC)$/.test(cell)) && !/\d{5}/.test(sample[0].join(""))) {
      const units = sample.shift() ?? [];
      if (Object.keys(host.choices).length === 0)
        names = names.map((name, at) => (units[at] ? `${name} (${units[at]})` : name));
      lines.splice(0, 1);
    }
    const layout = layOut(names, sample, host.choices);
    const lacks = lacking(layout);
    if (lacks.length > 0) {
      host.noteClue(printable(`The header on line ${lineNumber} ${lackWords(lacks, names)}.`));
      return;
    }
    if (header.isImplied) host.warn(`${host.name} has no header. It is read in the Danish Maritime Authority's order.`);
    const sink: RowSink = { row: host.row, badRow: host.badRow, isHeader: (text) => this.isHeader(text) };
    this.csv = new CsvRows(header, this.open(layout, sample, layout.form), sink);
  }

  private openJson(lines: readonly Line[]): void {
    const { host } = this;
    const records = lines.flatMap(({ text }) => recordIn(text) ?? []);
    const names = [...new Set([...(this.json?.names ?? []), ...records.flatMap((fields) => [...fields.keys()])])];
    const sample = records.map((fields) => names.map((name) => fields.get(name) ?? ""));
    const layout = layOut(names.slice(0, 1000), sample, host.choices);
    const lacks = lacking(layout);
    if (lacks.length > 0) {
      if (lacks.length < 3) host.noteClue(printable(`The JSON ${lackWords(lacks, names)}.`));
      return;
    }
    checkChoices(host.name, names, host.choices);
    this.json = { names, known: new Set(names), table: this.open(layout, sample, "JSON records") };
  }

  private open(layout: Layout, sample: string[][], form: Form): TableReader {
    const table = new TableReader(layout, sample, this.host);
    this.host.opened(table, form);
    return table;
  }

  private record(text: string, lineNumber: number): boolean {
    const fields = recordIn(text);
    if (!fields) return false;
    const { json, host } = this;
    // Records of another kind, such as a ship's particulars, may come only later.
    const isNew = !json || [...fields.keys()].some((name) => !json.known.has(name));
    if (isNew && !this.isGivingBack && this.jsonSamplesLeft-- > 0) {
      this.sampling = { lineNumber, lines: [{ text, lineNumber }], characters: 0 };
      return true;
    }
    if (!json || !fields.has(json.names[json.table.layout.columns.mmsi?.at ?? -1])) return false;
    const reports = json.table.read(json.names.map((name) => fields.get(name) ?? ""));
    if (reports instanceof BadRow) host.badRow(lineNumber, reports.why);
    else host.row(reports, json.table);
    return true;
  }
}

function recordIn(text: string): Map<string, string> | undefined {
  const record = parseObject(text.slice(0, text.lastIndexOf("}") + 1));
  return record && fieldsOf(record);
}
