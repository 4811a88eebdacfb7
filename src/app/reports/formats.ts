import { flagOf } from "../../foundation/ais/flags.js";
import { printable, printableJson } from "../../foundation/common/text.js";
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

/** Each gives its document in pieces, so that memory does not grow with the range. */
export const FORMATS = {
  *csv(inspections: Iterable<Inspection>): Generator<string> {
    yield `${FIELDS.join(",")}\r\n`;
    for (const inspection of inspections)
      yield `${FIELDS.map((field) => cell(fieldOf(inspection, field))).join(",")}\r\n`;
  },

  *json(inspections: Iterable<Inspection>): Generator<string> {
    yield* list(inspections, fieldsOf);
    yield "\n";
  },

  *geojson(inspections: Iterable<Inspection>): Generator<string> {
    yield '{"type":"FeatureCollection","features":';
    yield* list(inspections, featureOf);
    yield "}\n";
  },
};

function cell(value: Inspection[keyof Inspection]): string {
  if (typeof value !== "string") return String(value ?? "");
  // A spreadsheet runs text that starts like a formula. Where the decimal mark is a comma, a semicolon starts a cell.
  const text = printable(value).replace(/(^|;)(?=[\s"]*[=+\-@])/g, "$1'");
  return /[",;]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

function fieldsOf(inspection: Inspection): object {
  return Object.fromEntries(FIELDS.map((field) => [field, fieldOf(inspection, field)]));
}

function featureOf(inspection: Inspection): object {
  const { lat, lon } = inspection;
  const geometry = lat === null || lon === null ? null : { type: "Point", coordinates: [lon, lat] };
  return { type: "Feature", geometry, properties: fieldsOf(inspection) };
}

function* list(inspections: Iterable<Inspection>, shape: (inspection: Inspection) => object): Generator<string> {
  let separator = "";
  yield "[";
  for (const inspection of inspections) {
    yield `${separator}\n${printableJson(JSON.stringify(shape(inspection)))}`;
    separator = ",";
  }
  yield separator ? "\n]" : "]";
}
