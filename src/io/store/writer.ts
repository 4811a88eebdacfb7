import { deflateSync } from "node:zlib";
import { isoTime } from "../../foundation/common/time.js";
import { MEMORY_NOTICES, MEMORY_PASSAGES, MEMORY_SHIPS, type StationRecord } from "../../station/contract/records.js";
import type { PostRecord } from "../webhooks/posts.js";
import type { Database } from "./database.js";

export type StoredRecord = StationRecord | PostRecord;

/** Every statement can be repeated, since a commit that reported failure may be tried again. */
const SQL: Record<StoredRecord["kind"] | "noWind", string> = {
  plan: "INSERT OR REPLACE INTO plans VALUES (:planId, :time, :policy, :sorties, :ships)",
  sortie: `INSERT INTO sorties VALUES (NULL, :orderId, :drone, :openedAt, :launchedAt, :closedAt, :recalled)
    ON CONFLICT DO UPDATE SET opened_at = :openedAt, launched_at = :launchedAt, closed_at = :closedAt,
    recalled = :recalled`,
  order: "INSERT INTO orders VALUES (NULL, :orderId, :revision, :drone, :planId, :payload) ON CONFLICT DO NOTHING",
  ack: `INSERT INTO acks SELECT :orderId, :revision, :accepted, :drone, :time, :reason
    WHERE EXISTS (SELECT 1 FROM orders WHERE order_id = :orderId AND revision = :revision) ON CONFLICT DO NOTHING`,
  inspection: `INSERT INTO inspections VALUES (NULL, :resultId, :drone, :orderId, :time, :receivedAt, :mmsi, :name,
    :imo, :shipType, :lat, :lon, :outcome, :so2Ppb, :co2Ppm, :sulphurPercent, :limitPercent, :uncertaintyPercent,
    :verdict, :simulated, :verdict IS 'suspect', :doubt, :cause, :noxPpbPerPpm, :callSign, :lengthM, :beamM,
    :destination, :eta) ON CONFLICT DO NOTHING`,
  alerted: `UPDATE inspections SET alert_owed = 0
    WHERE result_id = :resultId AND drone = :drone AND order_id = :orderId AND mmsi = :mmsi`,
  shared: `INSERT INTO shared_inspections VALUES (NULL, :time, :station, :mmsi, :verdict, :simulated)
    ON CONFLICT DO NOTHING`,
  passage: `INSERT INTO passages VALUES (NULL, :mmsi, :time, :shipType, :lengthM, :aisClass, :end, :points)
    ON CONFLICT DO NOTHING`,
  alarm: `INSERT INTO alarms VALUES (NULL, :id, :kind, :subject, :time, :message, :endedAt, :acknowledgedAt,
    :acknowledgedBy) ON CONFLICT DO UPDATE SET ended_at = :endedAt, acknowledged_at = :acknowledgedAt,
    acknowledged_by = :acknowledgedBy`,
  "post-owed": "INSERT INTO owed_posts VALUES (NULL, :hook, :id, :kind, :body) ON CONFLICT DO NOTHING",
  "post-settled": "DELETE FROM owed_posts WHERE hook = :hook AND post_id = :id",
  notice: "INSERT INTO notices VALUES (NULL, :notice) ON CONFLICT DO NOTHING",
  ship: "INSERT OR REPLACE INTO ships VALUES (NULL, :mmsi, :time, :particulars)",
  command: "INSERT INTO commands VALUES (NULL, :time, :origin, :command)",
  controls: "INSERT OR REPLACE INTO controls VALUES (1, :controls)",
  wind: "INSERT OR REPLACE INTO wind VALUES (1, :time, :speedMps, :fromDeg)",
  noWind: "DELETE FROM wind",
};

const EVIDENCE_SQL = `INSERT INTO evidence SELECT id, :payload FROM inspections
  WHERE result_id = :resultId AND drone = :drone AND order_id = :orderId AND mmsi = :mmsi ON CONFLICT DO NOTHING`;

const KEPT_ALARMS = 10_000;

const olderThan = (table: string, rows: number): string =>
  `DELETE FROM ${table} WHERE id <= (SELECT max(id) FROM ${table}) - ${rows}`;

/** What keeps a table to its size after records of that kind. */
const FORGET_SQL: Partial<Record<StoredRecord["kind"], string>> = {
  passage: olderThan("passages", MEMORY_PASSAGES),
  notice: olderThan("notices", MEMORY_NOTICES),
  // Who acknowledged a suspect is kept as long as its inspection.
  alarm: `${olderThan("alarms", KEPT_ALARMS)} AND kind != 'suspect'`,
  ship: `DELETE FROM ships WHERE id <= (SELECT id FROM ships ORDER BY id DESC LIMIT 1 OFFSET ${MEMORY_SHIPS})`,
};

const NO_FACTS = { callSign: null, lengthM: null, beamM: null, destination: null, eta: null };

function valuesOf(record: StoredRecord): object {
  switch (record.kind) {
    case "plan": {
      const { plan } = record;
      return { ...plan, sorties: JSON.stringify(plan.sorties), ships: deflateSync(JSON.stringify(plan.ships)) };
    }
    case "sortie":
      return record.sortie;
    case "order":
      return { ...record, ...record.order, payload: JSON.stringify(record.order) };
    case "ack":
      return { ...record, ...record.ack, accepted: Number(record.ack.accepted), reason: record.ack.reason ?? null };
    case "inspection":
    case "shared": {
      // These times come from others, who may write them with an offset.
      const { time, simulated } = record.inspection;
      return { ...NO_FACTS, ...record.inspection, time: isoTime(Date.parse(time)), simulated: Number(simulated) };
    }
    case "alerted":
      return record.inspection;
    case "passage":
      return { ...record.passage, points: deflateSync(JSON.stringify(record.passage.points)) };
    case "alarm":
      return record.alarm;
    case "post-owed":
    case "post-settled":
      return record.post;
    case "notice":
      return { notice: JSON.stringify(record.notice) };
    case "ship":
      return { ...record.ship, particulars: JSON.stringify(record.ship.particulars) };
    case "command":
      return { ...record, command: JSON.stringify(record.command) };
    case "controls":
      return { controls: JSON.stringify(record.controls) };
    case "wind":
      return record.wind ?? {};
  }
}

/** A function that stores records in one transaction. */
export function recordWriter(database: Database): (records: readonly StoredRecord[]) => void {
  const statements = Object.fromEntries(Object.entries(SQL).map(([kind, sql]) => [kind, database.prepare(sql)]));
  const addEvidence = database.prepare(EVIDENCE_SQL);
  const forgetting = Object.entries(FORGET_SQL).map(([kind, sql]) => ({ kind, statement: database.prepare(sql) }));
  return database.transaction((records: readonly StoredRecord[]) => {
    for (const record of records) {
      const { changes } = statements[record.kind === "wind" && !record.wind ? "noWind" : record.kind].run(
        valuesOf(record),
      );
      if (record.kind === "inspection" && record.evidence && changes > 0)
        addEvidence.run({ ...record.inspection, payload: deflateSync(JSON.stringify(record.evidence)) });
    }
    for (const { kind, statement } of forgetting) if (records.some((record) => record.kind === kind)) statement.run();
  }).immediate;
}
