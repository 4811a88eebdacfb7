// Gap against time for every solver. Run it with --help for the options.
import { execFileSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { Command, Option } from "commander";
import { integerBetween, parseSeed } from "../dist/app/cli/arguments.js";
import { formatTable } from "../dist/foundation/common/text.js";
import { generateInstance } from "../dist/routing/index.js";
import { MAX_EXACT_SHIPS } from "../dist/routing/model/instance-limits.js";

const SHARED = new URL("../../shared/", import.meta.url);
const RUNNER = fileURLToPath(new URL("routing-run.mjs", import.meta.url));
const SOLVERS = {
  hybrid: { solver: "hybrid" },
  "no-population": { solver: "hybrid", population: false },
  "ga-drone-by-drone": { solver: "ga-drone-by-drone" },
  "ga-ship-by-ship": { solver: "ga-ship-by-ship" },
  "bi-stage": { solver: "bi-stage" },
  exact: { solver: "exact" },
};
const UNSEEDED = ["bi-stage", "exact"];
const GENERATED = {
  paper: ["K3N16", "K2N30", "K3N50", "K5N100", "K10N200"],
  patrol: ["K2N16", "K3N30", "K3N50", "K6N100", "K8N200"],
};
const GROUPS = ["paper ≤ 50", "paper ≥ 100", "patrol ≤ 50", "patrol ≥ 100"];
/** Above this limit, only the largest instance of each group is run. */
const LONG_MS = 1000;
/** About ten seconds of search. */
const REFERENCE_ITERATIONS = 800_000;

const flags = new Command("npm run bench:routing --")
  .description("Mean gap to the best known plan: extra flight time for paper-*, value lost for patrol-*.")
  .option("--times <ms...>", "time limits", ["100", "1000", "10000"])
  .addOption(new Option("--solvers <name...>").choices(Object.keys(SOLVERS)).default(Object.keys(SOLVERS)))
  .addOption(
    new Option("--sets <name...>").choices(["shared", "generated", "large"]).default(["shared", "generated", "large"]),
  )
  .option("--seeds <n>", "runs of each instance", integerBetween(1, 1000), 5)
  .option("--only <pattern>", "only instances whose name matches", "")
  .option("--instance-seed <n>", "another seed gives other generated instances", parseSeed, 101)
  .option("--cpu", "limit by CPU time, for a busy machine (HiGHS keeps its own wall clock)")
  .option("--each", "also print each instance's gap")
  .parse()
  .opts();

const hasShared = existsSync(SHARED);
const scorer = hasShared ? await import(new URL("tools/score.mjs", SHARED)) : undefined;
const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;
const percent = (gap) => `${Number(gap.toFixed(2)).toFixed(2)} %`;

function run(instance, options) {
  const input = JSON.stringify({ instance, options, byCpu: flags.cpu });
  const result = JSON.parse(execFileSync(process.execPath, [RUNNER], { input, maxBuffer: 2 ** 26 }));
  if (result.refused) return undefined;
  return { ...result, ...(scorer?.score(instance, result.solution) ?? result.solution) };
}

function sharedCases() {
  const read = (name) => JSON.parse(readFileSync(new URL(`routing/${name}.json`, SHARED), "utf8"));
  return Object.entries(read("best-known")).map(([name, best]) => ({ name, instance: read(name), best }));
}

function generate(family, size) {
  const instance = generateInstance(`${size}V25X20Y10`, { seed: flags.instanceSeed, patrol: family === "patrol" });
  return { name: `${family}-${size}`, instance };
}

/** A generated instance is measured against `exact` or, above its limit, a long run of the hybrid. */
function bestOf(each) {
  const { length } = each.instance.ships;
  const long = { solver: "hybrid", seed: 0, iterations: REFERENCE_ITERATIONS };
  each.best ??= run(each.instance, length <= MAX_EXACT_SHIPS ? { solver: "exact" } : long).solution;
  return each.best;
}

function groupOf({ name, instance }) {
  return `${name.split("-")[0]} ${instance.ships.length <= 50 ? "≤ 50" : "≥ 100"}`;
}

function gapPercent(each, result) {
  const best = bestOf(each);
  if (each.name.startsWith("patrol")) return 100 * (1 - result.value / best.value);
  if (result.value < best.value) return Infinity;
  return 100 * (result.flightTime / best.flightTime - 1);
}

function measure(each, solver, timeLimitMs) {
  const seeds = Array.from({ length: UNSEEDED.includes(solver) ? 1 : flags.seeds }, (_, index) => index + 1);
  const results = seeds.map((seed) => run(each.instance, { ...SOLVERS[solver], seed, timeLimitMs }));
  if (results.includes(undefined)) return [];
  const best = bestOf(each);
  const gap = mean(results.map((result) => gapPercent(each, result)));
  if (flags.each) console.log(`  ${each.name}, ${solver}, ${timeLimitMs} ms: ${percent(gap)}`);
  const isOptimal = (result) => result.value === best.value && result.flightTime < best.flightTime + 0.01;
  const overMs = Math.max(...results.map((result) => result.tookMs - timeLimitMs));
  return [{ group: groupOf(each), gap, overMs, optima: best.optimal ? results.map(isOptimal) : [] }];
}

function row(cases, solver, timeLimitMs) {
  const measured = cases.flatMap((each) => measure(each, solver, timeLimitMs));
  const gaps = GROUPS.map((group) => {
    const found = measured.filter((each) => each.group === group);
    const count = cases.filter((each) => groupOf(each) === group).length;
    if (found.length === 0) return "-";
    return `${percent(mean(found.map((each) => each.gap)))}${found.length < count ? ` (${found.length} of ${count})` : ""}`;
  });
  const optima = measured.flatMap((each) => each.optima);
  const overMs = Math.max(0, ...measured.map((each) => each.overMs));
  return [solver, ...gaps, `${optima.filter(Boolean).length} of ${optima.length}`, `${overMs.toFixed(0)} ms`];
}

function largestOfEachGroup(cases) {
  const bySize = cases.toSorted((a, b) => a.instance.ships.length - b.instance.ships.length);
  return GROUPS.flatMap((group) => bySize.findLast((each) => groupOf(each) === group) ?? []);
}

function printGaps(setName, all, timeLimitMs) {
  const wanted = all.filter((each) => new RegExp(flags.only).test(each.name));
  const cases = timeLimitMs > LONG_MS && !flags.only ? largestOfEachGroup(wanted) : wanted;
  console.log(`\n${setName}, ${cases.length} instances, ${timeLimitMs} ms of ${flags.cpu ? "CPU" : "wall"} time`);
  const rows = flags.solvers.map((solver) => {
    console.error(`  running ${solver}`);
    return row(cases, solver, timeLimitMs);
  });
  console.log(formatTable([["Solver", ...GROUPS, "Optima found", "Most over limit"], ...rows]));
}

function printLarge() {
  const rows = Object.keys(GENERATED).map((family) => {
    const { name, instance } = generate(family, "K20N1000");
    const { solution, value, flightTime, tookMs, peakMb } = run(instance, { solver: "hybrid", timeLimitMs: 2000 });
    const figures = [value, flightTime, tookMs, peakMb].map((figure) => figure.toFixed(0));
    return [name, 1000 - solution.unvisited.length, ...figures];
  });
  console.log("\nlarge, hybrid, 2000 ms");
  console.log(formatTable([["Instance", "Visited", "Value", "Flight (s)", "Took (ms)", "Peak (MB)"], ...rows]));
}

const sets = {
  shared: hasShared ? sharedCases() : undefined,
  generated: Object.entries(GENERATED).flatMap(([family, sizes]) => sizes.map((size) => generate(family, size))),
};
if (!hasShared) console.log("../shared is not there: skipping its instances, and taking each solver's own score.");
if (flags.sets.includes("large")) printLarge();
for (const text of flags.times) {
  for (const name of flags.sets) if (sets[name]) printGaps(name, sets[name], Number(text));
}
