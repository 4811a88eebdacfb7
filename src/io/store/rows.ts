import { inflateSync } from "node:zlib";
import type { Evidence } from "../../foundation/protocol/evidence.js";
import type { Inspection, InspectionKey, PassageRecord, PlanRecord } from "../../station/contract/records.js";
import type { Database } from "./database.js";

// How rows are read back as records, for the daemon and for exports alike.

export const SORTIE_COLUMNS = `order_id AS orderId, drone, opened_at AS openedAt, launched_at AS launchedAt,
  closed_at AS closedAt, recalled`;

export const INSPECTION_COLUMNS = `result_id AS resultId, drone, order_id AS orderId, time, received_at AS receivedAt,
  mmsi, name, imo, ship_type AS shipType, lat, lon, outcome, so2_ppb AS so2Ppb, co2_ppm AS co2Ppm,
  sulphur_percent AS sulphurPercent, limit_percent AS limitPercent, uncertainty_percent AS uncertaintyPercent,
  verdict, simulated, doubt, cause, nox_ppb_per_ppm AS noxPpbPerPpm, call_sign AS callSign, length_m AS lengthM,
  beam_m AS beamM, destination, eta,
  EXISTS (SELECT 1 FROM evidence WHERE inspection_id = inspections.id) AS hasEvidence`;

/** SQLite has no booleans. */
export function withSimulated<Item extends Pick<Inspection, "simulated">>(row: unknown): Item {
  const item = row as Item;
  return { ...item, simulated: Boolean(item.simulated) };
}

export function inspectionOf(row: unknown): Inspection {
  const inspection = withSimulated<Inspection>(row);
  return { ...inspection, hasEvidence: Boolean(inspection.hasEvidence) };
}

export function evidenceOf(database: Database, key: InspectionKey): Evidence | undefined {
  const sql = `SELECT payload FROM evidence JOIN inspections ON id = inspection_id
    WHERE result_id = :resultId AND drone = :drone AND order_id = :orderId AND mmsi = :mmsi`;
  const payload = database.prepare(sql).pluck().get(key) as Buffer | undefined;
  return payload && JSON.parse(inflateSync(payload).toString());
}

export const PLAN_COLUMNS = "id AS planId, time, policy, sorties, ships";

export function planOf(row: unknown): PlanRecord {
  const plan = row as Omit<PlanRecord, "sorties" | "ships"> & { sorties: string; ships: Buffer };
  return { ...plan, sorties: JSON.parse(plan.sorties), ships: JSON.parse(inflateSync(plan.ships).toString()) };
}

export const PASSAGE_COLUMNS = `mmsi, time, ship_type AS shipType, length_m AS lengthM, ais_class AS aisClass,
  ending AS "end", points`;

/** Nothing for a damaged row: what was learned is not worth a station that can't start. */
export function passageOf(row: unknown): PassageRecord[] {
  const { points, ...passage } = row as Omit<PassageRecord, "points"> & { points: Buffer };
  try {
    return [{ ...passage, points: JSON.parse(inflateSync(points).toString()) }];
  } catch {
    return [];
  }
}

export const ALARM_COLUMNS = `alarm_id AS id, kind, subject, time, message, ended_at AS endedAt,
  acknowledged_at AS acknowledgedAt, acknowledged_by AS acknowledgedBy`;

export const SHIP_JSON = "json_object('mmsi', mmsi, 'time', time, 'particulars', json(particulars)) AS json";

/** A row's `json` column, or nothing if it is damaged. */
export function parsedOrNone<Item>(row: unknown): Item[] {
  try {
    return [JSON.parse((row as { json: string }).json)];
  } catch {
    return [];
  }
}
