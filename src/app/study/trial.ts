import { DAY_MS, HOUR_MS } from "../../foundation/common/time.js";
import type { LatLon } from "../../foundation/geo/plane.js";
import { merged, type SortedRuns } from "../../io/logs/sorting/report-sorter.js";
import type { Settings } from "../../station/contract/settings.js";
import { OTHER_TYPE } from "../../station/targets/targets.js";
import { byReason } from "../replay/left-ships.js";
import { withBases } from "../replay/replay-config.js";
import { replayAll } from "../replay/run-replay.js";

/** One replay of a study. */
export interface Trial {
  bases: LatLon[];
  drones: number;
  seed: number;
}

/** All that a worker needs to run a trial. */
export interface TrialJob {
  trial: Trial;
  settings: Settings;
  plumeSearch: boolean;
  log: { runs: SortedRuns; startMs: number; endMs: number };
}

export interface Outcome extends Trial {
  /** Different ships. */
  inspected: number;
  shipsUnderWay: number;
  /** Those of them that are of a type to inspect. */
  shipsWanted: number;
  /** Ships that were not inspected, though a drone came and searched. */
  shipsUnread: number;
  sorties: number;
  flightS: number;
  /** When each inspection began, but for those of a ship that had one in the 24 hours before. */
  timesMs: number[];
  left: { reason: string; ships: number }[];
}

/** `onProgress` is told the share that is done, now and then. */
export async function runTrial(
  { trial, settings, plumeSearch, log }: TrialJob,
  onProgress: (share: number) => void,
): Promise<Outcome> {
  const { runs, startMs, endMs } = log;
  const second = ({ nowMs }: { nowMs: number }): void => {
    if (nowMs % (HOUR_MS / 12) === 0) onProgress(Math.min(1, (nowMs - startMs) / (endMs - startMs || 1)));
  };
  const [{ figures, sorties, notInspected }] = await replayAll({ startMs, endMs, batches: () => merged(runs) }, [
    {
      settings: withBases(settings, trial.bases, trial.drones),
      seed: trial.seed,
      aircraft: "realistic",
      plumeSearch,
      ports: { second },
    },
  ]);
  const visits = sorties.flatMap(({ inspections }) =>
    inspections.map(({ mmsi, start }) => ({ mmsi, timeMs: Date.parse(start.time) })),
  );
  const countedMs = new Map<number, number>();
  const timesMs: number[] = [];
  for (const { mmsi, timeMs } of visits.sort((a, b) => a.timeMs - b.timeMs)) {
    if (timeMs - (countedMs.get(mmsi) ?? Number.NEGATIVE_INFINITY) < DAY_MS) continue;
    countedMs.set(mmsi, timeMs);
    timesMs.push(timeMs);
  }
  const { inspected, shipsUnderWay, flightS } = figures;
  const left = byReason(notInspected).map(({ reason, ships }) => ({ reason, ships: ships.length }));
  const shipsWanted = shipsUnderWay - notInspected.filter(({ reason }) => reason === OTHER_TYPE).length;
  const misses = sorties.flatMap((sortie) => sortie.misses);
  const unread = new Set(misses.filter(({ reason }) => reason === "no-reading").map(({ mmsi }) => mmsi));
  const shipsUnread = notInspected.filter(({ mmsi }) => unread.has(mmsi)).length;
  return {
    ...trial,
    inspected,
    shipsUnderWay,
    shipsWanted,
    shipsUnread,
    sorties: sorties.length,
    flightS,
    timesMs,
    left,
  };
}
