import { createHash } from "node:crypto";
import { escapeMarkup, printable } from "../../foundation/common/text.js";

/** Outside text, made safe for the page. */
export const safe = (value: string | number): string => escapeMarkup(printable(String(value)));

const STYLE = `
:root { color-scheme: light; --ink: #1c2530; --quiet: #56626e; --line: #d5dae0; --accent: #b3261e; --blue: #1f5f9e; }
* { box-sizing: border-box; print-color-adjust: exact; -webkit-print-color-adjust: exact; }
body { max-width: 860px; margin: 0 auto; padding: 28px 20px 48px; background: #fff; color: var(--ink);
  font: 16px/1.45 system-ui, "Segoe UI", Helvetica, Arial, sans-serif; overflow-wrap: anywhere; }
h1 { margin: 0; font-size: 1.6em; line-height: 1.2; }
h2 { margin: 1.7em 0 .4em; font-size: 1.15em; break-after: avoid; }
p { margin: .5em 0; }
.quiet, figcaption, footer { color: var(--quiet); font-size: .85em; }
.answer { margin: .8em 0; font-size: 1.2em; line-height: 1.35; }
.caution { margin: .8em 0; padding: .4em .9em; border-left: 4px solid #b26a00; background: #fff6e5; break-inside: avoid; }
figure { margin: .8em 0; }
section, figure, tr { break-inside: avoid; }
svg { display: block; width: 100%; height: auto; font-size: 13px; }
svg text { fill: var(--ink); }
svg .axis { fill: var(--quiet); }
svg .halo { paint-order: stroke; stroke: #fff; stroke-opacity: .8; stroke-width: 3; stroke-linejoin: round; }
svg .light { fill: #fff; }
table { width: 100%; margin: .6em 0; border-collapse: collapse; font-size: .92em; font-variant-numeric: tabular-nums; }
th, td { padding: .28em .9em .28em 0; border-bottom: 1px solid var(--line); text-align: left; vertical-align: top; overflow-wrap: break-word; }
thead th { color: var(--quiet); font-weight: 600; vertical-align: bottom; }
.number { text-align: right; }
.chosen { font-weight: 650; }
footer { margin-top: 2em; }
@page { margin: 14mm; }
@media print { body { max-width: none; padding: 0; font-size: 10.5pt; } }
`;

/** A page to read and print. It has no script, and its policy lets it load nothing. `body` must be safe already. */
export function paperPage(title: string, body: string): string {
  const hash = createHash("sha256").update(STYLE).digest("base64");
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'sha256-${hash}'; img-src data:">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${safe(title)}</title>
<link rel="icon" href="data:,">
<style>${STYLE}</style>
</head>
<body>
<h1>${safe(title)}</h1>
${body}
</body>
</html>
`;
}

type Cells = readonly (string | number)[];

/** A column of figures is set to the right. The row at `chosen` is bold. */
export function paperTable(header: Cells | null, rows: readonly Cells[], chosen = -1): string {
  const isFigures = (column: number): boolean =>
    column > 0 && rows.every((row) => /^([+−]?[\d.,]+( to [\d.,]+)?( ?(%|min|h))?|-)$/.test(String(row[column])));
  const cells = (row: Cells, tag: string): string =>
    row.map((cell, column) => `<${tag}${isFigures(column) ? ' class="number"' : ""}>${safe(cell)}</${tag}>`).join("");
  const body = rows.map((row, index) => `<tr${index === chosen ? ' class="chosen"' : ""}>${cells(row, "td")}</tr>`);
  return `<table>${header ? `<thead><tr>${cells(header, "th")}</tr></thead>` : ""}<tbody>${body.join("\n")}</tbody></table>`;
}

export function paperSection(heading: string, ...parts: string[]): string {
  return `<section><h2>${safe(heading)}</h2>\n${parts.join("\n")}</section>`;
}
