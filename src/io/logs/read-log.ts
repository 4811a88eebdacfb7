import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { TimeZone } from "../../foundation/ais/calendar.js";
import { Decoder } from "../../foundation/ais/decoder.js";
import { type Clock, LogClock } from "../../foundation/ais/log-clock.js";
import type { Report } from "../../foundation/ais/report.js";
import { SecondsClock } from "../../foundation/ais/seconds-clock.js";
import { type DateOrder, StampReader } from "../../foundation/ais/stamps.js";
import { Tally } from "../../foundation/ais/tally.js";
import type { WindSensor } from "../../foundation/ais/wind-vane.js";
import { cannotRead } from "../../foundation/common/file-errors.js";
import { InputError } from "../../foundation/common/input-error.js";
import { printable } from "../../foundation/common/text.js";
import { clockName, NO_CLOCK, zoneWarning } from "./clock-words.js";
import { FileReader } from "./file-reader.js";
import { MotionFiller } from "./motion-filler.js";
import { nameOf, withLulls } from "./packing/bytes-in.js";
import { type LogPart, partsOf } from "./packing/log-parts.js";
import { isRecordingName } from "./recording-names.js";
import type { ColumnChoices } from "./tables/column-choices.js";
import { RowTimes } from "./tables/row-times.js";
import type { ColumnUse } from "./tables/table-reader.js";

export interface LogOptions {
  /** The zone of stamps that name none: an IANA name or an offset. By default, UTC. */
  timezone?: string;
  dateOrder?: DateOrder;
  columns?: ColumnChoices;
  /** Sets aside the clock of a log of sentences or frames: time starts here and follows the reports' own seconds. */
  startMs?: number;
  /** Every report then has a time. Those before the clock's first reading are left out, and no clock is an error. */
  needsClock?: boolean;
  /** For `decode`: includes the senders that are never targets, and leaves out the wind. */
  everyMessage?: boolean;
  windSensor?: WindSensor;
  onWarning?(text: string): void;
}

export class LogStats extends Tally {
  /** What timed the log, in words. Empty if nothing did. */
  clocks: string[] = [];
  /** Clock readings that were set aside as wrong. */
  strayReadings = 0;
  /** Reports from the station itself, distress beacons, and others that are never targets. */
  notTargets = 0;
  /** Reports that came before the clock's first reading. */
  untimed = 0;
  /** What the first table's columns were taken for, and the names of the rest. Null if there was no table. */
  columns: { used: ColumnUse[]; unused: string[] } | null = null;
}

/** A pipe that is still being written must not hold its reports back for the clock's lookahead. */
const LONGEST_HOLD_MS = 3000;

/** The reports of one or more logs, in batches, in the logs' order. It can be iterated once. `-` is standard input. */
export class LogReader implements AsyncIterable<Report[]> {
  readonly stats = new LogStats();
  private readonly clock: Clock;
  private readonly rows = new RowTimes((report) => this.take(report));
  private readonly stamps: StampReader;
  private readonly decoder: Decoder;
  private readonly filler = new MotionFiller();
  private file: FileReader | undefined;
  private readonly warned = new Set<string>();
  private batch: Report[] = [];
  private timed = 0;

  constructor(
    private readonly paths: string[],
    private readonly options: LogOptions,
  ) {
    const pass = (report: Report): void => this.take(report);
    this.clock = options.startMs === undefined ? new LogClock(pass) : new SecondsClock(options.startMs, pass);
    this.stamps = new StampReader({
      zone: zoneNamed(options.timezone),
      dateOrder: options.dateOrder,
      onAmbiguous: (date) => {
        const cure = "Give --date-order dmy or --date-order mdy.";
        throw new InputError(`${this.file?.place}: the date ${date} can be read in two ways. ${cure}`);
      },
    });
    this.decoder = new Decoder(this.clock, this.stats, {
      stamps: this.stamps,
      isListing: options.everyMessage,
      windSensor: options.windSensor,
    });
  }

  async *[Symbol.asyncIterator](): AsyncIterator<Report[]> {
    const paths = this.paths.flatMap(filesAt);
    const complaints: string[] = [];
    let parts = 0;
    for (const path of paths) {
      for await (const part of partsOf(path, (text) => this.warn(text))) {
        const complaint = yield* this.readPart(part, path === "-");
        if (complaint) complaints.push(complaint);
        parts++;
      }
    }
    this.decoder.end();
    if (complaints.length === parts) throw new InputError(complaints[0]);
    for (const complaint of complaints) this.warn(complaint);
    if (this.options.needsClock && this.timed === 0) {
      const names = this.paths.map(nameOf).join(", ");
      throw new InputError(`${names} ${this.stats.untimed > 0 ? NO_CLOCK : "has no report from any ship."}`);
    }
  }

  /** Ends with why the file gave no AIS, if it gave none. */
  private async *readPart(part: LogPart, isPipe: boolean): AsyncGenerator<Report[], string | undefined> {
    const { clock, options } = this;
    const warn = (text: string): void => this.warn(text);
    const file = new FileReader(part, {
      tally: this.stats,
      choices: options.columns ?? {},
      isForSorting: options.needsClock === true,
      filler: options.everyMessage ? this.filler : undefined,
      clock,
      rows: this.rows,
      warn,
      stamps: this.stamps,
      decoder: this.decoder,
    });
    this.file = file;
    const { chunks } = part;
    try {
      for await (const chunk of isPipe && options.everyMessage ? withLulls(chunks, LONGEST_HOLD_MS) : chunks) {
        if (chunk) file.push(chunk);
        else {
          file.settle();
          this.flush();
        }
        yield* this.drain();
      }
    } catch (error) {
      // What was read before the fault is still good.
      file.settle();
      this.flush();
      yield* this.drain();
      throw error;
    }
    const complaint = file.end();
    this.flush();
    this.checkClock();
    yield* this.drain();
    return complaint;
  }

  private *drain(): Generator<Report[]> {
    const { batch } = this;
    this.batch = [];
    if (batch.length > 0) yield batch;
  }

  private flush(): void {
    this.rows.flush();
    this.clock.flush();
  }

  private take(report: Report): void {
    if (report.kind !== "wind" && report.notTarget) {
      this.stats.notTargets++;
      if (!this.options.everyMessage) return;
    }
    if (report.timeMs === null) {
      this.stats.untimed++;
      if (this.options.needsClock) return;
    } else {
      this.timed++;
    }
    this.batch.push(report);
  }

  private checkClock(): void {
    const { clock, stats, stamps } = this;
    const { unreadStamp } = this.decoder;
    stats.strayReadings = clock.strays + this.rows.strays;
    stats.clocks = [...(this.rows.isUsed ? ["the time column"] : []), ...[...clock.leaders].map(clockName)];
    if (clock.stampsAheadMs !== null)
      this.warn(zoneWarning(clock.stampsAheadMs, stamps.sawLocal, this.options.timezone));
    if (unreadStamp !== null) this.warn(`"${printable(unreadStamp)}" is not a whole date and time, so it is not used.`);
    if (stamps.unknownZone !== null && !stamps.hasZone) {
      const cure = "Give --timezone with its name or offset, such as America/Chicago or +01:00.";
      this.warn(`The time zone "${stamps.unknownZone}" is not understood, so those times are taken as UTC. ${cure}`);
    }
    if (stamps.sawWholeMinutes)
      this.warn("Some times are without seconds, as a spreadsheet saves them. They may be a minute out.");
  }

  private warn(text: string): void {
    if (!this.warned.has(text)) this.options.onWarning?.(text);
    this.warned.add(text);
  }
}

export function readLog(paths: string[], options: LogOptions = {}): LogReader {
  return new LogReader(paths, options);
}

/** The value of `--start`, as `startMs`. A date alone is its midnight. */
export function parseStart(text: string, timezone?: string, option = "--start"): number {
  const stamps = new StampReader({ zone: zoneNamed(timezone) });
  const startMs = stamps.read(text) ?? stamps.read(`${text} 00:00:00`);
  if (startMs === null) throw new InputError(`${option} ${text} is not a time. Give one such as 2024-05-01T12:00:00Z.`);
  return startMs;
}

function zoneNamed(name: string | undefined): TimeZone | undefined {
  return name === undefined ? undefined : new TimeZone(name);
}

/** The path itself, or for a folder the daemon's recordings in it, oldest first. */
function filesAt(path: string): string[] {
  let names: string[];
  try {
    if (path === "-" || !statSync(path).isDirectory()) return [path];
    names = readdirSync(path).filter(isRecordingName).sort();
  } catch (error) {
    throw cannotRead(nameOf(path), error);
  }
  if (names.length === 0) throw new InputError(`${path} is a folder with no recordings in it. Name the log files.`);
  return names.map((name) => join(path, name));
}
