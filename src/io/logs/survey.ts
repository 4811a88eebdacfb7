import type { PositionReport } from "../../foundation/ais/report.js";
import { MINUTE_MS } from "../../foundation/common/time.js";
import { BusyWater, type Water } from "./busy-water.js";
import { Coverage } from "./coverage.js";
import { MotionFiller } from "./motion-filler.js";
import { type LogOptions, type LogStats, readLog } from "./read-log.js";

export interface Survey {
  stats: LogStats;
  /** The earliest and the latest report. Null in a log with no clock. */
  startMs: number | null;
  endMs: number | null;
  longestGapMs: number;
  /** Positions that come over a minute after a later one, as in a table sorted by ship. */
  outOfOrder: number;
  positions: number;
  /** Rows of a table whose speed or course had to come from their positions. */
  workedOut: number;
  statics: number;
  winds: number;
  /** Those that gave a position. */
  ships: number;
  shipsUnderWay: number;
  /** Null if no ship gave a position. */
  busiest: Water | null;
}

export const UNDER_WAY_KN = 3;
/** More ships than the world has. Past it, the count stops. */
const MAX_SHIPS = 1_000_000;

/** Reads the logs once through and sums them up. */
export async function surveyLog(paths: string[], options: LogOptions = {}): Promise<Survey> {
  const log = readLog(paths, options);
  const survey: Survey = {
    stats: log.stats,
    startMs: null,
    endMs: null,
    longestGapMs: 0,
    outOfOrder: 0,
    positions: 0,
    workedOut: 0,
    statics: 0,
    winds: 0,
    ships: 0,
    shipsUnderWay: 0,
    busiest: null,
  };
  const [coverage, filler] = [new Coverage(), new MotionFiller()];
  const hasMoved = new Map<number, boolean>();
  const [underWay, anywhere] = [new BusyWater(), new BusyWater()];
  const locate = ({ mmsi, lat, lon, sogKn }: PositionReport): void => {
    if (lat === null || lon === null || hasMoved.size >= MAX_SHIPS) return;
    const isUnderWay = (sogKn ?? 0) >= UNDER_WAY_KN;
    if (!hasMoved.get(mmsi)) hasMoved.set(mmsi, isUnderWay);
    (isUnderWay ? underWay : anywhere).add(mmsi, lat, lon);
  };
  for await (const batch of log) {
    for (const report of batch) {
      survey[`${report.kind}s`]++;
      if (report.timeMs !== null) extendSpan(survey, report.timeMs, report.kind === "position");
      if (report.timeMs !== null) coverage.add(report.timeMs);
      if (report.kind !== "position") continue;
      if (log.stats.columns) filler.fill(report);
      locate(report);
    }
  }
  survey.workedOut = filler.filled;
  for (const { fromMs, toMs } of coverage.gaps()) survey.longestGapMs = Math.max(survey.longestGapMs, toMs - fromMs);
  survey.ships = hasMoved.size;
  for (const moved of hasMoved.values()) if (moved) survey.shipsUnderWay++;
  survey.busiest = underWay.busiest() ?? anywhere.busiest();
  return survey;
}

function extendSpan(survey: Survey, timeMs: number, isPosition: boolean): void {
  const endMs = survey.endMs ?? timeMs;
  if (isPosition && timeMs < endMs - MINUTE_MS) survey.outOfOrder++;
  survey.startMs = Math.min(survey.startMs ?? timeMs, timeMs);
  survey.endMs = Math.max(endMs, timeMs);
}
