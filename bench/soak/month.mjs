import { mkdtempSync, readFileSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { parseConfig } from "../../dist/app/config/load.js";
import { RETENTION_EVERY_MS } from "../../dist/app/daemon/housekeeping.js";
import { cronSchedule } from "../../dist/app/replay/cron-schedule.js";
import { DAY_MS } from "../../dist/foundation/common/time.js";
import { Store } from "../../dist/io/store/store.js";
import { GeneratedTraffic } from "../../dist/sim/generated-traffic.js";
import { ReplaySession } from "../../dist/sim/replay.js";

const BASE = { lat: 54.473, lon: 12.502 };
const START_MS = Date.UTC(2025, 0, 1);
/** Growth over the last third of the run that still counts as level. Inspections are never removed. */
const LEVEL = 0.1;

setFlagsFromString("--expose-gc");
const collectGarbage = runInNewContext("gc");

const bytesWritten = () => Number(/wchar: (\d+)/.exec(readFileSync("/proc/self/io", "utf8"))[1]);
const megabytes = (bytes) => (bytes / 1e6).toFixed(1);
const mean = (rows, key) => rows.reduce((sum, row) => sum + row[key], 0) / rows.length;

/** The station, its store and its retention, on default settings, through `days` of ships that never come back. */
export async function month({ days, shipCount, droneCount, policy }) {
  const folder = mkdtempSync(join(tmpdir(), "plumewatch-soak-"));
  const drones = Array.from({ length: droneCount }, (_, index) => ({ id: `d${index + 1}`, base: "b1" }));
  const config = parseConfig({ bases: [{ id: "b1", ...BASE }], drones, planning: { policy } }, folder);
  const store = new Store(config.database.path);
  try {
    console.log(`\nSimulated days: ${days}; ships at a time: ${shipCount}; drones: ${droneCount}; policy: ${policy}`);
    return judge(run(config, store, days, shipCount));
  } finally {
    store.close();
    rmSync(folder, { recursive: true });
  }
}

function run(config, store, days, shipCount) {
  const today = { commits: 0, orders: 0, ships: new Set() };
  const commit = (records) => {
    today.commits++;
    today.orders += records.filter(({ kind }) => kind === "order").length;
    store.commit(records);
  };
  const schedule = cronSchedule(config.planning.schedule);
  const session = new ReplaySession({ settings: config, startMs: START_MS, seed: 1, schedule, ports: { commit } });
  const traffic = new GeneratedTraffic({ centre: BASE, startMs: START_MS, seed: 1, shipCount });
  const rows = [];
  console.log("day\tships\tsampled\torders\tcommits\theap MB\tfile MB\twritten MB");
  for (let day = 1, nowMs = START_MS; day <= days; day++) {
    const writtenBefore = bytesWritten();
    while (nowMs < START_MS + day * DAY_MS) {
      nowMs += RETENTION_EVERY_MS;
      for (const report of traffic.reportsUntil(nowMs)) {
        today.ships.add(report.mmsi);
        session.feed(report);
      }
      session.advanceTo(nowMs);
      while (store.prune(config.database, nowMs));
    }
    collectGarbage();
    const { heapUsed, arrayBuffers } = process.memoryUsage();
    const { counts, storageError } = session.station.summary(nowMs);
    if (storageError) throw new Error(storageError);
    const row = {
      heap: heapUsed + arrayBuffers,
      file: statSync(config.database.path).size,
      written: bytesWritten() - writtenBefore,
    };
    rows.push(row);
    console.log(
      [day, today.ships.size, counts.sampled, today.orders, today.commits, ...Object.values(row).map(megabytes)].join(
        "\t",
      ),
    );
    Object.assign(today, { commits: 0, orders: 0, ships: new Set() });
  }
  return rows;
}

function judge(rows) {
  const [earlier, last] = [rows[Math.ceil((rows.length * 2) / 3) - 1], rows.at(-1)];
  const level = (name, key) => ({
    met: earlier !== last && last[key] <= earlier[key] * (1 + LEVEL),
    text: `${name} levels off: ${megabytes(earlier[key])} MB on day ${rows.indexOf(earlier) + 1}, ${megabytes(last[key])} MB on day ${rows.length}`,
  });
  console.log(`Written to the database and its log: ${megabytes(mean(rows, "written"))} MB a day`);
  return [level("memory", "heap"), level("the database", "file")];
}
