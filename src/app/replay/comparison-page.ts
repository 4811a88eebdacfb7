import { counted } from "../../foundation/common/text.js";
import type { Settings } from "../../station/contract/settings.js";
import { barChart } from "../reports/bar-chart.js";
import { paperPage, paperSection, paperTable, safe } from "../reports/paper-page.js";
import type { Passages } from "../sites/passages.js";
import { reachKm } from "../sites/screening.js";
import { siteMap } from "../sites/site-map.js";
import { byReason } from "./left-ships.js";
import type { ReplayResult } from "./run-replay.js";
import { comparisonRows, logSpan } from "./summary.js";

/** The report of `replay --compare`. */
export function comparisonPage(
  title: string,
  runs: readonly ReplayResult[],
  settings: Settings,
  passages: Passages,
): string {
  const [first] = runs;
  const best = runs.reduce((most, run) => (run.figures.inspected > most.figures.inspected ? run : most));
  const bestName = `${counted(best.drones, "drone")} with policy ${best.policy}`;
  const sites = settings.bases.map((base, index) => ({ ...base, label: String(index + 1), isChosen: true }));
  const groups = [...new Set(runs.map(({ drones }) => drones))].map((size) => ({
    label: String(size),
    bars: runs.filter(({ drones }) => drones === size).map(({ figures }) => ({ value: figures.inspected })),
  }));
  const series = [...new Set(runs.map(({ policy }) => policy))];
  const [header, ...rows] = comparisonRows(runs);
  const left = byReason(best.notInspected).map(({ reason, ships }) => [reason, ships.length, ships.join(", ")]);
  const parts = [
    `<p class="quiet">${safe(`${logSpan(first)}. The flights are simulated, with ${first.aircraft} aircraft and seed ${first.seed}.`)}</p>`,
    `<p class="answer">${safe(`Of ${counted(first.figures.shipsUnderWay, "ship")} under way in the area, the most inspected is ${best.figures.inspected}, by ${bestName}.`)}</p>`,
    siteMap(
      sites,
      reachKm(settings),
      passages,
      "Each base and its reach, over the tracks of the ships that it would inspect.",
    ),
    paperSection(
      "Ships against fleet size",
      barChart({ yTitle: "Ships inspected", xTitle: "Drones", groups, series, showsValues: true }),
      paperTable(header, rows, runs.indexOf(best)),
    ),
    left.length > 0 ? paperSection(`Ships left by ${bestName}`, paperTable(["Reason", "Count", "Ships"], left)) : "",
  ];
  return paperPage(`Fleets compared on ${title}`, parts.join("\n"));
}
