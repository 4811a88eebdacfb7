import { deflateSync } from "node:zlib";
import { isoTime } from "../../foundation/common/time.js";
import { MEMORY_PASSAGES, type StationRecord } from "../../station/contract/records.js";
import type { Database } from "./database.js";

/** Every statement can be repeated, since a commit that reported failure may be tried again. */
const SQL: Record<StationRecord["kind"] | "noWind", string> = {
  plan: "INSERT OR REPLACE INTO plans VALUES (:planId, :time, :policy, :sorties, :ships)",
  sortie: `INSERT INTO sorties VALUES (NULL, :orderId, :drone, :openedAt, :launchedAt, :closedAt, :recalled)
    ON CONFLICT DO UPDATE SET opened_at = :openedAt, launched_at = :launchedAt, closed_at = :closedAt,
    recalled = :recalled`,
  order: "INSERT INTO orders VALUES (NULL, :orderId, :revision, :drone, :planId, :payload) ON CONFLICT DO NOTHING",
  ack: `INSERT INTO acks SELECT :orderId, :revision, :accepted, :drone, :time, :reason
    WHERE EXISTS (SELECT 1 FROM orders WHERE order_id = :orderId AND revision = :revision) ON CONFLICT DO NOTHING`,
  inspection: `INSERT INTO inspections VALUES (NULL, :resultId, :drone, :orderId, :time, :receivedAt, :mmsi, :name,
    :imo, :shipType, :lat, :lon, :outcome, :so2Ppb, :co2Ppm, :sulphurPercent, :limitPercent, :uncertaintyPercent,
    :verdict, :simulated, :verdict IS 'suspect', :doubt, :cause, :noxPpbPerPpm) ON CONFLICT DO NOTHING`,
  alerted: `UPDATE inspections SET alert_owed = 0
    WHERE result_id = :resultId AND drone = :drone AND order_id = :orderId AND mmsi = :mmsi`,
  shared: `INSERT INTO shared_inspections VALUES (NULL, :time, :station, :mmsi, :verdict, :simulated)
    ON CONFLICT DO NOTHING`,
  passage: `INSERT INTO passages VALUES (NULL, :mmsi, :time, :shipType, :lengthM, :aisClass, :end, :points)
    ON CONFLICT DO NOTHING`,
  command: "INSERT INTO commands VALUES (NULL, :time, :origin, :command)",
  controls: "INSERT OR REPLACE INTO controls VALUES (1, :controls)",
  wind: "INSERT OR REPLACE INTO wind VALUES (1, :time, :speedMps, :fromDeg)",
  noWind: "DELETE FROM wind",
};

const EVIDENCE_SQL = `INSERT INTO evidence SELECT id, :payload FROM inspections
  WHERE result_id = :resultId AND drone = :drone AND order_id = :orderId AND mmsi = :mmsi ON CONFLICT DO NOTHING`;

const FORGET_PASSAGES_SQL = `DELETE FROM passages WHERE id <= (SELECT max(id) FROM passages) - ${MEMORY_PASSAGES}`;

function valuesOf(record: StationRecord): object {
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
      return { ...record.inspection, time: isoTime(Date.parse(time)), simulated: Number(simulated) };
    }
    case "alerted":
      return record.inspection;
    case "passage":
      return { ...record.passage, points: deflateSync(JSON.stringify(record.passage.points)) };
    case "command":
      return { ...record, command: JSON.stringify(record.command) };
    case "controls":
      return { controls: JSON.stringify(record.controls) };
    case "wind":
      return record.wind ?? {};
  }
}

/** A function that stores records in one transaction. */
export function recordWriter(database: Database): (records: readonly StationRecord[]) => void {
  const statements = Object.fromEntries(Object.entries(SQL).map(([kind, sql]) => [kind, database.prepare(sql)]));
  const addEvidence = database.prepare(EVIDENCE_SQL);
  const forgetPassages = database.prepare(FORGET_PASSAGES_SQL);
  return database.transaction((records: readonly StationRecord[]) => {
    for (const record of records) {
      const { changes } = statements[record.kind === "wind" && !record.wind ? "noWind" : record.kind].run(
        valuesOf(record),
      );
      if (record.kind === "passage") forgetPassages.run();
      if (record.kind === "inspection" && record.evidence && changes > 0)
        addEvidence.run({ ...record.inspection, payload: deflateSync(JSON.stringify(record.evidence)) });
    }
  }).immediate;
}
