import { flagOf } from "../../foundation/ais/flags.js";
import { printable, printableJson } from "../../foundation/common/text.js";
import type { ExportFormat } from "../../station/contract/history-types.js";
import type { Inspection } from "../../station/contract/records.js";

/** The fields of every export, in order. Add new ones at the end. */
function fieldsOf(each: Inspection): Record<keyof Inspection | "flag", Inspection[keyof Inspection]> {
  return {
    time: each.time,
    mmsi: each.mmsi,
    name: each.name,
    imo: each.imo,
    shipType: each.shipType,
    lat: each.lat,
    lon: each.lon,
    outcome: each.outcome,
    verdict: each.verdict,
    simulated: each.simulated,
    sulphurPercent: each.sulphurPercent,
    limitPercent: each.limitPercent,
    uncertaintyPercent: each.uncertaintyPercent,
    so2Ppb: each.so2Ppb,
    co2Ppm: each.co2Ppm,
    drone: each.drone,
    orderId: each.orderId,
    resultId: each.resultId,
    receivedAt: each.receivedAt,
    doubt: each.doubt,
    cause: each.cause,
    noxPpbPerPpm: each.noxPpbPerPpm,
    hasEvidence: each.hasEvidence,
    flag: flagOf(each.mmsi),
    callSign: each.callSign,
    lengthM: each.lengthM,
    beamM: each.beamM,
    destination: each.destination,
    eta: each.eta,
  };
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
    head: `${Object.keys(fieldsOf({} as Inspection)).join(",")}\r\n`,
    row: (inspection) => `${Object.values(fieldsOf(inspection)).map(cell).join(",")}\r\n`,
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

function featureOf(inspection: Inspection): object {
  const { lat, lon } = inspection;
  const geometry = lat === null || lon === null ? null : { type: "Point", coordinates: [lon, lat] };
  return { type: "Feature", geometry, properties: fieldsOf(inspection) };
}
