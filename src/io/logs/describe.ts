import { counted, formatCount, formatTable } from "../../foundation/common/text.js";
import { formatDuration, isoTime } from "../../foundation/common/time.js";
import { BUSY_RADIUS_KM } from "./busy-water.js";
import type { LogStats } from "./read-log.js";
import { type Survey, UNDER_WAY_KN } from "./survey.js";

type Row = [label: string, text: string];

/** What became of the lines, for the end of `decode`. */
export function describeLines(stats: LogStats): string {
  return formatTable(lineRows(stats));
}

/** `inspect`'s answer, for a person. */
export function describeSurvey(survey: Survey): string {
  const { stats, busiest } = survey;
  const kinds = [counted(survey.positions, "position"), `${formatCount(survey.statics)} static`];
  const rows: Row[] = [
    ["Format", formatWords([...stats.forms])],
    ...columnRows(stats),
    ...timeRows(survey),
    [
      "Ships",
      `${formatCount(survey.ships)}, of which ${formatCount(survey.shipsUnderWay)} under way (${UNDER_WAY_KN} kn or more)`,
    ],
    ["Reports", (survey.winds > 0 ? [...kinds, `${formatCount(survey.winds)} wind`] : kinds).join(", ")],
  ];
  if (survey.workedOut > 0) {
    rows.push(["Worked out", `the speed or course of ${counted(survey.workedOut, "position")}, from the one before`]);
  }
  if (busiest) {
    const ships = `${counted(busiest.ships, "ship")}${survey.shipsUnderWay > 0 ? " under way" : ""}`;
    rows.push([
      "Busiest area",
      `${busiest.lat.toFixed(4)},${busiest.lon.toFixed(4)}: ${ships} within about ${BUSY_RADIUS_KM} km`,
    ]);
  }
  return formatTable([...rows, ...lineRows(stats)]);
}

/** `inspect`'s answer, for a program. */
export function surveyJson(survey: Survey): object {
  const { stats, startMs, endMs, busiest } = survey;
  const hasClock = startMs !== null && endMs !== null;
  return {
    formats: [...stats.forms],
    columns: stats.columns,
    clocks: hasClock ? stats.clocks : [],
    start: hasClock ? isoTime(startMs) : null,
    end: hasClock ? isoTime(endMs) : null,
    durationS: hasClock ? (endMs - startMs) / 1000 : null,
    longestGapS: hasClock ? survey.longestGapMs / 1000 : null,
    ships: survey.ships,
    shipsUnderWay: survey.shipsUnderWay,
    busiest: busiest && { ...busiest, lat: Number(busiest.lat.toFixed(4)), lon: Number(busiest.lon.toFixed(4)) },
    reports: { position: survey.positions, static: survey.statics, wind: survey.winds },
    outOfOrder: survey.outOfOrder,
    notTargets: stats.notTargets,
    lines: stats.lines,
    skipped: stats.skipped,
    otherTypes: stats.otherTypes,
  };
}

function formatWords(forms: string[]): string {
  const isTrimming = (form: string): boolean => /stamps|tag blocks/.test(form);
  const [kinds, trimmings] = [forms.filter((form) => !isTrimming(form)), forms.filter(isTrimming)];
  return `${kinds.join(", ") || "NMEA"}${trimmings.length > 0 ? ` with ${trimmings.join(", ")}` : ""}`;
}

function columnRows({ columns }: LogStats): Row[] {
  if (!columns) return [];
  const uses = columns.used.map(({ role, name, unit }) => `${role} = ${name}${unit ? `, in ${unit}` : ""}`);
  const rows = uses.map((text, index): Row => [index === 0 ? "Columns" : "", text]);
  return columns.unused.length > 0 ? [...rows, ["Not used", columns.unused.join(", ").slice(0, 500)]] : rows;
}

function timeRows({ stats, startMs, endMs, longestGapMs, outOfOrder }: Survey): Row[] {
  if (startMs === null || endMs === null)
    return [["Clock", "none; to replay this log, give --start with the time at which it begins"]];
  const second = (timeMs: number): string => `${isoTime(timeMs).slice(0, 19)}Z`;
  const clocks = stats.clocks.length > 3 ? [...stats.clocks.slice(0, 3), "others"] : stats.clocks;
  const rows: Row[] = [
    ["Clock", clocks.join(", then ")],
    ["Time span", `${second(startMs)} to ${second(endMs)} (${formatDuration((endMs - startMs) / 1000)})`],
    ["Longest gap", formatDuration(longestGapMs / 1000)],
  ];
  if (outOfOrder > 0) rows.push(["Out of order", `${counted(outOfOrder, "position")}, by over a minute`]);
  return rows;
}

function lineRows(stats: LogStats): Row[] {
  const causes = Object.entries(stats.skipped).sort((a, b) => b[1] - a[1]);
  const types = Object.entries(stats.otherTypes).map(([type, messages]) => `type ${type}: ${formatCount(messages)}`);
  const ifAny = (label: string, value: number, text: string): Row[] => (value > 0 ? [[label, text]] : []);
  return [
    ["Lines", formatCount(stats.lines)],
    ["Skipped", causes.map(([cause, lines]) => `${cause}: ${formatCount(lines)}`).join(", ") || "none"],
    ...ifAny("Other AIS", types.length, types.join(", ")),
    ...ifAny("Other NMEA", stats.otherSentences, counted(stats.otherSentences, "sentence")),
    ...ifAny("Other records", stats.otherRecords, `${formatCount(stats.otherRecords)} with nothing about a ship`),
    ...ifAny(
      "Never targets",
      stats.notTargets,
      `${counted(stats.notTargets, "report")} (own ship, beacon or reserved MMSI)`,
    ),
    ...ifAny(
      "Bad tag blocks",
      stats.badTagBlocks,
      `${formatCount(stats.badTagBlocks)}; their sentences were still read`,
    ),
    ...ifAny("Stray times", stats.strayReadings, `${formatCount(stats.strayReadings)} that did not move the clock`),
  ];
}
