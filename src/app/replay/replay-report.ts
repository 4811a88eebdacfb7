import { createHash } from "node:crypto";
import { accessSync, constants, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { InputError, messageOf } from "../../foundation/common/input-error.js";
import { escapeMarkup, printable } from "../../foundation/common/text.js";
import { readAsset } from "../../io/http/page.js";
import type { RecordingIndex, ReportData } from "../../io/http/page-types.js";
import type { Recording } from "./serve-recording.js";

/** Refuses a path that the report cannot go to, before the replay has taken its time. */
export function checkReportPath(path: string): void {
  try {
    const existing = statSync(path, { throwIfNoEntry: false });
    if (path === "" || existing?.isDirectory()) throw new Error("give the name of a file");
    // `--report LOG`, with the report's name forgotten, must not cost the log.
    if (existing && !/\.html?$/i.test(path)) throw new Error("it exists, and only an .html file is overwritten");
    accessSync(dirname(path), constants.W_OK);
  } catch (error) {
    throw new InputError(`--report: cannot write ${path}: ${messageOf(error)}`);
  }
}

const text = (value: string): string => escapeMarkup(printable(value));
const hashOf = (source: string): string => `'sha256-${createHash("sha256").update(source).digest("base64")}'`;

/** What a reader sees where scripts don't run, as in a mail preview. */
function plainSummary({ title, figures, results, left }: RecordingIndex): string {
  const row = (cells: string[]): string => `<tr>${cells.map((cell) => `<td>${text(cell)}</td>`).join("")}</tr>`;
  const resultRows = results.map(({ time, drone, mmsi, name, verdict }) =>
    row([time, drone, String(mmsi), name ?? "", verdict ?? "missed"]),
  );
  return `<noscript><main class="placeholder"><h1>plumewatch replay of ${text(title)}</h1>
<p>The flights and readings are simulated, and say nothing about any real ship's fuel.
The map and the timeline need JavaScript.</p>
<table>${(figures ?? []).map(row).join("\n")}</table>
<table>${resultRows.join("\n")}</table>
<table>${left.map(({ reason, ships }) => row([reason, ships.join(", ")])).join("\n")}</table></main></noscript>`;
}

/** The console with a recording inside it. Its policy lets it load nothing from anywhere. */
export async function reportPage(recording: Recording, coastline: object | null): Promise<string> {
  const index = recording.index();
  const chunks = Object.fromEntries(index.chunks.map(({ id }) => [id, recording.chunk(id)?.toString("base64") ?? ""]));
  // With no "<" in it, no ship's name can end the element.
  const data = JSON.stringify({ index, chunks, coastline } satisfies ReportData).replaceAll("<", "\\u003c");
  const script = await readAsset("console.js");
  const style = await readAsset("console.css");
  const policy = `default-src 'none'; script-src ${hashOf(script)}; style-src ${hashOf(style)}; img-src data:; base-uri 'none'`;
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>plumewatch replay of ${text(index.title)}</title>
<link rel="icon" href="data:,">
<style>${style}</style>
</head>
<body>
<div id="app">${plainSummary(index)}</div>
<template id="licences">${escapeMarkup(await readAsset("licenses.md"))}</template>
<script type="application/json" id="report-data">${data}</script>
<script type="module">${script}</script>
</body>
</html>
`;
}

/** An earlier report at the same path stands until the new one is whole. */
export function writeReport(path: string, page: string): void {
  const draft = `${path}.${process.pid}.part`;
  try {
    writeFileSync(draft, page);
    renameSync(draft, path);
  } catch (error) {
    rmSync(draft, { force: true });
    throw new Error(`cannot write the report to ${path}: ${messageOf(error)}`);
  }
}
