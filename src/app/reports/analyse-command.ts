import { type Analysis, analyseTrace } from "../../drone/analysis/analyse-trace.js";
import { InputError } from "../../foundation/common/input-error.js";
import { formatTable, printable, printableJson } from "../../foundation/common/text.js";
import { describeCause } from "../../foundation/protocol/evidence.js";
import type { Inspection } from "../../station/contract/records.js";
import { type Settings, settingsShape } from "../../station/contract/settings.js";
import { assessReading } from "../../station/results/sulphur.js";
import { readDataSheet } from "../config/data-sheet.js";
import { loadConfig } from "../config/load.js";
import { type ExportOptions, findInspection } from "./export.js";
import { databasePathOf, rangeOf, withQueries } from "./stored-data.js";

export interface AnalyseOptions extends ExportOptions {
  dataSheet?: string;
}

const FIGURES = ["verdict", "cause", "sulphurPercent", "uncertaintyPercent", "noxPpbPerPpm"] as const;
type Figures = Record<(typeof FIGURES)[number], string | number | null>;

/** `plumewatch analyse`. It changes nothing that is stored. */
export async function runAnalyse(resultId: string, options: AnalyseOptions): Promise<void> {
  const sheet = options.dataSheet === undefined ? undefined : readDataSheet(options.dataSheet);
  await withQueries(databasePathOf(options), (queries) => {
    const inspection = findInspection(queries, resultId, rangeOf(options), options);
    const kept = queries.evidence(inspection)?.trace;
    if (!kept) throw new InputError(`inspection "${printable(resultId)}" has no raw trace. Only a sniffer gives one.`);
    const trace = { ...kept, sensor: { ...kept.sensor, ...sheet } };
    const analysis = analyseTrace(trace);
    const rules = options.database === undefined ? loadConfig(options.config).sulphur : settingsShape.sulphur.parse({});
    const now = figuresOf(analysis, inspection, rules);
    const stored = Object.fromEntries(FIGURES.map((name) => [name, inspection[name]])) as Figures;
    if (inspection.sulphurPercent === null) stored.uncertaintyPercent = null;
    if (inspection.simulated) console.error("This trace is simulated.");
    if (inspection.doubt !== null)
      console.error(`The station did not believe this result. ${printable(inspection.doubt)}.`);
    const { mmsi, simulated } = inspection;
    const whole = { resultId, mmsi, simulated, stored, now, evidence: { trace, marks: analysis.marks } };
    console.log(options.json ? printableJson(JSON.stringify(whole)) : tableOf(stored, now));
  });
}

/** By the limit that held when the ship was inspected. A result that was not believed still isn't. */
function figuresOf(
  { measurement, cause }: Analysis,
  { limitPercent, doubt }: Inspection,
  rules: Settings["sulphur"],
): Figures {
  if (!measurement)
    return { verdict: "inconclusive", cause, sulphurPercent: null, uncertaintyPercent: null, noxPpbPerPpm: null };
  const assessment = assessReading(measurement, { ...rules, limitPercent });
  return {
    verdict: doubt === null ? assessment.verdict : "inconclusive",
    cause: assessment.cause ?? null,
    sulphurPercent: assessment.sulphurPercent,
    uncertaintyPercent: measurement.uncertaintyPercent,
    noxPpbPerPpm: measurement.noxPpbPerPpm ?? null,
  };
}

function tableOf(stored: Figures, now: Figures): string {
  const row = (label: string, name: keyof Figures) => [label, stored[name] ?? "none", now[name] ?? "none"];
  const table = formatTable([
    ["", "Stored", "Now"],
    row("Sulphur, %", "sulphurPercent"),
    row("Uncertainty, %", "uncertaintyPercent"),
    row("NOx, ppb for each ppm of CO₂", "noxPpbPerPpm"),
    row("Verdict", "verdict"),
    row("Cause", "cause"),
  ]);
  return now.cause === null ? table : `${table}\nThere is no verdict now, since ${describeCause(String(now.cause))}.`;
}
