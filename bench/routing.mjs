// Gap against time for every solver. Run it with --help for the options.
import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { Command, Option } from "commander";
import { integerBetween, parseSeed } from "../dist/app/cli/arguments.js";
import { formatTable } from "../dist/foundation/common/text.js";
import { MAX_EXACT_SHIPS } from "../dist/routing/model/instance-limits.js";
import { generate, generatedCases, publicCases, referenceCases, TIMED_KINDS } from "./routing-cases.mjs";

const SHARED = new URL("../../shared/", import.meta.url);
const RUNNER = fileURLToPath(new URL("routing-run.mjs", import.meta.url));
const SOLVERS = {
  hybrid: { solver: "hybrid" },
  "two-threads": { solver: "hybrid", threads: 2 },
  "no-population": { solver: "hybrid", population: false },
  "ga-drone-by-drone": { solver: "ga-drone-by-drone" },
  "ga-ship-by-ship": { solver: "ga-ship-by-ship" },
  "bi-stage": { solver: "bi-stage" },
  exact: { solver: "exact" },
};
const UNSEEDED = ["bi-stage", "exact"];
const SETS = ["shared", "public", "generated", "large"];
/** The most that the hybrid's mean gap may be, in per cent. */
const TARGETS = [
  { set: "public", groups: /fleet/, timeLimitMs: 1000, gap: 0.7 },
  { set: "public", groups: /tour/, timeLimitMs: 1000, gap: 1 },
  { set: "shared", groups: /≥ 100/, timeLimitMs: 1000, gap: 0.3 },
  { set: "shared", groups: /≥ 100/, timeLimitMs: 100, gap: 1.5 },
];
/** Above this limit, only the largest instance of each group is run. */
const LONG_MS = 1000;
/** From three to ten seconds of search. */
const REFERENCE_ITERATIONS = 800_000;

const flags = new Command("npm run bench:routing --")
  .description("Mean gap to the best known plan: extra flight time if every ship can be visited, else value lost.")
  .option("--times <ms...>", "time limits", ["100", "1000", "10000"])
  .addOption(new Option("--solvers <name...>").choices(Object.keys(SOLVERS)).default(Object.keys(SOLVERS)))
  .addOption(new Option("--sets <name...>").choices(SETS).default(SETS))
  .option("--seeds <n>", "runs of each instance", integerBetween(1, 1000), 5)
  .option("--only <pattern>", "only instances whose name matches", "")
  .option("--instance-seed <n>", "another seed gives other generated instances", parseSeed, 101)
  .option("--cpu", "limit by CPU time, for a busy machine (HiGHS and two-threads keep the wall clock)")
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

/** A generated instance is measured against `exact` or, above its limit, a long run of the hybrid. */
function bestOf(each) {
  const { length } = each.instance.ships;
  const long = { solver: "hybrid", seed: 0, iterations: REFERENCE_ITERATIONS };
  each.best ??= run(each.instance, length <= MAX_EXACT_SHIPS ? { solver: "exact" } : long).solution;
  return each.best;
}

const groupsOf = (cases) => [...new Set(cases.map(groupOf))].sort();

function groupOf({ kind, instance }) {
  if (kind === "fleet" || kind === "tour") return kind;
  return `${kind} ${instance.ships.length <= 50 ? "≤ 50" : "≥ 100"}`;
}

function gapPercent(each, result) {
  const best = bestOf(each);
  if (!TIMED_KINDS.includes(each.kind)) return 100 * (1 - result.value / best.value);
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
  const cpuShare = mean(results.map((result) => result.cpuShare));
  return [{ group: groupOf(each), gap, overMs, cpuShare, optima: best.optimal ? results.map(isOptimal) : [] }];
}

function row(cases, solver, measured) {
  const gaps = groupsOf(cases).map((group) => {
    const found = measured.filter((each) => each.group === group);
    const count = cases.filter((each) => groupOf(each) === group).length;
    if (found.length === 0) return "-";
    return `${percent(mean(found.map((each) => each.gap)))}${found.length < count ? ` (${found.length} of ${count})` : ""}`;
  });
  const optima = measured.flatMap((each) => each.optima);
  const overMs = Math.max(0, ...measured.map((each) => each.overMs));
  const cpu = measured.length > 0 ? `${(100 * mean(measured.map((each) => each.cpuShare))).toFixed(0)} %` : "-";
  return [solver, ...gaps, `${optima.filter(Boolean).length} of ${optima.length}`, `${overMs.toFixed(0)} ms`, cpu];
}

function largestOfEachGroup(cases) {
  const bySize = cases.toSorted((a, b) => a.instance.ships.length - b.instance.ships.length);
  return groupsOf(cases).flatMap((group) => bySize.findLast((each) => groupOf(each) === group) ?? []);
}

function printGaps(setName, all, timeLimitMs) {
  const wanted = all.filter((each) => new RegExp(flags.only).test(each.name));
  const cases = timeLimitMs > LONG_MS && !flags.only ? largestOfEachGroup(wanted) : wanted;
  console.log(`\n${setName}, ${cases.length} instances, ${timeLimitMs} ms of ${flags.cpu ? "CPU" : "wall"} time`);
  const results = new Map();
  for (const solver of flags.solvers) {
    console.error(`  running ${solver}`);
    results.set(
      solver,
      cases.flatMap((each) => measure(each, solver, timeLimitMs)),
    );
  }
  const rows = [...results].map(([solver, measured]) => row(cases, solver, measured));
  console.log(formatTable([["Solver", ...groupsOf(cases), "Optima found", "Most over limit", "CPU share"], ...rows]));
  checkTargets(setName, timeLimitMs, results.get("hybrid") ?? []);
}

function checkTargets(setName, timeLimitMs, measured) {
  for (const target of TARGETS.filter((each) => each.set === setName && each.timeLimitMs === timeLimitMs)) {
    const judged = measured.filter(({ group }) => target.groups.test(group));
    if (judged.length === 0) continue;
    const gap = mean(judged.map((each) => each.gap));
    const verdict = gap <= target.gap ? "met   " : "MISSED";
    console.log(
      `${verdict}  ${target.groups.source}, at most ${target.gap} %: ${percent(gap)} over ${judged.length} instances`,
    );
    if (gap > target.gap) process.exitCode = 1;
  }
}

function printLarge() {
  const rows = ["paper", "patrol"].map((kind) => {
    const { name, instance } = generate(kind, "K20N1000", flags.instanceSeed);
    const { solution, value, flightTime, tookMs, peakMb } = run(instance, { solver: "hybrid", timeLimitMs: 2000 });
    const figures = [value, flightTime, tookMs, peakMb].map((figure) => figure.toFixed(0));
    return [name, 1000 - solution.unvisited.length, ...figures];
  });
  console.log("\nlarge, hybrid, 2000 ms");
  console.log(formatTable([["Instance", "Visited", "Value", "Flight (s)", "Took (ms)", "Peak (MB)"], ...rows]));
}

const sets = {
  shared: hasShared ? referenceCases(SHARED) : undefined,
  public: hasShared ? publicCases(SHARED) : undefined,
  generated: generatedCases(flags.instanceSeed),
};
if (!hasShared) console.log("../shared is not there: skipping its instances, and taking each solver's own score.");
if (flags.sets.includes("large")) printLarge();
for (const text of flags.times) {
  for (const name of flags.sets) if (sets[name]) printGaps(name, sets[name], Number(text));
}
