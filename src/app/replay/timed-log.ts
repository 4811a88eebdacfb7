import { InputError } from "../../foundation/common/input-error.js";
import { counted, formatCount } from "../../foundation/common/text.js";
import type { LatLon } from "../../foundation/geo/plane.js";
import { KM_PER_DEGREE, kmBetween } from "../../io/land/land.js";
import { MotionFiller } from "../../io/logs/motion-filler.js";
import { type LogOptions, type LogStats, readLog } from "../../io/logs/read-log.js";
import type { TimedReport } from "../../io/logs/sorting/report-codec.js";
import { ReportSorter } from "../../io/logs/sorting/report-sorter.js";
import type { Settings } from "../../station/contract/settings.js";

export interface TimedLogOptions extends Omit<LogOptions, "needsClock" | "everyMessage"> {
  /** Keeps the wind sentences. Many logs are from a boat somewhere else, so by default they are left out. */
  logWind?: boolean;
  /** Reports that are too far away to matter to this station are dropped as they are read. */
  near?: Waters;
  onProgress?(lines: number): void;
}

/** Reports in time order, and the span of the log that they are from. */
export interface ReportStream {
  startMs: number;
  endMs: number;
  batches(): Iterable<readonly TimedReport[]>;
}

type Waters = Pick<Settings, "area"> & { bases: readonly LatLon[] };

/** A station plans for ships that are within an hour of its area. This is an hour at 32 knots. */
const APPROACH_KM = 60;
/** A radio always garbles a few. */
const NOTABLE_SKIPPED_SHARE = 0.02;

/** A test of whether a report can matter to a station. It must be given reports in the order in which they come. */
export function relevanceTo({ area, bases }: Waters): (report: TimedReport) => boolean {
  const corners = "radiusKm" in area ? [] : area.flatMap(({ outline }) => outline);
  const radiusKm = "radiusKm" in area ? area.radiusKm : Math.max(...corners.map((each) => kmBetween(bases[0], each)));
  const limitKm = radiusKm + APPROACH_KM;
  const isNear = (base: LatLon, place: LatLon): boolean =>
    Math.abs(base.lat - place.lat) * KM_PER_DEGREE <= limitKm && kmBetween(base, place) <= limitKm;
  let dropped: { mmsi: number; timeMs: number } | undefined;
  return (report) => {
    if (report.kind === "wind") return true;
    // A table's row gives a position and then the ship's particulars.
    if (report.kind === "static") return report.mmsi !== dropped?.mmsi || report.timeMs !== dropped.timeMs;
    if (report.lat === null || report.lon === null || bases.some((base) => isNear(base, report as LatLon))) return true;
    dropped = report;
    return false;
  };
}

/** A whole log in time order, whatever the order of its lines. A long one is kept on disk until it is closed. */
export class TimedLog implements ReportStream {
  startMs = Number.POSITIVE_INFINITY;
  /** It may be set earlier, to leave the rest out. */
  endMs = Number.NEGATIVE_INFINITY;
  private readonly sorter = new ReportSorter();

  private constructor(readonly stats: LogStats) {}

  static async read(paths: string[], options: TimedLogOptions): Promise<TimedLog> {
    const { logWind, near, onWarning, onProgress } = options;
    const reader = readLog(paths, { ...options, needsClock: true });
    const log = new TimedLog(reader.stats);
    const matters = near && relevanceTo(near);
    let hasWind = false;
    for await (const batch of reader) {
      for (const report of batch as TimedReport[]) {
        hasWind ||= report.kind === "wind";
        if (report.kind === "wind" && !logWind) continue;
        log.startMs = Math.min(log.startMs, report.timeMs);
        log.endMs = Math.max(log.endMs, report.timeMs);
        if (!matters || matters(report)) log.sorter.add(report);
      }
      onProgress?.(reader.stats.lines);
    }
    const { lines, skippedLines } = reader.stats;
    if (skippedLines >= NOTABLE_SKIPPED_SHARE * lines) {
      const share = `${formatCount(skippedLines)} of the log's ${counted(lines, "line")}`;
      onWarning?.(`${share} could not be read. \`plumewatch inspect\` says why.`);
    }
    if (hasWind && !logWind) onWarning?.("The log's wind sentences are ignored. Add --log-wind to fly in that wind.");
    if (logWind && !hasWind) onWarning?.("The log gives no wind, so the config's wind is used.");
    if (log.startMs <= log.endMs) return log;
    throw new InputError("The log holds no ship report with a time. `plumewatch inspect` shows what it holds.");
  }

  /** A table's row that lacks its speed or course gets those since the ship's previous row. */
  *batches(near?: Waters): Generator<TimedReport[]> {
    const matters = near && relevanceTo(near);
    const filler = this.stats.columns ? new MotionFiller() : undefined;
    const completed = (report: TimedReport): TimedReport => {
      if (report.kind !== "position" || (report.sogKn !== null && report.cogDeg !== null)) return report;
      const copy = { ...report };
      filler?.fill(copy);
      return copy;
    };
    for (const sorted of this.sorter.sorted()) {
      const batch = sorted.filter((report) => report.timeMs <= this.endMs && (!matters || matters(report)));
      yield filler ? batch.map(completed) : batch;
      if (sorted[sorted.length - 1].timeMs > this.endMs) return;
    }
  }

  /** The part that matters to a station. */
  around(near: Waters): ReportStream {
    return { startMs: this.startMs, endMs: this.endMs, batches: () => this.batches(near) };
  }

  close(): void {
    this.sorter.close();
  }
}
