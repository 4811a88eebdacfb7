// Ships inspected by each policy: recorded logs through the built `replay` command, counted by a judge that
// shares no code with it. Usage: node bench/dispatch.mjs [--elsewhere] [--seeds N] [--policy NAME]...
import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { parseArgs } from "node:util";
import { formatTable } from "../dist/foundation/common/text.js";
import { POLICIES } from "../dist/station/planning/request.js";
import { printPrediction } from "./prediction.mjs";

const CLI = fileURLToPath(new URL("../dist/app/cli/main.js", import.meta.url));
const SHARED = fileURLToPath(new URL("../../shared", import.meta.url));
const TARGET = { inspected: 79, doubtful: 3, replayS: 20 };
const REPORT_CPU = `import { writeSync } from "node:fs";
  process.on("exit", () => writeSync(3, JSON.stringify(process.cpuUsage())));`;

const LOGS = {
  baltic: "baltic.nmea",
  "new-york": "new-york.csv",
  markermeer: "markermeer.nmea",
  guadeloupe: "guadeloupe.log",
  "irish-sea": "irish-sea.nmea",
  "juan-de-fuca": "juan-de-fuca.log",
};
const SCENARIOS = ["baltic", "new-york", "markermeer", "guadeloupe"];
/** Bases and fleets that no weight was tuned on: log, latitude, longitude, drones. */
const ELSEWHERE = [
  ["baltic", 54.58, 12.15, 1],
  ["baltic", 54.52, 12.42, 2],
  ["new-york", 40.67, -74.08, 1],
  ["new-york", 40.73, -74.0, 4],
  ["markermeer", 52.55, 5.3, 1],
  ["markermeer", 52.47, 5.36, 3],
  ["guadeloupe", 16.1, -61.55, 1],
  ["irish-sea", 53.5, -3.4, 2],
  ["juan-de-fuca", 48.25, -123.2, 2],
];

const readScenario = (name) => JSON.parse(readFileSync(join(SHARED, "scenarios", `${name}.json`), "utf8"));
const logOf = (name) => join(SHARED, "ais", LOGS[name]);

function movedScenario([log, lat, lon, droneCount]) {
  const config = readScenario("baltic");
  config.bases = [{ ...config.bases[0], lat, lon }];
  config.drones = Array.from({ length: droneCount }, (_, index) => ({ ...config.drones[0], id: `d${index + 1}` }));
  return { name: `${log} ${lat},${lon} x${droneCount}`, log: logOf(log), config };
}

function replay({ log, config }, policy, seed) {
  const folder = mkdtempSync(join(tmpdir(), "plumewatch-bench-"));
  const configPath = join(folder, "config.json");
  writeFileSync(configPath, JSON.stringify(config));
  const command = [CLI, "replay", log, "--config", configPath, "--policy", policy, "--seed", String(seed), "--json"];
  const startMs = performance.now();
  const { status, output } = spawnSync(
    process.execPath,
    ["--import", `data:text/javascript,${encodeURIComponent(REPORT_CPU)}`, ...command],
    { stdio: ["ignore", "pipe", "pipe", "pipe"], encoding: "utf8", maxBuffer: 2 ** 28 },
  );
  const wallS = (performance.now() - startMs) / 1000;
  rmSync(folder, { recursive: true });
  if (status !== 0) throw new Error(`The replay of ${log} failed:\n${output[2]}`);
  const { user, system } = JSON.parse(output[3]);
  return { result: JSON.parse(output[1]), wallS, cpuS: (user + system) / 1e6 };
}

function measure(judge, scenario, policy, seed) {
  const { result, wallS, cpuS } = replay(scenario, policy, seed);
  const { inspected, flightS, violations, doubtful } = judge(scenario.log, scenario.config, result);
  for (const finding of [...violations, ...doubtful]) console.error(`${scenario.name}, ${policy}: ${finding}`);
  return {
    scenario: scenario.name,
    policy,
    seed,
    inspected,
    flightS,
    violations: violations.length,
    doubtful: doubtful.length,
    missed: result.figures.missed,
    sorties: result.sorties.length,
    swaps: sum(result.sorties, "swaps"),
    wallS,
    cpuS,
  };
}

const sum = (items, key) => items.reduce((total, item) => total + item[key], 0);
const most = (items, key) => Math.max(...items.map((item) => item[key]));

/** Counts are means over the seeds, and times are the slowest replay's. */
function rowOf(name, policy, runs, seedCount) {
  const mean = (key) => Number((sum(runs, key) / seedCount).toFixed(1));
  const ratio = (key, per, digits) => (sum(runs, per) > 0 ? (sum(runs, key) / sum(runs, per)).toFixed(digits) : "-");
  return [
    ...[name, policy, mean("inspected"), mean("missed"), mean("doubtful"), mean("violations")],
    ...[ratio("flightS", "inspected", 0), ratio("swaps", "sorties", 1)],
    ...[most(runs, "wallS").toFixed(1), most(runs, "cpuS").toFixed(1)],
  ];
}

function printTable(runs, seedCount) {
  const rows = [
    [
      "Scenario",
      "Policy",
      "Inspected",
      "Missed",
      "Doubtful",
      "Violations",
      "Flight s/ship",
      "Swaps/sortie",
      "Wall s",
      "CPU s",
    ],
  ];
  const distinct = (key) => [...new Set(runs.map((run) => run[key]))];
  for (const name of [...distinct("scenario"), "all"]) {
    for (const policy of distinct("policy")) {
      const own = runs.filter((run) => run.policy === policy && (name === "all" || run.scenario === name));
      rows.push(rowOf(name, policy, own, seedCount));
    }
  }
  console.log(`Simulated drones on recorded traffic, ${seedCount} seed(s)\n${formatTable(rows)}\n`);
}

/** Each seed has to meet the targets on its own. */
function checkTargets(runs, seeds) {
  const bySeed = seeds.map((seed) => runs.filter((run) => run.seed === seed));
  const totals = (key) => bySeed.map((own) => sum(own, key));
  const checks = [
    [`at least ${TARGET.inspected} inspected`, totals("inspected"), (count) => count >= TARGET.inspected],
    ["no violation", totals("violations"), (count) => count === 0],
    [`at most ${TARGET.doubtful} doubtful`, totals("doubtful"), (count) => count <= TARGET.doubtful],
    [`each replay under ${TARGET.replayS} s`, [most(runs, "wallS").toFixed(1)], (wallS) => wallS < TARGET.replayS],
  ];
  for (const [target, figures, isMet] of checks) {
    console.log(`${figures.every(isMet) ? "met   " : "MISSED"}  ${target}: ${figures.join(", ")}`);
    if (!figures.every(isMet)) process.exitCode = 1;
  }
}

async function main() {
  const { values } = parseArgs({
    options: { elsewhere: { type: "boolean" }, seeds: { type: "string" }, policy: { type: "string", multiple: true } },
  });
  const seeds = Array.from({ length: Number(values.seeds ?? 1) }, (_, index) => index + 1);
  if (seeds.length === 0) throw new Error("--seeds takes a whole number, 1 or more");
  const policies = values.policy ?? POLICIES;
  const { judge } = await import(pathToFileURL(realpathSync(join(SHARED, "tools/judge.mjs"))));
  const scenarios = values.elsewhere
    ? ELSEWHERE.map(movedScenario)
    : SCENARIOS.map((name) => ({ name, log: logOf(name), config: readScenario(name) }));
  const runs = scenarios.flatMap((scenario) =>
    policies.flatMap((policy) => {
      console.error(`Replaying ${scenario.name} with ${policy}`);
      return seeds.map((seed) => measure(judge, scenario, policy, seed));
    }),
  );
  printTable(runs, seeds.length);
  if (values.elsewhere) return;
  await printPrediction(SCENARIOS.map(logOf));
  console.log();
  const planned = runs.filter(({ policy }) => policy === "plan");
  if (planned.length > 0) checkTargets(planned, seeds);
}

if (existsSync(SHARED)) await main();
else console.log("Skipping: ../shared, which holds the logs and the judge, is not there.");
