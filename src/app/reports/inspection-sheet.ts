import { etaInWords, flagInWords, sizeInWords, typeInWords } from "../../foundation/ais/ship-terms.js";
import { counted, printable } from "../../foundation/common/text.js";
import { describeCause, type Evidence } from "../../foundation/protocol/evidence.js";
import { PLOT_KEY, plotsOf } from "../../foundation/protocol/evidence-plots.js";
import { LAND_CREDIT } from "../../io/land/atlas-files.js";
import type { Queries } from "../../io/store/queries.js";
import type { Sheet } from "../../station/contract/history-types.js";
import type { Alarm, Inspection, ShipRecord } from "../../station/contract/records.js";
import { inspectionMap } from "./inspection-map.js";

const UNKNOWN = "Not known";
const NOT_MEASURED = "Not measured";
const MOST_EARLIER = 5;
const FOOTER =
  "Fuel sulphur is estimated from the ratio of SO₂ to CO₂ in the exhaust plume. A reading is a reason to board and " +
  "take a fuel sample, not proof. The ship's particulars, destination and ETA are as it had broadcast them by AIS at " +
  "the time, and its flag is that of its MMSI.";

interface Background {
  station?: string;
  evidence?: Evidence;
  alarm?: Alarm;
  approver?: string;
  latestWord?: ShipRecord;
  /** The latest of the ship's earlier inspections, newest first, and how many it has in all. */
  earlier?: { inspections: Inspection[]; total: number };
}

/** The sheet of an inspection, with all that the database has on it. */
export function storedSheet(queries: Queries, inspection: Inspection, station: string | undefined): Sheet {
  const { history } = queries;
  const before = { mmsi: inspection.mmsi, toMs: Date.parse(inspection.time) };
  const earlier = { ...history.page(before, "newest", null, MOST_EARLIER), total: history.count(before) };
  return sheetOf(inspection, {
    station,
    earlier,
    evidence: queries.evidence(inspection),
    alarm: history.alarmOf(inspection),
    approver: history.approverOf(inspection),
    latestWord: history.shipRecord(inspection.mmsi),
  });
}

export function sheetOf(inspection: Inspection, background: Background): Sheet {
  const { simulated, name, mmsi, verdict } = inspection;
  const { evidence } = background;
  const [heading, reason] = findingOf(inspection);
  const plots = evidence && plotsOf(evidence);
  return {
    title: printable(`${simulated ? "Simulated inspection" : "Inspection"} of ${name ?? `MMSI ${mmsi}`}`),
    caution: simulated ? "SIMULATED. Nothing was measured, and this page says nothing about the ship." : null,
    finding: {
      heading: heading + (simulated ? " (simulated)" : ""),
      reason: printable(reason),
      isSuspect: verdict === "suspect",
    },
    sections: sectionsOf(inspection, background),
    map: inspectionMap(inspection, evidence?.trace),
    trace: plots ? { plots, key: plots.length > 0 ? PLOT_KEY : "The sensor gave no readings." } : null,
    earlier: earlierOf(background),
    footer: inspection.lat === null ? FOOTER : `${FOOTER} ${LAND_CREDIT}`,
  };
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

function sectionsOf(inspection: Inspection, { station, alarm, approver, latestWord }: Background): Sheet["sections"] {
  const { lat, lon, sulphurPercent, so2Ppb, co2Ppm, noxPpbPerPpm, hasEvidence, shipType } = inspection;
  const measured = (value: number | null, unit: string): string =>
    value === null ? NOT_MEASURED : `${Number(value.toFixed(2))} ${unit}`;
  return [
    section("Ship", {
      Name: inspection.name,
      "IMO number": inspection.imo,
      MMSI: String(inspection.mmsi).padStart(9, "0"),
      "Call sign": inspection.callSign,
      Flag: flagInWords(inspection.mmsi),
      Type: shipType && `${typeInWords(shipType)} (AIS code ${shipType})`,
      Size: sizeInWords(inspection),
      Destination: inspection.destination,
      ETA: etaInWords(inspection.eta, inspection.time),
      ...(inspection.name === null && latestWord && heardLater(latestWord, inspection.time)),
    }),
    section(inspection.simulated ? "Simulated reading" : "Reading", {
      Time: utc(inspection.time),
      "Position (WGS84)": lat === null || lon === null ? null : position(lat, lon),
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
      ...(approver && { "Launch approved by": approver }),
      Result: inspection.resultId,
      "Received by the station": utc(inspection.receivedAt),
      ...(alarm && {
        "Alarm acknowledged": alarm.acknowledgedAt
          ? `${utc(alarm.acknowledgedAt)}, by ${alarm.acknowledgedBy}`
          : "Not yet",
      }),
    }),
  ];
}

/** A ship names itself only every six minutes, and far off it is often sampled first. */
function heardLater({ time, particulars }: ShipRecord, inspectedAt: string): Record<string, string> {
  const { name, imo, callSign, destination } = particulars;
  if (time <= inspectedAt || name === null) return {};
  const words = [
    name,
    imo && `IMO ${imo}`,
    callSign && `call sign ${callSign}`,
    destination && `bound for ${destination}`,
  ];
  return { [`Heard later, at ${utc(time)}`]: words.filter(Boolean).join(", ") };
}

function section(heading: string, rows: Record<string, string | number | null>): Sheet["sections"][number] {
  return { heading, rows: Object.entries(rows).map(([label, value]) => [label, printable(String(value ?? UNKNOWN))]) };
}

function earlierOf({ earlier: { inspections, total } = { inspections: [], total: 0 } }: Background): Sheet["earlier"] {
  const some = total > inspections.length ? ` These are the latest ${inspections.length}.` : "";
  const rows = inspections.map((each) => {
    const { drone, resultId, orderId, mmsi, sulphurPercent, doubt } = each;
    const reading =
      sulphurPercent === null || doubt !== null
        ? "None"
        : `${percent(sulphurPercent)} ± ${percent(each.uncertaintyPercent)}`;
    const finding = findingOf(each)[0] + (each.simulated ? " (simulated)" : "");
    return {
      key: { drone, resultId, orderId, mmsi },
      cells: [each.time.slice(0, 16).replace("T", " "), finding, reading, printable(each.name ?? UNKNOWN)],
    };
  });
  const note = `This station has ${total === 0 ? "no earlier visit" : counted(total, "earlier visit")} to this MMSI on record.${some}`;
  return { note, header: ["Time, UTC", "Finding", "Fuel sulphur", "Name then"], rows };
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
