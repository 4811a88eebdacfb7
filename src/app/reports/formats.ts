import { flagOf } from "../../foundation/ais/flags.js";
import { printable, printableJson } from "../../foundation/common/text.js";
import type { ExportFormat } from "../../station/contract/history-types.js";
import type { Inspection } from "../../station/contract/records.js";

/** The fields of every export, in order. Add new ones at the end. */
const FIELDS = [
  "time",
  "mmsi",
  "name",
  "imo",
  "shipType",
  "lat",
  "lon",
  "outcome",
  "verdict",
  "simulated",
  "sulphurPercent",
  "limitPercent",
  "uncertaintyPercent",
  "so2Ppb",
  "co2Ppm",
  "drone",
  "orderId",
  "resultId",
  "receivedAt",
  "doubt",
  "cause",
  "noxPpbPerPpm",
  "hasEvidence",
  "flag",
  "callSign",
  "lengthM",
  "beamM",
  "destination",
  "eta",
] as const satisfies (keyof Inspection | "flag")[];

function fieldOf(inspection: Inspection, field: (typeof FIELDS)[number]): Inspection[keyof Inspection] {
  return field === "flag" ? flagOf(inspection.mmsi) : inspection[field];
}

interface Layout {
  head: string;
  row(inspection: Inspection): string;
  between: string;
  tail: string;
}

const jsonRow = (value: object): string => `\n${printableJson(JSON.stringify(value))}`;

/** A document is its head, its rows and its tail, so it can be written in pieces however long it is. */
export const LAYOUTS: Record<ExportFormat, Layout> = {
  csv: {
    head: `${FIELDS.join(",")}\r\n`,
    row: (inspection) => `${FIELDS.map((field) => cell(fieldOf(inspection, field))).join(",")}\r\n`,
    between: "",
    tail: "",
  },
  json: { head: "[", row: (inspection) => jsonRow(fieldsOf(inspection)), between: ",", tail: "\n]\n" },
  geojson: {
    head: '{"type":"FeatureCollection","features":[',
    row: (inspection) => jsonRow(featureOf(inspection)),
    between: ",",
    tail: "\n]}\n",
  },
};

export function* piecesOf(format: ExportFormat, inspections: Iterable<Inspection>): Generator<string> {
  const { head, row, between, tail } = LAYOUTS[format];
  let isFirst = true;
  yield head;
  for (const inspection of inspections) {
    yield (isFirst ? "" : between) + row(inspection);
    isFirst = false;
  }
  yield isFirst ? tail.trimStart() : tail;
}

function cell(value: Inspection[keyof Inspection]): string {
  if (typeof value !== "string") return String(value ?? "");
  // A spreadsheet runs text that starts like a formula. Where the decimal mark is a comma, a semicolon starts a cell.
  const text = printable(value).replace(/(^|;)(?=[\s"]*[=+\-@])/g, "$1'");
  return /[",;]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

function fieldsOf(inspection: Inspection): object {
  const fields: Record<string, unknown> = {};
  for (const field of FIELDS) fields[field] = fieldOf(inspection, field);
  return fields;
}

function featureOf(inspection: Inspection): object {
  const { lat, lon } = inspection;
  const geometry = lat === null || lon === null ? null : { type: "Point", coordinates: [lon, lat] };
  return { type: "Feature", geometry, properties: fieldsOf(inspection) };
}
