// Replays a generated day of a whole coast twice: in time order, and grouped by ship and zipped. Both must give the
// same sorties, in bounded memory and in time that grows with the rows.
// Usage: npm run bench:long-log [-- --rows 1000000,10000000]
import { spawnSync } from "node:child_process";
import { createWriteStream, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { ZipFile } from "yazl";
import { Random } from "../dist/foundation/common/random.js";
import { formatCount, formatTable } from "../dist/foundation/common/text.js";

const CLI = fileURLToPath(new URL("../dist/app/cli/main.js", import.meta.url));
const TARGETS = { memoryMb: 400, growthRatio: 1.3 };
const BASE = { lat: 54.473, lon: 12.502 };
const STEP_S = 30;
const STEPS = 86_400 / STEP_S;
/** Whatever the log's size, some ships pass the base, and enough lie near it to be sorted on disk. The rest are far off. */
const PASSING_SHIPS = 4;
const NEAR_SHIPS = 64;
const USAGE = `data:text/javascript,process.on("exit",()=>console.error(JSON.stringify(process.resourceUsage())))`;

const { values } = parseArgs({ options: { rows: { type: "string", default: "1000000,10000000" } } });
const sizes = values.rows.split(",").map(Number);
if (!sizes.every((rows) => rows >= 200_000 && rows <= 1e9)) {
  console.error("--rows takes numbers from 200000 to 1000000000.");
  process.exit(2);
}

const stamps = Array.from({ length: 86_400 }, (_, second) =>
  new Date(Date.UTC(2024, 4, 17, 0, 0, second)).toISOString().slice(0, 19),
);

/** Those that are not at anchor sail north at 12 knots all day. */
function shipsFor(rows) {
  const random = new Random(1);
  return Array.from({ length: Math.ceil(rows / STEPS) }, (_, index) => {
    const isAnchored = index >= PASSING_SHIPS && index < NEAR_SHIPS;
    const eastDeg = index < PASSING_SHIPS ? random.between(-0.2, 0.2) : isAnchored ? 0.8 : random.between(3, 12);
    return {
      mmsi: 219_000_000 + ((index * 7919) % 1_000_000),
      lat: BASE.lat - (isAnchored ? random.between(0, 0.2) : random.between(0.3, 4.5)),
      lon: (BASE.lon + eastDeg).toFixed(5),
      sogKn: isAnchored ? 0 : 12,
      offsetS: random.below(STEP_S),
    };
  });
}

function rowOf({ mmsi, lat, lon, sogKn, offsetS }, step) {
  const second = step * STEP_S + offsetS;
  const latNow = Math.round(1e5 * (lat + (sogKn * second) / 216_000)) / 1e5;
  return `${mmsi},${stamps[second]},${latNow},${lon},${sogKn}.0,0.0,0,SHIP ${mmsi},70,180,30\n`;
}

function* lines(ships, isGrouped) {
  yield "MMSI,BaseDateTime,LAT,LON,SOG,COG,Heading,VesselName,VesselType,Length,Width\n";
  const steps = Array.from({ length: STEPS }, (_, step) => step);
  const byOffset = ships.toSorted((a, b) => a.offsetS - b.offsetS);
  if (isGrouped) for (const ship of ships) yield steps.map((step) => rowOf(ship, step)).join("");
  else for (const step of steps) yield byOffset.map((ship) => rowOf(ship, step)).join("");
}

function save(path, ships, isGrouped) {
  const text = Readable.from(lines(ships, isGrouped), { objectMode: false });
  if (!isGrouped) return pipeline(text, createWriteStream(path));
  const zip = new ZipFile();
  zip.addReadStream(text, "day.csv", { compressionLevel: 1 });
  zip.end();
  return pipeline(zip.outputStream, createWriteStream(path));
}

function replay(path) {
  const args = ["--import", USAGE, CLI, "replay", path, "--base", `${BASE.lat},${BASE.lon}`, "--json"];
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { encoding: "utf8", maxBuffer: 2 ** 28 });
  if (status !== 0) throw new Error(stderr);
  const { userCPUTime, systemCPUTime, maxRSS } = JSON.parse(stderr.trimEnd().split("\n").at(-1));
  return { stdout, cpuS: (userCPUTime + systemCPUTime) / 1e6, memoryMb: maxRSS / 1024 };
}

const folder = mkdtempSync(join(tmpdir(), "plumewatch-bench-"));
const runs = [];
try {
  for (const rows of sizes) {
    const results = [];
    for (const isGrouped of [true, false]) {
      console.error(`${formatCount(rows)} rows, ${isGrouped ? "grouped by ship and zipped" : "in time order"}`);
      await save(join(folder, "day"), shipsFor(rows), isGrouped);
      results.push(replay(join(folder, "day")));
      console.error(`  ${results.at(-1).cpuS.toFixed(1)} s, ${results.at(-1).memoryMb.toFixed(0)} MB`);
    }
    const [grouped, sorted] = results;
    runs.push({
      rows,
      grouped,
      sorted,
      isSame: grouped.stdout === sorted.stdout,
      inspected: JSON.parse(grouped.stdout).figures.inspected,
    });
  }
} finally {
  rmSync(folder, { recursive: true });
}

const cost = ({ cpuS, memoryMb }) => `${cpuS.toFixed(1)} s, ${memoryMb.toFixed(0)} MB`;
console.log(
  formatTable([
    ["Rows", "Grouped and zipped", "In time order", "Inspected", "Same output"],
    ...runs.map((run) => [
      formatCount(run.rows),
      cost(run.grouped),
      cost(run.sorted),
      run.inspected,
      run.isSame ? "yes" : "NO",
    ]),
  ]),
);
const perRow = runs.map(({ rows, grouped }) => grouped.cpuS / rows);
const isMet = runs.every(
  ({ isSame, inspected, grouped }) => isSame && inspected > 0 && grouped.memoryMb < TARGETS.memoryMb,
);
process.exitCode = isMet && perRow.at(-1) <= TARGETS.growthRatio * perRow[0] ? 0 : 1;
