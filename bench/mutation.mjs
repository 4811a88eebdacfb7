// Makes small wrong changes to the safety code, one at a time, and lists those that no test notices.
// Usage: npm run mutate [-- --share 0.08 --seed 1], or npm run mutate -- FILE... for every change in those files.
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { relative } from "node:path";
import { parseArgs } from "node:util";
import { Stryker } from "@stryker-mutator/core";
import { Random } from "../dist/foundation/common/random.js";
import { applyChange, NAMED_CHANGES } from "./mutation/named-changes.mjs";

const SAFETY_CODE = [
  ...["checkup", "command-desk", "operator-commands"].map((name) => `station/${name}`),
  ...["dispatcher", "lost-drones", "sortie-end", "sortie-log"].map((name) => `station/dispatch/${name}`),
  ...["drone", "fleet", "flight-rules", "revisions", "twin-watch"].map((name) => `station/fleet/${name}`),
  ...["layer-lending", "pad-turns", "pads"].map((name) => `station/fleet/${name}`),
  ...["heartbeat", "journal", "refusals", "stop-keeper"].map((name) => `station/journal/${name}`),
  ...["hull-check", "order-check", "orders", "way-home", "write-order"].map((name) => `station/orders/${name}`),
  ...["results/doubt", "site/layers", "site/weather", "site/wind-gate"].map((name) => `station/${name}`),
  ...["air-picture", "mission", "order-book", "pad-queue", "station-watch", "zones"].map(
    (name) => `drone/pilot/${name}`,
  ),
].map((name) => `src/${name}.ts`);
const VITEST_CONFIG = "bench/mutation/vitest.config.mjs";
const PASSAGE_LINES = 8;
const TARGET_SHARE = 0.9;

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { share: { type: "string", default: "0.08" }, seed: { type: "string", default: "1" } },
});
const [share, seed] = [Number(values.share), Number(values.seed)];
if (!(share > 0 && share <= 1) || !Number.isInteger(seed)) {
  console.error("--share takes a number above 0 and up to 1, and --seed a whole number.");
  process.exit(2);
}

if (positionals.length > 0) process.env.WITH_SLOW_TESTS = "1";
const changes = positionals.length > 0 ? await mutate(positionals) : [...(await mutate(drawPassages())), ...tryNamed()];
const missed = changes.filter(({ isNoticed }) => !isNoticed);
for (const { text } of missed) console.log(`Not noticed: ${text}`);
const noticedShare = 1 - missed.length / changes.length;
console.log(
  `\nThe tests noticed ${changes.length - missed.length} of ${changes.length} changes (${(100 * noticedShare).toFixed(1)} %).`,
);
process.exitCode = noticedShare >= TARGET_SHARE && !missed.some(({ isNamed }) => isNamed) ? 0 : 1;

function drawPassages() {
  if (share === 1) return SAFETY_CODE;
  const random = new Random(seed);
  return SAFETY_CODE.flatMap((file) => {
    const count = Math.floor(readFileSync(file, "utf8").split("\n").length / PASSAGE_LINES);
    const ranges = Array.from(
      { length: count },
      (_, index) => `${index * PASSAGE_LINES + 1}-${(index + 1) * PASSAGE_LINES}`,
    );
    return ranges.filter(() => random.chance(share)).map((range) => `${file}:${range}`);
  });
}

async function mutate(passages) {
  const mutants = await new Stryker({
    mutate: passages,
    testRunner: "vitest",
    vitest: { configFile: VITEST_CONFIG, related: false },
    // A change to the wording of a message harms no flight.
    mutator: { excludedMutations: ["StringLiteral"] },
    // Stryker would edit this file with a compiler API that TypeScript 7 no longer has.
    tsconfigFile: "none",
    disableTypeChecks: false,
    concurrency: Math.max(1, availableParallelism() - 1),
    // A change that is only slow must not pass for one that hangs.
    timeoutMS: 60_000,
    timeoutFactor: 5,
    dryRunTimeoutMinutes: 20,
    reporters: ["progress"],
    logLevel: "warn",
  }).runMutationTest();
  return mutants
    .filter(({ status }) => status !== "Ignored")
    .map(({ status, fileName, location: { start, end }, replacement }) => {
      const lines = readFileSync(fileName, "utf8")
        .split("\n")
        .slice(start.line - 1, end.line);
      const original = lines
        .with(-1, lines.at(-1).slice(0, end.column - 1))
        .join(" ")
        .slice(start.column - 1);
      const [from, to] = [original, replacement].map((code) => code.replace(/\s+/g, " ").slice(0, 70));
      const text = `${relative("", fileName)}:${start.line}  ${from}  ->  ${to}`;
      return { text, isNoticed: status === "Killed" || status === "Timeout" };
    });
}

function tryNamed() {
  return Object.entries(NAMED_CHANGES).map(([text, change]) => {
    // A change that no longer applies would fail every test, and pass for noticed.
    applyChange(readFileSync(change.file, "utf8"), change);
    const { stdout } = spawnSync("npx", ["vitest", "run", "--config", VITEST_CONFIG, "--bail=1", "--reporter=json"], {
      env: { ...process.env, NAMED_CHANGE: text },
      encoding: "utf8",
      maxBuffer: 2 ** 26,
    });
    return { text, isNamed: true, isNoticed: /"numFailedTests":[1-9]/.test(stdout) };
  });
}
