import type { PositionReport, ShipReport, StaticReport } from "../../../foundation/ais/report.js";
import type { StampReader } from "../../../foundation/ais/stamps.js";
import {
  hullAround,
  isMmsi,
  notTargetByMmsi,
  positionReport,
  saysAnything,
  staticReport,
} from "../../../foundation/ais/values.js";
import { roundTo } from "../../../foundation/common/numbers.js";
import { printable } from "../../../foundation/common/text.js";
import { MINUTE_MS } from "../../../foundation/common/time.js";
import { degreesIn, digitsKept, identifierIn, isMissing, mostly, numberIn, pointIn } from "./cell-values.js";
import { type Column, ROLES, type Role, UNITS } from "./column-names.js";
import { MotionCheck } from "./motion-check.js";
import { navStatusIn, senderIn, shipTypeIn } from "./ship-words.js";
import type { Layout } from "./table-layout.js";
import { TableTime } from "./table-time.js";

/** MarineCadastre read the 12-bit course as signed, so that large values wrapped. */
const COURSE_WRAP_DEG = 409.6;
/** Every row repeats the ship's particulars. They are passed on when they change, and as often as AIS sends them. */
const PARTICULARS_EVERY_MS = 6 * MINUTE_MS;
const PARTICULARS: Role[] = ["name", "imo", "callSign", "shipType", "length", "beam", "toBow", "toStern"];
const MAX_REMEMBERED_SHIPS = 100_000;
const POSITION_MESSAGES = new Set([1, 2, 3, 18, 19, 27]);
const STATIC_MESSAGES = new Set([5, 24]);
const NO_PLACE = new Set([-99, 999, -999, 9999, -9999, 99_999, -99_999]);

/** What is wrong with a row, naming the value. */
export class BadRow {
  constructor(readonly why: string) {}
}

export interface TableContext {
  stamps: StampReader;
  /** The rows will be put in time order, so a ship's earliest must have its particulars wherever it stands. */
  isForSorting: boolean;
  warn(text: string): void;
}

/** What a column was taken for. */
export interface ColumnUse {
  role: Role;
  name: string;
  unit?: string;
}

/** Words repeat from row to row, so each is read once. */
function remembering<Value>(read: (cell: string) => Value): (cell: string) => Value {
  const known = new Map<string, Value>();
  return (cell) => {
    const value = known.has(cell) ? (known.get(cell) as Value) : read(cell);
    if (known.size < 1000) known.set(cell, value);
    return value;
  };
}

const cellOf = (cells: readonly string[], column: Column | undefined): string => (column ? cells[column.at] : "");

function inUnit(value: number, column: Column | undefined): number {
  return column?.unit && column.unit.per !== 1 ? roundTo(value / column.unit.per, 7) : value;
}

/** Turns the rows of one table into reports. */
export class TableReader {
  private readonly columns: Layout["columns"];
  private readonly time: TableTime | undefined;
  private readonly particularColumns: Column[];
  private readonly particulars = new Map<number, { cells: string[]; timeMs: number; firstMs: number }>();
  private readonly mmsiDigits: number;
  private readonly hemispheres: Partial<Record<"lat" | "lon", Column>> = {};
  private readonly countsLonTo360: boolean;
  private readonly senderIn = remembering(senderIn);
  private readonly navStatusIn = remembering(navStatusIn);
  private readonly shipTypeIn = remembering(shipTypeIn);
  private check: MotionCheck | undefined = new MotionCheck();
  private readonly warned = new Set<string>();

  constructor(
    readonly layout: Layout,
    sample: readonly string[][],
    private readonly context: TableContext,
  ) {
    const { columns, time, form, all } = layout;
    this.columns = columns;
    const order = form === "Danish CSV" ? "dmy" : undefined;
    this.time = time && new TableTime(time, columns.zone?.at ?? -1, sample, context.stamps, order, context.warn);
    this.particularColumns = PARTICULARS.flatMap((role) => columns[role] ?? []);
    // A program that writes all nine digits may still leave out the zeros at the end of one.
    this.mmsiDigits = columns.mmsi?.values.some((cell) => (digitsKept(cell) ?? 0) >= 9) ? 1 : 9;
    for (const [role, letters] of [["lat", /^[NS]$/i] as const, ["lon", /^[EW]$/i] as const]) {
      const next = all[(columns[role]?.at ?? Number.NaN) + 1];
      if (next && mostly(next.values, (cell) => letters.test(cell))) this.hemispheres[role] = next;
    }
    this.countsLonTo360 = mostly(columns.lon?.values ?? [], (cell) => numberIn(cell) > 181 && numberIn(cell) <= 360);
    this.inferUnits(sample);
  }

  get uses(): ColumnUse[] {
    return ROLES.flatMap((role): ColumnUse[] => {
      const columns =
        role === "time" ? this.time?.source.columns : role === "date" ? [] : [this.columns[role] ?? []].flat();
      if (!columns?.length) return [];
      return [{ role, name: columns.map(({ header }) => header).join(" + "), unit: columns[0].unit?.words }];
    });
  }

  get lacksMotion(): boolean {
    return !this.columns.sog || !this.columns.cog;
  }

  /** The reports in a row: none if it is not a ship's. */
  read(cells: readonly string[]): ShipReport[] | BadRow {
    try {
      return this.reportsIn(cells);
    } catch (error) {
      if (error instanceof BadRow) return error;
      throw error;
    }
  }

  /** Warns if the speeds or courses so far are at odds with the positions. */
  judgeMotion(): void {
    const { check, columns } = this;
    this.check = undefined;
    if (!check || check.pairs < 10) return;
    if (check.speedRatio < 0.65 || check.speedRatio > 1.5) {
      const fact = `The speeds in ${columns.sog?.header} are ${check.speedRatio.toFixed(1)} times what the positions show.`;
      this.context.warn(`${fact} If they are not in knots, give the unit, as in --column sog=NAME:km/h (or m/s, x10).`);
    }
    if (check.courseErrorDeg > 40) {
      const fact = `The courses in ${columns.cog?.header} are not those that the positions show.`;
      this.context.warn(`${fact} Check that LAT and LON are not swapped, or give a unit, as in --column cog=NAME:rad.`);
    }
  }

  /** Where a name gives no unit, the values may: some exports give speed in tenths and still call it SPEED. */
  private inferUnits(sample: readonly string[][]): void {
    const { sog, cog } = this.columns;
    const inTenths = (column: Column, above: number, upTo: number): boolean => {
      const values = column.values.map(numberIn).filter((value) => value > 0 && value !== 511);
      const large = values.filter((value) => value > above && value < upTo);
      return values.every(Number.isInteger) && 5 * large.length > values.length;
    };
    if (cog && !cog.unit && inTenths(cog, 360, 3600) && cog.values.every((cell) => cell !== "999")) {
      cog.unit = UNITS.tenthsOfDegree;
      this.context.warn(`${cog.header} is read as tenths of a degree, going by its values.`);
    }
    if (!sog || sog.unit || this.layout.form !== "CSV") return;
    const { speedRatio, pairs } = this.motionIn(sample);
    const isWhole = sog.values.every((cell) => !(numberIn(cell) % 1));
    const units = [...(isWhole ? [UNITS.tenthsOfKnot] : []), ...(pairs >= 10 ? [UNITS.kmh, UNITS.mps] : [])];
    sog.unit = units.find(({ per }) => Math.abs(Math.log(speedRatio / per)) < (per === 10 ? 0.4 : 0.08));
    if (pairs === 0 && inTenths(sog, 60, 500)) sog.unit = UNITS.tenthsOfKnot;
    if (!sog.unit) return;
    const cure = `If that is wrong, give --column 'sog=${sog.header}:knots'.`;
    this.context.warn(`${sog.header} is read as ${sog.unit.words}, going by its values. ${cure}`);
  }

  private motionIn(sample: readonly string[][]): MotionCheck {
    const check = new MotionCheck();
    const { mmsi, sog } = this.columns;
    const time = this.time?.trial();
    for (const cells of sample) {
      try {
        const [lat, lon] = this.place(cells);
        const sogKn = numberIn(cellOf(cells, sog));
        if (!(Math.abs(lat) <= 90 && Math.abs(lon) <= 180 && sogKn > 0)) continue;
        check.add({
          mmsi: identifierIn(cellOf(cells, mmsi)),
          timeMs: time?.read(cells) ?? null,
          lat,
          lon,
          sogKn,
          cogDeg: null,
        });
      } catch (error) {
        if (!(error instanceof BadRow)) throw error;
      }
    }
    return check;
  }

  private reportsIn(cells: readonly string[]): ShipReport[] {
    const { columns } = this;
    const sender = columns.sender ? this.senderIn(cells[columns.sender.at]) : null;
    const message = numberIn(cellOf(cells, columns.message));
    if (sender === "other" || (message > 0 && !POSITION_MESSAGES.has(message) && !STATIC_MESSAGES.has(message)))
      return [];
    const mmsi = identifierIn(cellOf(cells, columns.mmsi), this.mmsiDigits);
    if (!isMmsi(mmsi)) throw badCell(cells, columns.mmsi, digitsKept(cellOf(cells, columns.mmsi)) ? ROUNDED : "");
    const timeMs = this.timeIn(cells);
    const position = STATIC_MESSAGES.has(message) ? undefined : this.position(mmsi, cells, sender, message);
    const particulars = this.newParticulars(mmsi, cells, timeMs ?? 0);
    const reports: ShipReport[] = position ? [position] : [];
    if (particulars) reports.push(particulars);
    const notTarget = notTargetByMmsi(mmsi);
    for (const report of reports) {
      report.timeMs = timeMs;
      if (notTarget) report.notTarget = notTarget;
    }
    if (position) this.check?.add(position);
    if (this.check?.isFull) this.judgeMotion();
    return reports;
  }

  private timeIn(cells: readonly string[]): number | null {
    if (!this.time) return null;
    const timeMs = this.time.read(cells);
    if (timeMs !== null) return timeMs;
    const { columns, text } = this.time.source;
    const names = columns.map(({ header }) => header).join(" and ");
    throw new BadRow(`"${text(cells).slice(0, 40)}" cannot be read as ${names}, which needs a date and a time`);
  }

  /** Undefined for a row that only gives the ship's particulars. */
  private position(
    mmsi: number,
    cells: readonly string[],
    sender: "A" | "B" | null,
    message: number,
  ): PositionReport | undefined {
    const { columns } = this;
    const [lat, lon] = this.place(cells);
    const sogKn = numberOrFault(cells, columns.sog);
    let cogDeg = numberOrFault(cells, columns.cog);
    if (Number.isNaN(lat) && Number.isNaN(lon) && Number.isNaN(sogKn) && !(message > 0)) return undefined;
    // The same negative number for speed and course is a mark for "missing".
    const wraps = this.layout.form === "MarineCadastre CSV" && cogDeg !== sogKn;
    if (cogDeg < 0 && wraps) cogDeg = roundTo(cogDeg + COURSE_WRAP_DEG, 1);
    else if (cogDeg < 0 || sogKn < 0) this.warnOnce("negative", "Negative speeds and courses are taken as unknown.");
    return positionReport(mmsi, {
      lat,
      lon,
      sogKn,
      cogDeg,
      headingDeg: numberOrFault(cells, columns.heading),
      turnDegPerMin: numberIn(cellOf(cells, columns.turn)),
      navStatus: columns.status ? this.navStatusIn(cells[columns.status.at]) : Number.NaN,
      second: Number.NaN,
      aisClass: sender ?? (message <= 3 ? "A" : message === 18 || message === 19 ? "B" : null),
      coarse: message === 27,
    });
  }

  private place(cells: readonly string[]): [lat: number, lon: number] {
    const { lat, lon, point } = this.columns;
    if (!point) return [this.degrees(cells, cellOf(cells, lat), "lat"), this.degrees(cells, cellOf(cells, lon), "lon")];
    const texts = pointIn(cells[point.at]);
    if (!texts && !isMissing(cells[point.at])) throw badCell(cells, point);
    return [this.degrees(cells, texts?.[1] ?? "", "lat"), this.degrees(cells, texts?.[0] ?? "", "lon")];
  }

  private degrees(cells: readonly string[], cell: string, role: "lat" | "lon"): number {
    const column = this.columns[role];
    let value = inUnit(degreesIn(cell, role === "lat" ? "NS" : "EW"), column);
    if (this.hemispheres[role] && /[SW]/i.test(cellOf(cells, this.hemispheres[role]))) value = -Math.abs(value);
    if (role === "lon" && this.countsLonTo360 && value > 180 && value <= 360) return roundTo(value - 360, 7);
    if (Math.abs(value) <= (role === "lat" ? 91 : 181)) return value;
    if (isMissing(cell) || NO_PLACE.has(value)) return Number.NaN;
    const cure = `. It must be in degrees; for whole numbers give the scale, as in --column ${role}=NAME:x600000`;
    throw badCell(cells, column ?? this.columns.point, Math.abs(value) > 360 ? cure : "");
  }

  private newParticulars(mmsi: number, row: readonly string[], timeMs: number): StaticReport | undefined {
    const { columns, particularColumns } = this;
    const last = this.particulars.get(mmsi);
    if (last && Math.abs(timeMs - last.timeMs) < PARTICULARS_EVERY_MS) {
      const isEarliest = this.context.isForSorting && timeMs < last.firstMs;
      if (!isEarliest && particularColumns.every(({ at }, index) => row[at] === last.cells[index])) return undefined;
    }
    const words = (column?: Column): string => (isMissing(cellOf(row, column)) ? "" : cellOf(row, column));
    const size = (column?: Column): number => inUnit(numberIn(cellOf(row, column)), column);
    const type = words(columns.shipType);
    const identity = {
      name: words(columns.name),
      imo: identifierIn(words(columns.imo).replace(/^IMO ?/i, ""), 7),
      callSign: words(columns.callSign),
      shipType: this.shipTypeIn(type),
    };
    if (type !== "" && Number.isNaN(identity.shipType)) {
      this.warnOnce(
        "type",
        `Some ship types, such as "${printable(type.slice(0, 40))}", are not understood and count as unknown.`,
      );
    }
    const hull = hullAround(
      size(columns.toBow),
      size(columns.toStern),
      size(columns.toPort),
      size(columns.toStarboard),
    );
    hull.lengthM = size(columns.length) || hull.lengthM;
    hull.beamM = size(columns.beam) || hull.beamM;
    if (this.particulars.size >= MAX_REMEMBERED_SHIPS) this.particulars.clear();
    const cells = particularColumns.map(({ at }) => row[at]);
    this.particulars.set(mmsi, { cells, timeMs, firstMs: Math.min(timeMs, last?.firstMs ?? timeMs) });
    const report = staticReport(mmsi, identity, hull);
    return saysAnything(report) ? report : undefined;
  }

  private warnOnce(key: string, text: string): void {
    if (!this.warned.has(key)) this.context.warn(text);
    this.warned.add(key);
  }
}

const ROUNDED = ". A spreadsheet has rounded it: export the column as text";

/** NaN for a missing value. Anything else that is not a number spoils the row. */
function numberOrFault(cells: readonly string[], column: Column | undefined): number {
  const cell = cellOf(cells, column);
  const value = numberIn(cell);
  if (!Number.isNaN(value) || isMissing(cell)) return inUnit(value, column);
  const bare = numberIn(cell.replace(/ ?(°|kn|kts?|knots)$/i, ""));
  if (Number.isNaN(bare)) throw badCell(cells, column);
  return bare;
}

function badCell(cells: readonly string[], column: Column | undefined, cure = ""): BadRow {
  return new BadRow(`"${cellOf(cells, column).slice(0, 40)}" cannot be read as ${column?.header}${cure}`);
}
