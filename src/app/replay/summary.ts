import { counted, formatTable, printable } from "../../foundation/common/text.js";
import { formatDuration } from "../../foundation/common/time.js";
import { MISS_REASONS } from "../../sim/referee.js";
import type { FlownSortie } from "../../sim/sorties.js";
import type { Inspection } from "../../station/contract/records.js";
import { byReason } from "./left-ships.js";
import type { ReplayResult } from "./run-replay.js";

const MAX_ROWS = 40;

/** `2013-07-31 08:31`, from an ISO time. */
export function formatMinute(time: string): string {
  return time.slice(0, 16).replace("T", " ");
}

export function logSpan({ start, end }: Pick<ReplayResult, "start" | "end">): string {
  const lengthS = (Date.parse(end) - Date.parse(start)) / 1000;
  return `${formatMinute(start)} to ${formatMinute(end)} UTC (${formatDuration(lengthS)})`;
}

/** The figures of a replay as labels and values, for the terminal and the report. */
export function figureRows(result: ReplayResult): [string, string][] {
  const { figures, controllers = [] } = result;
  const results = result.results.filter(({ drone }) => !controllers.includes(drone));
  const verdicts = (["compliant", "suspect", "inconclusive"] as const).map(
    (verdict) => `${results.filter((each) => each.verdict === verdict).length} ${verdict}`,
  );
  const perShip = figures.flightPerShipS === null ? "" : `, ${formatDuration(figures.flightPerShipS)} per ship`;
  return [
    ["Log", logSpan(result)],
    [
      "Fleet",
      `${counted(result.drones - controllers.length, "simulated drone")}, policy ${result.policy}, seed ${result.seed}`,
    ],
    ["Ships inspected", `${figures.inspected} of ${figures.shipsUnderWay} under way in the area`],
    ["Visits missed", missesText(result.sorties)],
    ["Sorties", String(figures.sorties)],
    ["Flight time", formatDuration(figures.flightS) + perShip],
    ["Target swaps", figures.swapsPerSortie === null ? "0" : `${figures.swapsPerSortie} per sortie`],
    ["Simulated readings", verdicts.join(", ")],
    ...controllers.map((id) => controllerRow(id, result.results)),
  ];
}

function controllerRow(id: string, results: readonly Inspection[]): [string, string] {
  const count = (outcome: string): number =>
    results.filter((each) => each.drone === id && each.outcome === outcome).length;
  return [`Controller ${id}`, `reported ${count("sampled")} sampled and ${count("missed")} missed, not counted above`];
}

function missesText(sorties: readonly FlownSortie[]): string {
  const reasons = sorties.flatMap(({ misses }) => misses.map(({ reason }) => reason));
  const counts = [...new Set(reasons)].map(
    (reason) => `${reasons.filter((each) => each === reason).length}: ${MISS_REASONS[reason]}`,
  );
  return reasons.length === 0 ? "0" : `${reasons.length} (${counts.join("; ")})`;
}

function sortieTable({ sorties, results }: ReplayResult): string {
  const names = new Map(results.map(({ mmsi, name }) => [mmsi, name]));
  const rows = sorties.slice(0, MAX_ROWS).map(({ drone, launch, land, inspections, ditched }) => {
    const flight = formatDuration((Date.parse(land) - Date.parse(launch)) / 1000);
    const ships = inspections.map(({ mmsi }) => (names.get(mmsi) ? `${names.get(mmsi)} (${mmsi})` : mmsi));
    return [formatMinute(launch), drone, ditched ? `${flight}, ditched` : flight, ships.join(", ") || "none"];
  });
  const more = sorties.length > MAX_ROWS ? `\nand ${sorties.length - MAX_ROWS} more; --json lists them all.` : "";
  return formatTable([["Launch (UTC)", "Drone", "Flight", "Ships inspected"], ...rows]) + more;
}

export function whyNoSortie({ figures, controllers = [] }: ReplayResult): string {
  if (controllers.length > 0) return "No simulated drone was launched.";
  return figures.shipsUnderWay === 0
    ? "No ship was under way in the area. Check the base, latitude first: `plumewatch inspect` shows where the ships are."
    : "No drone was launched. The log may be too short, the wind over its limit, or the ships out of range or not of " +
        "`inspection.shipTypes`.";
}

function leftList({ notInspected }: ReplayResult): string[] {
  const wrapped = (ships: string[]): string =>
    ships
      .map(printable)
      .join(",\0")
      .replace(/(.{1,110})(?:\0|$)/g, "\n  $1")
      .replaceAll("\0", " ");
  const groups = byReason(notInspected).map(
    ({ reason, ships }) => `${printable(reason)} (${ships.length}):${wrapped(ships)}`,
  );
  return groups.length > 0 ? [`Not inspected\n${groups.join("\n")}`] : [];
}

export function formatSummary(result: ReplayResult): string {
  return [
    result.sorties.length > 0 ? sortieTable(result) : whyNoSortie(result),
    ...leftList(result),
    formatTable(figureRows(result)),
    "These flights and sulphur readings are simulated. They say nothing about any real ship's fuel.",
  ].join("\n\n");
}

/** With the header first. */
export function comparisonRows(results: readonly ReplayResult[]): (string | number)[][] {
  const rows = results.map(({ drones, policy, figures }) => [
    drones,
    policy,
    figures.inspected,
    figures.shipsUnderWay > 0 ? `${Math.round((100 * figures.inspected) / figures.shipsUnderWay)} %` : "-",
    figures.worth.toFixed(1),
    figures.firstWorth.toFixed(1),
    figures.missed,
    figures.sorties,
    figures.flightPerShipS === null ? "-" : `${(figures.flightPerShipS / 60).toFixed(1)} min`,
    figures.swapsPerSortie?.toFixed(2) ?? "-",
  ]);
  const header = [
    "Drones",
    "Policy",
    "Inspected",
    "Share",
    "Worth",
    "Of first visits",
    "Missed",
    "Sorties",
    "Flight per ship",
    "Swaps per sortie",
  ];
  return [header, ...rows];
}

export function formatComparison(results: readonly ReplayResult[]): string {
  const [first] = results;
  return [
    `${counted(first.figures.shipsUnderWay, "ship")} under way in the area, ${logSpan(first)}.`,
    formatTable(comparisonRows(results)),
    "Worth counts each inspection by `inspection.priority`. It is what `plan` seeks.\n" +
      "Compare that of first visits too: a second visit that confirms a simulated suspect is worth much, and is luck.",
    `The flights are simulated, with seed ${first.seed}.`,
  ].join("\n\n");
}
