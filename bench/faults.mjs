// Drives the station and its database through seeded faults, and checks the rules that must always hold.
// Usage: npm run faults [-- --seeds 1000 --first 1], or npm run faults -- --seed 17 for one seed with its trace.
import { parseArgs } from "node:util";
import { formatTable } from "../dist/foundation/common/text.js";
import { simulateFaults } from "./faults/world.mjs";

const number = { type: "string" };
const { values } = parseArgs({ options: { seed: number, seeds: number, first: number } });
const traced = values.seed !== undefined;
const [first, count] = traced ? [Number(values.seed), 1] : [Number(values.first ?? 1), Number(values.seeds ?? 1000)];
if (!Number.isInteger(first) || !Number.isInteger(count) || count < 1) {
  console.error("--seed, --seeds and --first take whole numbers.");
  process.exit(2);
}

const totals = {};
const failed = [];
for (let seed = first; seed < first + count; seed++) {
  const { violations, counts } = simulateFaults(seed, { trace: traced ? console.log : undefined });
  for (const [what, times] of Object.entries(counts)) totals[what] = (totals[what] ?? 0) + times;
  for (const [rule, detail] of Object.entries(violations)) console.log(`Seed ${seed} breaks "${rule}": ${detail}`);
  if (Object.keys(violations).length > 0) failed.push(seed);
  if ((seed - first + 1) % 50 === 0) console.error(`${seed - first + 1} of ${count} seeds, ${failed.length} failed`);
}

console.log(`\n${formatTable([["Event", "Times"], ...Object.entries(totals).sort()])}\n`);
console.log(`${count - failed.length} of ${count} seeds kept every rule.`);
if (failed.length > 0 && !traced) console.log(`To see one again: npm run faults -- --seed ${failed[0]}`);
process.exitCode = failed.length > 0 ? 1 : 0;
