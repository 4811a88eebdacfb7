// Ships inspected by each policy: recorded logs through the built `replay` command, counted by a judge that
// shares no code with it. Usage: node bench/dispatch.mjs [--elsewhere] [--seeds N] [--policy NAME]...
// [--only SCENARIO]... [--without LESSON]... [--priority risk] [--drones N] [--base LAT,LON] [--every SECONDS]
import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { parseArgs } from "node:util";
import { formatTable } from "../dist/foundation/common/text.js";
import { LESSONS } from "../dist/station/traffic/lessons.js";

const CLI = fileURLToPath(new URL("../dist/app/cli/main.js", import.meta.url));
const SHARED = fileURLToPath(new URL("../../shared", import.meta.url));
const TARGET = { inspected: 265, doubtful: 3, replayS: 60 };
const REPORT_CPU = `import { writeSync } from "node:fs";
  process.on("exit", () => writeSync(3, JSON.stringify(process.cpuUsage())));`;

const LOGS = {
  baltic: "baltic.nmea",
  "new-york": "new-york.csv",
  markermeer: "markermeer.nmea",
  guadeloupe: "guadeloupe.log",
  "los-angeles": "los-angeles.csv.gz",
  solent: "solent.csv.gz",
  ruegen: "ruegen.log.gz",
};
/** Each scenario, and the ships in the best schedule that was found for it with hindsight. */
const HINDSIGHT = {
  baltic: 17,
  "new-york": 40,
  markermeer: 17,
  guadeloupe: 18,
  "los-angeles": 81,
  "los-angeles-dock": 53,
  solent: 26,
  "solent-dock": 18,
  ruegen: 21,
};
/** Other bases and fleets, in waters that no setting was chosen on: scenario, latitude, longitude, drones. */
const ELSEWHERE = [
  ["markermeer", 52.55, 5.3, 1],
  ["markermeer", 52.47, 5.36, 3],
  ["guadeloupe", 16.1, -61.55, 1],
  ["solent", 50.8, -1.3, 1],
  ["solent-dock", 50.76, -1.28, 1],
  ["solent-dock", 50.74, -1.15, 2],
  ["ruegen", 54.5, 13.65, 1],
  ["ruegen", 54.25, 13.7, 2],
];

const readScenario = (name) => JSON.parse(readFileSync(join(SHARED, "scenarios", `${name}.json`), "utf8"));
const logOf = (name) => join(SHARED, "ais", LOGS[name.replace(/-dock$/, "")]);

const fleetOf = ({ drones: [drone] }, length) => Array.from({ length }, (_, at) => ({ ...drone, id: `d${at + 1}` }));

function movedScenario([log, lat, lon, droneCount]) {
  const config = readScenario(log);
  config.bases = [{ ...config.bases[0], lat, lon }];
  config.drones = fleetOf(config, droneCount);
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
    hindsight: HINDSIGHT[scenario.name] ?? 0,
    worth: result.figures.worth,
    firstWorth: result.figures.firstWorth,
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
    ...[
      name,
      policy,
      mean("inspected"),
      mean("hindsight") || "-",
      mean("worth"),
      mean("firstWorth"),
      mean("missed"),
      mean("doubtful"),
      mean("violations"),
    ],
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
      "Hindsight",
      "Worth",
      "Of first visits",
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
function checkTargets(all, seeds) {
  const runs = all.filter(({ policy }) => policy === "plan");
  const isBehind = (run) =>
    all.some(
      ({ scenario, seed, policy, inspected }) =>
        policy === "nearest" && scenario === run.scenario && seed === run.seed && inspected > run.inspected,
    );
  const bySeed = seeds.map((seed) => runs.filter((run) => run.seed === seed));
  const totals = (key) => bySeed.map((own) => sum(own, key));
  const checks = [
    [`at least ${TARGET.inspected} inspected`, totals("inspected"), (count) => count >= TARGET.inspected],
    ["behind nearest in none", bySeed.map((own) => own.filter(isBehind).length), (count) => count === 0],
    ["no violation", totals("violations"), (count) => count === 0],
    [`at most ${TARGET.doubtful} doubtful`, totals("doubtful"), (count) => count <= TARGET.doubtful],
    [`each replay under ${TARGET.replayS} s of CPU`, [most(runs, "cpuS").toFixed(1)], (cpuS) => cpuS < TARGET.replayS],
  ];
  for (const [target, figures, isMet] of checks) {
    console.log(`${figures.every(isMet) ? "met   " : "MISSED"}  ${target}: ${figures.join(", ")}`);
    if (!figures.every(isMet)) process.exitCode = 1;
  }
}

/** The replay itself refuses a value that makes no sense. */
function varied({ name, log, config }, { without = [], priority, drones, base, every }) {
  const [lat, lon] = base?.split(",").map(Number) ?? [];
  const learn = LESSONS.filter((lesson) => !without.includes(lesson));
  return {
    // Hindsight is known only for the scenario's own base and fleet.
    name: [name, base, drones && `x${drones}`].filter(Boolean).join(" "),
    log,
    config: {
      ...config,
      bases: base ? [{ ...config.bases[0], lat, lon }] : config.bases,
      drones: drones ? fleetOf(config, Number(drones)) : config.drones,
      inspection: { ...config.inspection, ...(priority && { priority }) },
      planning: { learn, ...(every && { schedule: `*/${every} * * * * *` }) },
    },
  };
}

async function main() {
  const text = { type: "string" };
  const list = { ...text, multiple: true };
  const variations = { policy: list, only: list, without: list, priority: text, drones: text, base: text, every: text };
  const { values } = parseArgs({ options: { ...variations, elsewhere: { type: "boolean" }, seeds: text } });
  const seeds = Array.from({ length: Number(values.seeds ?? 1) }, (_, index) => index + 1);
  if (seeds.length === 0) throw new Error("--seeds takes a whole number, 1 or more");
  const policies = values.policy ?? ["plan", "nearest"];
  const { only = Object.keys(HINDSIGHT), without = [] } = values;
  const unknown = [
    ...only.filter((name) => !(name in HINDSIGHT)),
    ...without.filter((name) => !LESSONS.includes(name)),
  ];
  if (unknown.length > 0) throw new Error(`There is no scenario or lesson ${unknown.join(", ")}`);
  const { judge } = await import(pathToFileURL(realpathSync(join(SHARED, "tools/judge.mjs"))));
  const scenarios = values.elsewhere
    ? ELSEWHERE.map(movedScenario)
    : only.map((name) => ({ name, log: logOf(name), config: readScenario(name) }));
  const runs = scenarios.flatMap((scenario) =>
    policies.flatMap((policy) => {
      console.error(`Replaying ${scenario.name} with ${policy}`);
      return seeds.map((seed) => measure(judge, varied(scenario, values), policy, seed));
    }),
  );
  printTable(runs, seeds.length);
  const isTheFullSet = Object.keys(values).every((flag) => flag === "seeds");
  if (isTheFullSet) checkTargets(runs, seeds);
}

if (existsSync(SHARED)) await main();
else console.log("Skipping: ../shared, which holds the logs and the judge, is not there.");
