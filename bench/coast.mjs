// Stations that cooperate along a coast: each ship is checked once, and messages per station don't grow with their number.
// Usage: npm run bench:coast [-- --stations 10,30,100 --hours 2]
import { parseArgs } from "node:util";
import { formatTable } from "../dist/foundation/common/text.js";
import { simulateCoast } from "./coast/coast.mjs";

/** Room for chance: the shortest coast has few stations to average over. */
const MAX_GROWTH = 1.25;

const { values } = parseArgs({
  options: { stations: { type: "string", default: "10,30,100" }, hours: { type: "string", default: "2" } },
});
const [sizes, hours] = [values.stations.split(",").map(Number), Number(values.hours)];
if (!(hours > 0) || !sizes.every((size) => Number.isInteger(size) && size >= 3 && size <= 1000)) {
  console.error("--stations takes whole numbers from 3 to 1000, and --hours a positive number.");
  process.exit(2);
}

const cases = [
  { stationCount: sizes[0], cooperate: false },
  ...sizes.map((stationCount) => ({ stationCount, cooperate: true })),
];
const runs = cases.map((each) => {
  console.error(`Simulating ${each.stationCount} stations${each.cooperate ? "" : " that share nothing"}`);
  return { ...each, ...simulateCoast({ ...each, hours }) };
});
const rows = runs.map((run) => [
  run.stationCount,
  run.cooperate ? "yes" : "no",
  run.shipsChecked,
  `${(100 * run.checkedShare).toFixed(0)} %`,
  run.repeats,
  `${run.confirmations} of ${run.suspects}`,
  ...[run.sent, run.received, run.receivedBytes / 1000].map((figure) => figure.toFixed(1)),
]);
const header = [
  "Stations",
  "Sharing",
  "Checked",
  "Of passing",
  "Repeats",
  "Suspects confirmed",
  "Sent",
  "Received",
  "kB in",
];
console.log(formatTable([header, ...rows]));
console.log(`\n${hours} simulated hours. Messages are for one station and one hour.`);

const sharing = runs.filter(({ cooperate }) => cooperate);
const growth = Math.max(...["sent", "received", "receivedBytes"].map((key) => sharing.at(-1)[key] / sharing[0][key]));
const repeats = sharing.reduce((sum, run) => sum + run.repeats, 0);
console.log(
  `From ${sizes[0]} to ${sizes.at(-1)} stations, the load on each changes by at most ${growth.toFixed(2)} times.`,
);
process.exitCode = growth <= MAX_GROWTH && repeats === 0 ? 0 : 1;
