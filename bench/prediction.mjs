// How far forecasts miss on recorded logs, beside a straight line. Usage: node bench/prediction.mjs [LOG...]
import { existsSync } from "node:fs";
import { basename } from "node:path";
import { fileURLToPath } from "node:url";
import { formatTable } from "../dist/foundation/common/text.js";
import { LocalPlane } from "../dist/foundation/geo/plane.js";
import { advance, distanceM, magnitude, subtract } from "../dist/foundation/geo/vector.js";
import { readLog } from "../dist/io/logs/read-log.js";
import { errorAtM, positionAt } from "../dist/station/traffic/forecast.js";
import { Traffic } from "../dist/station/traffic/traffic.js";

const MINUTES = [1, 5, 10];
const UNDER_WAY_KN = 3;
const ASKED_EVERY_MS = 55_000;
const WITHIN_M = 100_000;
/** Across a longer gap, the log does not say where the ship was. */
const LONGEST_GAP_MS = 300_000;
const LOGS = ["baltic.nmea", "new-york.csv", "markermeer.nmea", "guadeloupe.log", "seine.log"];
const LOGS_NOT_FITTED_TO = ["irish-sea.nmea", "juan-de-fuca.log"];

function quantile(values, share) {
  return values.toSorted((a, b) => a - b)[Math.floor(values.length * share)];
}

async function positionsIn(path) {
  const reports = [];
  for await (const batch of readLog([path], { needsClock: true })) {
    reports.push(...batch.filter(({ kind, lat, lon }) => kind === "position" && lat !== null && lon !== null));
  }
  return reports;
}

function trueAt(track, timeMs) {
  const next = track.findIndex((fix) => fix.timeMs > timeMs);
  if (next < 1 || track[next].timeMs - track[next - 1].timeMs > LONGEST_GAP_MS) return undefined;
  const [from, to] = [track[next - 1], track[next]];
  return advance(from, subtract(to, from), (timeMs - from.timeMs) / (to.timeMs - from.timeMs));
}

/** Each forecast is made from the reports before it, and compared with the reports after it. */
async function missesIn(path) {
  const reports = await positionsIn(path);
  const moving = reports.filter(({ sogKn }) => sogKn >= UNDER_WAY_KN);
  const plane = new LocalPlane(moving.toSorted((a, b) => a.lat - b.lat)[moving.length >> 1] ?? { lat: 0, lon: 0 });
  const ships = new Map(reports.map(({ mmsi }) => [mmsi, { fixes: [], askedMs: -Infinity }]));
  for (const report of reports) ships.get(report.mmsi).fixes.push({ timeMs: report.timeMs, ...plane.toPlane(report) });

  const traffic = new Traffic(plane);
  const misses = MINUTES.map(() => []);
  for (const report of reports) {
    const { mmsi, timeMs, sogKn } = report;
    const [track, ship] = [traffic.update(report, timeMs), ships.get(mmsi)];
    if (!track || sogKn < UNDER_WAY_KN || magnitude(track.position) > WITHIN_M) continue;
    if (timeMs - ship.askedMs < ASKED_EVERY_MS) continue;
    ship.askedMs = timeMs;
    const forecast = traffic.forecast(track, timeMs);
    for (const [index, minutes] of MINUTES.entries()) {
      const truth = trueAt(ship.fixes, timeMs + minutes * 60_000);
      if (!truth) continue;
      misses[index].push({
        forecastM: distanceM(truth, positionAt(forecast, minutes * 60)),
        straightM: distanceM(truth, advance(track.position, track.velocity, minutes * 60 - forecast.startS)),
        expectedM: errorAtM(forecast, minutes * 60),
      });
    }
  }
  return misses;
}

function rowOf(path, minutes, misses) {
  const spread = (key) => {
    const valuesM = misses.map((miss) => Math.round(miss[key]));
    return `${quantile(valuesM, 0.5)} / ${quantile(valuesM, 0.9)}`;
  };
  const within = misses.filter(({ forecastM, expectedM }) => forecastM <= expectedM).length / misses.length;
  return [
    basename(path),
    minutes,
    misses.length,
    spread("forecastM"),
    spread("straightM"),
    `${Math.round(100 * within)} %`,
  ];
}

export async function printPrediction(paths) {
  const rows = [["Log", "Minutes", "Forecasts", "Forecast", "Straight line", "Within its own estimate"]];
  for (const path of paths) {
    for (const [index, misses] of (await missesIn(path)).entries()) {
      if (misses.length > 0) rows.push(rowOf(path, MINUTES[index], misses));
    }
  }
  console.log(`Prediction error in metres, median / 90th percentile\n${formatTable(rows)}`);
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const given = process.argv.slice(2);
  const folder = fileURLToPath(new URL("../../shared/ais/", import.meta.url));
  if (given.length > 0) await printPrediction(given);
  else if (existsSync(folder)) await printPrediction([...LOGS, ...LOGS_NOT_FITTED_TO].map((name) => folder + name));
  else console.log("Skipping: ../shared/ais is not there. Give logs of your own as arguments.");
}
