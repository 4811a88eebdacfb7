import { inflateSync } from "node:zlib";
import type { Evidence } from "../../foundation/protocol/evidence.js";
import type { Inspection, InspectionKey, PassageRecord, PlanRecord } from "../../station/contract/records.js";
import type { Database } from "./database.js";

// How rows are read back as records, for the daemon and for exports alike.

export const SORTIE_COLUMNS = `order_id AS orderId, drone, opened_at AS openedAt, launched_at AS launchedAt,
  closed_at AS closedAt, recalled`;

export const INSPECTION_COLUMNS = `result_id, drone, order_id, time, received_at, mmsi, name, imo, ship_type, lat, lon,
  outcome, so2_ppb, co2_ppm, sulphur_percent, limit_percent, uncertainty_percent, verdict, simulated, doubt, cause,
  nox_ppb_per_ppm, call_sign, length_m, beam_m, destination, eta,
  EXISTS (SELECT 1 FROM evidence WHERE inspection_id = inspections.id)`;

/** SQLite has no booleans. */
export function withSimulated<Item extends Pick<Inspection, "simulated">>(row: unknown): Item {
  const item = row as Item;
  return { ...item, simulated: Boolean(item.simulated) };
}

/** From a raw row of `INSPECTION_COLUMNS`. The driver takes several times as long to make so wide an object itself. */
export function inspectionIn(row: unknown): Inspection {
  const cells = row as unknown[];
  let at = 0;
  const next = <Value>(): Value => cells[at++] as Value;
  return {
    resultId: next(),
    drone: next(),
    orderId: next(),
    time: next(),
    receivedAt: next(),
    mmsi: next(),
    name: next(),
    imo: next(),
    shipType: next(),
    lat: next(),
    lon: next(),
    outcome: next(),
    so2Ppb: next(),
    co2Ppm: next(),
    sulphurPercent: next(),
    limitPercent: next(),
    uncertaintyPercent: next(),
    verdict: next(),
    simulated: Boolean(next()),
    doubt: next(),
    cause: next(),
    noxPpbPerPpm: next(),
    callSign: next(),
    lengthM: next(),
    beamM: next(),
    destination: next(),
    eta: next(),
    hasEvidence: Boolean(next()),
  };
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
