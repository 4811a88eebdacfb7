import type { PositionReport, ShipReport, StaticReport } from "../../foundation/ais/report.js";
import type { StampReader } from "../../foundation/ais/stamps.js";
import type { Form } from "../../foundation/ais/tally.js";
import {
  hullAround,
  isMmsi,
  notTargetByMmsi,
  positionReport,
  saysAnything,
  staticReport,
} from "../../foundation/ais/values.js";
import { roundTo } from "../../foundation/common/numbers.js";
import { MINUTE_MS } from "../../foundation/common/time.js";
import { cellsOf } from "./csv-cells.js";
import { type Columns, columnsOf, NAV_STATUSES, plainWords, SHIP_TYPES } from "./csv-columns.js";

const DELIMITERS = [",", ";", "\t", "|"];
const NUMBER = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
const UNKNOWN = /^(unknown|undefined|n\/?a|nan|null|none|-|)$/i;
const NOT_A_SHIP = /basestation|aton|airborne|transponder|overboard|beacon|sart|pirb/;
/** MarineCadastre read the 12-bit course and the 10-bit speed as signed, so that large values wrapped. */
const COURSE_WRAP_DEG = 409.6;
const SPEED_WRAP_KN = 102.4;
/** Every row repeats the ship's particulars. They are passed on when they change, and as often as AIS sends them. */
const PARTICULARS_EVERY_MS = 6 * MINUTE_MS;
const MAX_REMEMBERED_SHIPS = 100_000;

/** What is wrong with a row, naming the value. */
export class BadRow {
  constructor(readonly why: string) {}
}

export const OPEN_QUOTE = new BadRow("a quote is not closed");

/** Reads the rows under one header of a CSV file of positions. */
export class CsvTable {
  readonly form: Form;
  private readonly particulars = new Map<number, { text: string; timeMs: number }>();
  private last: { text: string; timeMs: number | null } = { text: "", timeMs: null };

  private constructor(
    private readonly delimiter: string,
    private readonly header: string[],
    private readonly columns: Columns,
    private readonly stamps: StampReader,
  ) {
    const names = header.map(plainWords);
    this.form = names.includes("typeofmobile")
      ? "Danish CSV"
      : names.includes("basedatetime")
        ? "MarineCadastre CSV"
        : "CSV";
  }

  /** A table if the line is the header of one. If it is nearly one, the names of the columns that it lacks. */
  static underHeader(line: string, stamps: StampReader): CsvTable | string[] | undefined {
    if (!/mmsi/i.test(line)) return undefined;
    for (const delimiter of DELIMITERS) {
      const header = cellsOf(line, delimiter) ?? [];
      const columns = columnsOf(header);
      if (columns.mmsi < 0 || header.length < 3) continue;
      const lacking = [columns.lat < 0 ? ["LAT"] : [], columns.lon < 0 ? ["LON"] : []].flat();
      return lacking.length > 0 ? lacking : new CsvTable(delimiter, header, columns, stamps);
    }
    return undefined;
  }

  /** The columns that a replay would miss. */
  get lacking(): string[] {
    return (["time", "sog", "cog"] as const).filter((column) => this.columns[column] < 0);
  }

  /** The reports in a row: none if it is not a ship's. Undefined for a row of empty cells. */
  read(line: string): ShipReport[] | BadRow | undefined {
    const cells = cellsOf(line, this.delimiter);
    if (!cells) return OPEN_QUOTE;
    if (cells.every((cell) => cell === "")) return undefined;
    // An unquoted delimiter in a cell, or a row cut short, would put values in the wrong columns.
    const width = this.header.findLastIndex((name) => name !== "") + 1;
    if (cells.length < width || cells.findLastIndex((cell) => cell !== "") >= width) {
      return new BadRow(`it has ${cells.length} cells, and the header has ${width}`);
    }
    try {
      return this.reportsIn(cells);
    } catch (error) {
      if (error instanceof BadRow) return error;
      throw error;
    }
  }

  private reportsIn(cells: string[]): ShipReport[] {
    const sender = plainWords(cells[this.columns.sender] ?? "");
    if (NOT_A_SHIP.test(sender)) return [];
    // A spreadsheet may group the digits, or round them away as 3.67E+08.
    const digits = cells[this.columns.mmsi].replace(/[.,]0$|[\s.,'](?=\d{3})/g, "");
    const mmsi = /^\d+$/.test(digits) ? Number(digits) : Number.NaN;
    if (!isMmsi(mmsi)) throw this.badCell(cells, "mmsi");
    const timeMs = this.time(cells);
    const reports: ShipReport[] = [this.position(mmsi, cells, sender)];
    const particulars = this.newParticulars(mmsi, cells, timeMs ?? 0);
    if (particulars) reports.push(particulars);
    const notTarget = notTargetByMmsi(mmsi);
    for (const report of reports) {
      report.timeMs = timeMs;
      if (notTarget) report.notTarget = notTarget;
    }
    return reports;
  }

  private time(cells: string[]): number | null {
    const { time, date } = this.columns;
    if (time < 0) return null;
    const text = date < 0 ? cells[time] : `${cells[date]} ${cells[time]}`;
    if (text !== this.last.text) {
      const timeMs =
        this.stamps.read(text, this.form === "Danish CSV" ? "dmy" : undefined) ?? this.stamps.readDays(numberIn(text));
      this.last = { text, timeMs };
    }
    if (this.last.timeMs === null) throw this.badCell(cells, "time");
    return this.last.timeMs;
  }

  private position(mmsi: number, cells: string[], sender: string): PositionReport {
    const unwrap = (value: number, wrap: number): number => (value < 0 ? roundTo(value + wrap, 1) : value);
    const aisClass = sender.replace("class", "").toUpperCase();
    return positionReport(mmsi, {
      lat: this.number(cells, "lat", 91),
      lon: this.number(cells, "lon", 181),
      sogKn: unwrap(this.number(cells, "sog"), SPEED_WRAP_KN),
      cogDeg: unwrap(this.number(cells, "cog"), COURSE_WRAP_DEG),
      headingDeg: this.number(cells, "heading"),
      turnDegPerMin: numberIn(cells[this.columns.turn]),
      navStatus: codeIn(cells[this.columns.status], NAV_STATUSES),
      second: Number.NaN,
      aisClass: aisClass === "A" || aisClass === "B" ? aisClass : null,
      coarse: false,
    });
  }

  private newParticulars(mmsi: number, cells: string[], timeMs: number): StaticReport | undefined {
    const { name, imo, callSign, shipType, length, beam, toBow, toStern, toPort, toStarboard } = this.columns;
    const text = `${cells[name]}|${cells[imo]}|${cells[callSign]}|${cells[shipType]}|${cells[length]}|${cells[beam]}`;
    const last = this.particulars.get(mmsi);
    if (last?.text === text && Math.abs(timeMs - last.timeMs) < PARTICULARS_EVERY_MS) return undefined;
    if (this.particulars.size >= MAX_REMEMBERED_SHIPS) this.particulars.clear();
    this.particulars.set(mmsi, { text, timeMs });
    const words = (at: number): string => (UNKNOWN.test(cells[at] ?? "") ? "" : cells[at]);
    const size = (at: number): number => numberIn(cells[at]);
    const identity = {
      name: words(name),
      imo: numberIn(words(imo).replace(/^IMO ?/i, "")),
      callSign: words(callSign),
      shipType: codeIn(cells[shipType], SHIP_TYPES),
    };
    const hull = hullAround(size(toBow), size(toStern), size(toPort), size(toStarboard));
    hull.lengthM = size(length) || hull.lengthM;
    hull.beamM = size(beam) || hull.beamM;
    const report = staticReport(mmsi, identity, hull);
    return saysAnything(report) ? report : undefined;
  }

  /** NaN for an empty cell. Anything else that is not a number of at most that size spoils the row. */
  private number(cells: string[], column: keyof Columns, most = Number.MAX_VALUE): number {
    const cell = cells[this.columns[column]] ?? "";
    const value = numberIn(cell);
    if (!(Math.abs(value) <= most || UNKNOWN.test(cell))) throw this.badCell(cells, column);
    return value;
  }

  private badCell(cells: string[], column: keyof Columns): BadRow {
    const at = this.columns[column];
    return new BadRow(`"${cells[at].slice(0, 40)}" cannot be read as ${this.header[at].slice(0, 40)}`);
  }
}

/** No column that is read as a number reaches the thousands with a single separator, so one comma is a decimal one. */
function numberIn(cell = ""): number {
  if (NUMBER.test(cell)) return Number(cell);
  const text = cell.replace(",", ".").replace("\u2212", "-");
  return NUMBER.test(text) ? Number(text) : Number.NaN;
}

function codeIn(cell: string | undefined, codes: Map<string, number>): number {
  const code = numberIn(cell);
  return Number.isNaN(code) ? (codes.get(plainWords(cell ?? "")) ?? Number.NaN) : code;
}
