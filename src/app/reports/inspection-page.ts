import { escapeMarkup, printable } from "../../foundation/common/text.js";
import { describeCause, type Evidence } from "../../foundation/protocol/evidence.js";
import { type Mark, PLOT_KEY, plotsOf } from "../../foundation/protocol/evidence-plots.js";
import type { Inspection } from "../../station/contract/records.js";

const STYLE = `
@page { margin: 15mm; }
body { font: 11pt/1.45 system-ui, sans-serif; color: #000; background: #fff; max-width: 44em; margin: 2em auto; padding: 0 1em; overflow-wrap: anywhere; }
@media print { body { margin: 0; max-width: none; font-size: 10pt; line-height: 1.3; } }
h1 { font-size: 18pt; margin: 0 0 0.6em; }
h2 { font-size: 12pt; margin: 1.2em 0 0.2em; }
table { width: 100%; border-collapse: collapse; }
th, td { text-align: left; vertical-align: top; padding: 0.2em 0; border-top: 1px solid #bbb; }
th { width: 38%; font-weight: normal; color: #444; }
.verdict, .simulated { border: 1px solid; padding: 0.6em 0.9em; }
.verdict strong { display: block; font-size: 15pt; }
.suspect { border-width: 4px; }
.simulated { border: 4px dashed; font-weight: bold; }
.plots { display: grid; grid-template-columns: repeat(auto-fit, minmax(15em, 1fr)); gap: 0.5em 1.5em; }
figure { margin: 0; break-inside: avoid; font-size: 9.5pt; }
section { break-inside: avoid; }
footer { margin-top: 1.4em; font-size: 9.5pt; color: #444; }`;

const UNKNOWN = "Not known";
const NOT_MEASURED = "Not measured";

/** One inspection, to print. It loads nothing and runs nothing. */
export function inspectionPage(inspection: Inspection, station: string | undefined, evidence?: Evidence): string {
  const { simulated, name, mmsi, verdict } = inspection;
  const title = `${simulated ? "Simulated inspection" : "Inspection"} of ${name ?? `MMSI ${mmsi}`}`;
  const [heading, reason] = findingOf(inspection);
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>${text(title)}</title>
<style>${STYLE}</style>
<h1>${text(title)}</h1>
${simulated ? '<p class="simulated">SIMULATED. Nothing was measured, and this page says nothing about the ship.</p>' : ""}
<p class="verdict${verdict === "suspect" ? " suspect" : ""}"><strong>${heading}${simulated ? " (simulated)" : ""}</strong>${text(reason)}</p>
${sectionsOf(inspection, station)}
${evidence ? evidenceOf(evidence) : ""}
<footer>Fuel sulphur is estimated from the ratio of SO₂ to CO₂ in the exhaust plume. A reading is a reason to
board and take a fuel sample, not proof. The ship's name and numbers are as it broadcast them by AIS.</footer>
</html>
`;
}

function findingOf(inspection: Inspection): [string, string] {
  const { verdict, doubt, cause, sulphurPercent, limitPercent, uncertaintyPercent } = inspection;
  const why = cause === null ? "" : `: ${describeCause(cause)}`;
  if (doubt !== null) return ["Not believed", `${doubt}. This result neither clears nor accuses the ship.`];
  if (verdict === null) return ["Not sampled", `The drone's visit ended without a sample${why}.`];
  if (sulphurPercent === null) return ["Inconclusive", `The visit gave no usable reading${why}.`];
  const [found, limit, margin] = [sulphurPercent, limitPercent, uncertaintyPercent].map(percent);
  if (verdict === "compliant") return ["Compliant", `Fuel sulphur of ${found} is within the limit of ${limit}.`];
  if (cause !== null)
    return [
      "Inconclusive",
      `Fuel sulphur of ${found}, give or take ${margin}, is too near the limit of ${limit} to tell.`,
    ];
  const over = `Fuel sulphur of ${found} is over the limit of ${limit}`;
  if (verdict === "suspect") return ["Suspect", `${over} by more than the uncertainty of ${margin}.`];
  return ["Inconclusive", `${over}, but by no more than the uncertainty of ${margin}.`];
}

function sectionsOf(inspection: Inspection, station: string | undefined): string {
  const { lat, lon, sulphurPercent, so2Ppb, co2Ppm, noxPpbPerPpm, hasEvidence } = inspection;
  const measured = (value: number | null, unit: string): string =>
    value === null ? NOT_MEASURED : `${Number(value.toFixed(2))} ${unit}`;
  return [
    section("Ship", {
      Name: inspection.name ?? UNKNOWN,
      "IMO number": inspection.imo ?? UNKNOWN,
      MMSI: String(inspection.mmsi).padStart(9, "0"),
      "AIS ship type code": inspection.shipType ?? UNKNOWN,
    }),
    section("Time and place", {
      Time: utc(inspection.time),
      "Position (WGS84)": lat === null || lon === null ? UNKNOWN : position(lat, lon),
    }),
    section(inspection.simulated ? "Simulated reading" : "Reading", {
      "Fuel sulphur, by mass": sulphurPercent === null ? NOT_MEASURED : percent(sulphurPercent),
      Limit: percent(inspection.limitPercent),
      ...(!(hasEvidence && sulphurPercent === null) && {
        [hasEvidence ? "Uncertainty, at 95 %" : "Uncertainty allowed"]: percent(inspection.uncertaintyPercent),
      }),
      "SO₂ above background": measured(so2Ppb, "ppb"),
      "CO₂ above background": measured(co2Ppm, "ppm"),
      ...(noxPpbPerPpm !== null && { "NOx for each ppm of CO₂": measured(noxPpbPerPpm, "ppb") }),
    }),
    section("Record", {
      ...(station && { Station: station }),
      Drone: inspection.drone,
      Sortie: inspection.orderId,
      Result: inspection.resultId,
      "Received by the station": utc(inspection.receivedAt),
    }),
  ].join("\n");
}

function evidenceOf(evidence: Evidence): string {
  const drawn = ({ tag, attributes, text: words = "" }: Mark): string => {
    const pairs = Object.entries(attributes).map(([name, value]) => `${name}="${escapeMarkup(String(value))}"`);
    return `<${tag} ${pairs.join(" ")}>${text(words)}</${tag}>`;
  };
  const figures = plotsOf(evidence).map(
    ({ title, viewBox, marks }) =>
      `<figure><figcaption>${text(title)}</figcaption><svg viewBox="${viewBox}" role="img" aria-label="${text(title)}">${marks.map(drawn).join("")}</svg></figure>`,
  );
  const key = figures.length > 0 ? PLOT_KEY : "The sensor gave no readings.";
  return `<section>\n<h2>Raw readings</h2>\n<p>${key}</p>\n<div class="plots">\n${figures.join("\n")}\n</div>\n</section>`;
}

function section(heading: string, rows: Record<string, string | number>): string {
  const lines = Object.entries(rows).map(([label, value]) => `<tr><th scope="row">${label}<td>${text(value)}`);
  return `<h2>${heading}</h2>\n<table>\n${lines.join("\n")}\n</table>`;
}

function text(value: string | number): string {
  return escapeMarkup(printable(String(value)));
}

/** Every stored digit, so that a figure just over the limit never prints as equal to it. */
function percent(value: number): string {
  return `${value.toFixed(4).replace(/0{1,2}$/, "")}\u00a0%`;
}

function utc(time: string): string {
  return `${new Date(time).toISOString().slice(0, 19).replace("T", " ")} UTC`;
}

function position(lat: number, lon: number): string {
  return `${degreesAndMinutes(lat, "NS")}, ${degreesAndMinutes(lon, "EW")} (${lat.toFixed(5)}, ${lon.toFixed(5)})`;
}

function degreesAndMinutes(angleDeg: number, hemispheres: string): string {
  const thousandths = Math.round(Math.abs(angleDeg) * 60_000);
  const minutes = ((thousandths % 60_000) / 1000).toFixed(3).padStart(6, "0");
  return `${Math.floor(thousandths / 60_000)}° ${minutes}′ ${hemispheres[angleDeg < 0 ? 1 : 0]}`;
}
