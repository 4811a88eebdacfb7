// How well ships are measured, and how safely: node bench/encounters.mjs [--count N] [--seed N] [--shared] [--list]
//   --shared  fly in ../shared/tools/sea.mjs, a world that was written apart from the product
//   --list    also print each encounter that fell short
import { parseArgs } from "node:util";
import { AT_SHIP_M, flyEncounter } from "./encounters/fly.mjs";
import { openWater } from "./encounters/open-water.mjs";
import { sharedSea } from "./encounters/shared-sea.mjs";

const LIMIT_PERCENT = 0.1;
const NEAR_MISS_M = 20;
const options = {
  count: { type: "string", default: "1000" },
  seed: { type: "string", default: "1" },
  shared: { type: "boolean" },
  list: { type: "boolean" },
};
const { values: flags } = parseArgs({ options });
const worldOf = flags.shared ? await sharedSea() : openWater;
if (!worldOf) {
  console.log("Skipped: there is no ../shared/tools/sea.mjs.");
  process.exit(0);
}

function judge(seed) {
  const world = worldOf(seed);
  const { inspections, atShipS, samplingS } = flyEncounter(world);
  const [{ kind, sulphurPercent: truePercent }] = world.ships;
  const { sulphurPercent, uncertaintyPercent, verdict } =
    inspections.find((each) => each.sulphurPercent !== null) ?? {};
  const errorPercent = Math.abs(sulphurPercent - truePercent);
  return {
    seed,
    condition: world.condition,
    kind,
    truePercent,
    sulphurPercent,
    uncertaintyPercent,
    verdict,
    accurate: errorPercent <= 0.03 + 0.15 * truePercent,
    held: errorPercent <= uncertaintyPercent,
    wrong: verdict === (truePercent <= LIMIT_PERCENT ? "suspect" : "compliant"),
    closestM: world.closestM,
    atShipS,
    samplingS,
    causes: inspections.filter((each) => each.sulphurPercent === null).map(({ cause }) => cause),
  };
}

function figuresOf(rows) {
  const share = (among, test) => Number(((100 * among.filter(test).length) / among.length).toFixed(1));
  const median = (name) => Math.round(rows.map((row) => row[name]).sort((a, b) => a - b)[rows.length >> 1]);
  const measured = rows.filter(({ sulphurPercent }) => sulphurPercent !== undefined);
  return {
    ships: rows.length,
    "measured %": share(rows, (row) => measured.includes(row)),
    "accurate %": share(rows, (row) => row.accurate),
    "at first try %": share(rows, (row) => row.accurate && row.causes.length === 0),
    "truth held %": share(measured, (row) => row.held),
    wrong: rows.filter((row) => row.wrong).length,
    [`within ${NEAR_MISS_M} m`]: rows.filter((row) => row.closestM < NEAR_MISS_M).length,
    "closest m": Math.floor(Math.min(...rows.map((row) => row.closestM))),
    "sampling s": median("samplingS"),
    [`within ${AT_SHIP_M} m, s`]: median("atShipS"),
  };
}

const tally = (names) =>
  [...new Set(names)]
    .sort()
    .map((name) => `${name} ${names.filter((each) => each === name).length}`)
    .join(", ");
const rows = Array.from({ length: Number(flags.count) }, (_, index) => judge(Number(flags.seed) * 100_000 + index));
const conditions = [...new Set(rows.map(({ condition }) => condition))];
const groups = conditions.map((name) => [name, figuresOf(rows.filter(({ condition }) => condition === name))]);
console.table({ ...Object.fromEntries(groups), all: figuresOf(rows) });
console.log(`Visits with no figure: ${tally(rows.flatMap(({ causes }) => causes)) || "none"}`);
for (const [name, isLegal] of [
  ["within", true],
  ["over", false],
]) {
  const fuels = rows.filter(({ truePercent }) => truePercent <= LIMIT_PERCENT === isLegal);
  console.log(`Fuel ${name} the limit: ${tally(fuels.map(({ verdict }) => verdict ?? "no figure"))}`);
}
if (flags.list) {
  const short = (_, value) => (typeof value === "number" ? Number(value.toFixed(3)) : value);
  for (const row of rows)
    if (!row.accurate || row.wrong || row.closestM < NEAR_MISS_M) console.log(JSON.stringify(row, short));
}
process.exitCode = rows.some((row) => row.wrong || row.closestM < NEAR_MISS_M) ? 1 : 0;
