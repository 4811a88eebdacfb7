import { InputError, messageOf } from "../../foundation/common/input-error.js";
import { SteadyClock } from "../../foundation/common/steady-clock.js";
import { counted } from "../../foundation/common/text.js";
import { formatDuration } from "../../foundation/common/time.js";
import type { LogOptions } from "../../io/logs/read-log.js";
import { Store } from "../../io/store/store.js";
import { MEMORY_PASSAGES, type PassageRecord } from "../../station/contract/records.js";
import type { Settings } from "../../station/contract/settings.js";
import { LEARNT_BEYOND_AREA_M, waterOf } from "../../station/site/learning.js";
import { Site } from "../../station/site/site.js";
import { STEP_S } from "../../station/traffic/lanes.js";
import { Traffic } from "../../station/traffic/traffic.js";
import { loadConfig } from "../config/load.js";
import { TimedLog } from "./timed-log.js";

export interface LearnFlags {
  config: string;
  json?: boolean;
}

const EXPIRY_MS = 10_000;

/** `plumewatch learn`: stores what the station would have learned, had it heard the log. */
export async function learnCommand(paths: string[], flags: LearnFlags, logOptions: LogOptions): Promise<void> {
  const config = loadConfig(flags.config);
  const log = await TimedLog.read(paths, { ...logOptions, near: config });
  const passages = passagesIn(log, config);
  log.close();
  if (passages.length === 0) {
    throw new InputError(
      `No ship in the log sails within ${LEARNT_BEYOND_AREA_M / 1000} km of the area, so there is nothing to learn. ` +
        "`plumewatch inspect` shows where its ships are.",
    );
  }
  const database = config.database.path;
  save(database, passages);
  const ships = new Set(passages.map(({ mmsi }) => mmsi)).size;
  const sailedS = STEP_S * passages.reduce((sum, { points }) => sum + points.length, 0);
  const losses = passages.filter(({ end }) => end === "lost").length;
  console.log(
    flags.json
      ? JSON.stringify({ database, ships, sailedS, losses })
      : `Learned from ${formatDuration(sailedS)} of sailing by ${counted(ships, "ship")}, which dropped out of ` +
          `reception ${counted(losses, "time")}.\nIt is stored in ${database}, for the station's next start.`,
  );
}

/** The latest, as many as the database keeps. */
function passagesIn(log: TimedLog, settings: Settings): PassageRecord[] {
  const passages: PassageRecord[] = [];
  const site = new Site(settings);
  const water = waterOf(site, new SteadyClock(), [], (passage) => {
    if (passages.push(passage) >= 2 * MEMORY_PASSAGES) passages.splice(0, MEMORY_PASSAGES);
  });
  const traffic = new Traffic(site.plane, { water });
  let expiredMs = Number.NEGATIVE_INFINITY;
  for (const reports of log.batches()) {
    for (const report of reports) {
      if (report.timeMs >= expiredMs + EXPIRY_MS) {
        expiredMs = report.timeMs;
        traffic.expire(expiredMs);
      }
      if (report.kind !== "wind") traffic.update(report, report.timeMs);
    }
  }
  water.endAll();
  return passages.slice(-MEMORY_PASSAGES);
}

function save(path: string, passages: readonly PassageRecord[]): void {
  let store: Store | undefined;
  try {
    store = new Store(path);
    store.commit(passages.map((passage) => ({ kind: "passage", passage })));
  } catch (error) {
    throw new InputError(`Nothing was learned: ${messageOf(error)}`);
  } finally {
    store?.close();
  }
}
