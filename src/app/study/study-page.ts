import { counted } from "../../foundation/common/text.js";
import { MINUTE_MS } from "../../foundation/common/time.js";
import { kmBetween } from "../../io/land/land.js";
import { barChart } from "../reports/bar-chart.js";
import { paperPage, paperSection, paperTable, safe } from "../reports/paper-page.js";
import type { Passages } from "../sites/passages.js";
import { reachKm } from "../sites/screening.js";
import { siteMap } from "../sites/site-map.js";
import { fleetsOf, outcomesWith } from "./study.js";
import type { StudyWords } from "./study-words.js";

const paragraph = (text: string, kind = ""): string => `<p${kind && ` class="${kind}"`}>${safe(text)}</p>`;

/** The recommended site's waters, and a second sheet if some sites lie beyond them. */
function maps({ study, settings }: StudyWords, passages: Passages): string[] {
  const reach = reachKm(settings);
  const sites = study.sites.map((site, index) => ({ ...site, label: String(index + 1), isChosen: index === 0 }));
  if (study.pair) sites.splice(1, 0, { ...study.pair.second, label: "B", isChosen: true });
  const within = (reaches: number): typeof sites =>
    sites.filter((site) => kmBetween(sites[0], site) <= reaches * reach);
  const caption = `The sites by rank${study.pair ? ", and B for the second base" : ""}, each with its reach of ${reach.toFixed(0)} km, over the tracks of the ships to be inspected.`;
  const [near, far] = [within(2), within(100)];
  return [
    siteMap(near, reach, passages, caption),
    far.length > near.length ? siteMap(far, reach, passages, "The sites further away.") : "",
  ];
}

function fleetSection(words: StudyWords): string {
  const { study, evidence } = words;
  const [site] = study.sites;
  const isDaily = evidence.hasWholeDay;
  const groups = fleetsOf(site).map((drones) => {
    const outcomes = outcomesWith(site, drones);
    const spread = outcomes.flatMap(({ timesMs, inspected }) => (isDaily ? evidence.byDay(timesMs) : inspected));
    const value = isDaily ? words.perDay(outcomes[0]) : outcomes[0].inspected;
    return {
      label: String(drones),
      bars: [{ value, spread: spread.length > 1 ? spread : [], isChosen: drones === study.drones }],
    };
  });
  const [header, ...rows] = words.fleetRows;
  const hasDots = groups.some(({ bars }) => bars[0].spread.length > 0);
  const dots = hasDots ? ` Each dot is ${isDaily ? "one day with " : ""}one seed of the simulation.` : "";
  return paperSection(
    "How many drones",
    barChart({
      yTitle: isDaily ? "Ships a day" : "Ships inspected in this log",
      xTitle: "Drones at site 1",
      groups,
      showsValues: true,
    }),
    paragraph(`The recommended fleet is red.${dots}`, "quiet"),
    paperTable(header, rows, fleetsOf(site).indexOf(study.drones)),
  );
}

function hoursSection({ chosen, evidence, settings }: StudyWords, passages: Passages): string {
  const [base] = chosen.bases;
  const reach = reachKm(settings);
  const marks = passages.wanted.filter((mark) => kmBetween(base, passages.placeOf(mark)) <= reach);
  const minutesUnderWay = evidence.byHour(Array.from(marks, (mark) => passages.minute[mark] * MINUTE_MS));
  const inspections = evidence.byHour(chosen.timesMs);
  const groups = inspections.map((count, hour) => ({
    label: String(hour).padStart(2, "0"),
    bars: count === null ? [] : [{ value: (minutesUnderWay[hour] ?? 0) / 60 }, { value: count }],
  }));
  const noon = String((24 + Math.round(12 - base.lon / 15)) % 24).padStart(2, "0");
  const unheard = inspections.includes(null) ? " The log does not cover the hours that are empty." : "";
  return paperSection(
    "The hours of the day",
    barChart({
      yTitle: "Ships, on average",
      xTitle: "Hour (UTC)",
      groups,
      series: ["Under way in reach", "Inspected in the hour"],
      heightPx: 200,
    }),
    paragraph(
      `At site 1 with ${counted(chosen.drones, "drone")}. The sun is highest there at about ${noon}:00 UTC.${unheard}`,
      "quiet",
    ),
  );
}

function leftSection({ chosen }: StudyWords): string {
  const rows = chosen.left.map(({ reason, ships }) => [reason, ships]);
  const body = rows.length > 0 ? paperTable(["Reason", "Ships"], rows) : paragraph("No ship was left.");
  return paperSection("Why the other ships were left", body);
}

/** A study's report: one page to read and print. */
export function studyPage(title: string, words: StudyWords, passages: Passages): string {
  const [header, ...rows] = words.siteRows;
  const [map, wideMap] = maps(words, passages);
  const { secondBase } = words;
  const parts = [
    paragraph(`${title}, ${words.span}. The ships are as recorded; the flights are simulated.`, "quiet"),
    paragraph(words.recommendation, "answer"),
    ...(secondBase ? [paragraph(secondBase)] : []),
    words.cautions.length > 0
      ? `<div class="caution">${words.cautions.map((text) => paragraph(text)).join("")}</div>`
      : "",
    map,
    paperSection(
      "Where",
      paragraph(`${words.margin} The table counts different ships inspected in the whole log.`),
      paperTable(header, rows, 0),
    ),
    wideMap,
    fleetSection(words),
    hoursSection(words, passages),
    leftSection(words),
    paperSection("Assumptions", paperTable(null, words.assumptions)),
    "<footer>Made by plumewatch study. A reading from a drone is a tip-off; proof takes a fuel sample.</footer>",
  ];
  return paperPage("Where to base drones, and how many", parts.join("\n"));
}
