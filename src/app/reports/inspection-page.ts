import { escapeMarkup } from "../../foundation/common/text.js";
import type { Mark, Plot } from "../../foundation/protocol/evidence-plots.js";
import type { Sheet } from "../../station/contract/history-types.js";

const STYLE = `
@page { margin: 11mm 13mm; }
body { font: 11pt/1.4 system-ui, sans-serif; color: #000; background: #fff; max-width: 56em; margin: 2em auto; padding: 0 1em; overflow-wrap: anywhere; }
@media print { body { margin: 0; padding: 0; max-width: none; font-size: 8.5pt; line-height: 1.25; } }
h1 { font-size: 1.7em; margin: 0 0 0.5em; }
h2 { font-size: 1.15em; margin: 1em 0 0.2em; }
p { margin: 0.4em 0; }
table { width: 100%; border-collapse: collapse; }
th, td { text-align: left; vertical-align: top; padding: 0.15em 0.6em 0.15em 0; border-top: 1px solid #bbb; }
th { font-weight: normal; color: #444; }
th[scope="row"] { width: 46%; }
.verdict, .simulated { border: 1px solid; padding: 0.5em 0.9em; }
.verdict strong { display: block; font-size: 1.4em; }
.suspect { border-width: 4px; }
.simulated { border: 4px dashed; font-weight: bold; }
.parts { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(100%, 22em), 1fr)); gap: 0 2em; }
.plots { display: grid; grid-template-columns: repeat(auto-fill, minmax(15em, 1fr)); gap: 0.3em 1.5em; }
figure { margin: 0; break-inside: avoid; font-size: 0.9em; }
svg { display: block; }
section { break-inside: avoid; }
footer { margin-top: 1em; font-size: 0.9em; color: #444; }`;

const text = escapeMarkup;

/** One inspection, to print. It loads nothing and runs nothing. */
export function inspectionPage({ title, caution, finding, sections, map, trace, earlier, footer }: Sheet): string {
  const row = (cells: string[], tag: string): string => `<tr>${cells.map((cell) => `<${tag}>${text(cell)}`).join("")}`;
  const facts = sections.map(({ heading, rows }) =>
    section(heading, table(rows.map(([label, value]) => `<tr><th scope="row">${text(label)}<td>${text(value)}`))),
  );
  const readings =
    earlier.rows.length > 0
      ? table([row(earlier.header, "th"), ...earlier.rows.map(({ cells }) => row(cells, "td"))])
      : "";
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>${text(title)}</title>
<style>${STYLE}</style>
<h1>${text(title)}</h1>
${caution ? `<p class="simulated">${text(caution)}</p>` : ""}
<p class="verdict${finding.isSuspect ? " suspect" : ""}"><strong>${text(finding.heading)}</strong>${text(finding.reason)}</p>
<div class="parts">
${facts.join("\n")}
${map ? section("Place", figure(map)) : ""}
</div>
${trace ? section("Raw readings", `<p>${text(trace.key)}</p>\n<div class="plots">\n${trace.plots.map(figure).join("\n")}\n</div>`) : ""}
${section("Earlier readings", `<p>${text(earlier.note)}</p>\n${readings}`)}
<footer>${text(footer)}</footer>
</html>
`;
}

function section(heading: string, body: string): string {
  return `<section>\n<h2>${text(heading)}</h2>\n${body}\n</section>`;
}

function table(rows: string[]): string {
  return `<table>\n${rows.join("\n")}\n</table>`;
}

function figure({ title, viewBox, marks }: Plot): string {
  const drawn = ({ tag, attributes, text: words = "" }: Mark): string => {
    const pairs = Object.entries(attributes).map(([name, value]) => `${name}="${text(String(value))}"`);
    return `<${tag} ${pairs.join(" ")}>${text(words)}</${tag}>`;
  };
  const svg = `<svg viewBox="${viewBox}" role="img" aria-label="${text(title)}">${marks.map(drawn).join("")}</svg>`;
  return `<figure><figcaption>${text(title)}</figcaption>${svg}</figure>`;
}
