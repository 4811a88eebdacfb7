import { InputError } from "../../foundation/common/input-error.js";
import type { Evidence } from "../../foundation/protocol/evidence.js";
import type { Order } from "../../foundation/protocol/messages.js";
import type { TimeRange } from "../../station/contract/history-types.js";
import type { Inspection, InspectionKey, PlanRecord, SortieRecord } from "../../station/contract/records.js";
import { type Database, openReadOnly, readMigrations } from "./database.js";
import { bounds, HistoryQueries } from "./history-queries.js";
import { migratedCopy } from "./migrate.js";
import { evidenceOf, INSPECTION_COLUMNS, inspectionIn, PLAN_COLUMNS, planOf, SORTIE_COLUMNS } from "./rows.js";

export type { TimeRange };

export interface StoredOrder {
  drone: string;
  planId: number | null;
  order: Order;
}

/** Reads a station's database, while the daemon runs or not. It never writes to it. */
export class Queries {
  private readonly database: Database;

  constructor(path: string, migrations: readonly string[] = readMigrations()) {
    const { database, version } = openReadOnly(path);
    if (version === migrations.length) {
      this.database = database;
      return;
    }
    try {
      if (version === 0) throw new InputError(`${path} is empty. Start \`plumewatch run\` on it once.`);
      this.database = migratedCopy(database, migrations.slice(version));
    } finally {
      database.close();
    }
  }

  get history(): HistoryQueries {
    return new HistoryQueries(this.database);
  }

  /** Oldest first, a row at a time. */
  *inspections(range: TimeRange = {}): Generator<Inspection> {
    const sql = `SELECT ${INSPECTION_COLUMNS} FROM inspections WHERE time >= ? AND time < ? ORDER BY time, id`;
    for (const row of this.database.prepare(sql).raw().iterate(bounds(range))) yield inspectionIn(row);
  }

  /** More than one if the id has been used for several visits. */
  inspectionsById(resultId: string, range: TimeRange = {}): Inspection[] {
    const sql = `SELECT ${INSPECTION_COLUMNS} FROM inspections WHERE result_id = ? AND time >= ? AND time < ? ORDER BY id`;
    return this.database.prepare(sql).raw().all(resultId, bounds(range)).map(inspectionIn);
  }

  evidence(inspection: InspectionKey): Evidence | undefined {
    return evidenceOf(this.database, inspection);
  }

  /** The latest `limit`, oldest first. */
  plans(range: TimeRange, limit: number): PlanRecord[] {
    const sql = `SELECT ${PLAN_COLUMNS} FROM plans WHERE time >= ? AND time < ? ORDER BY id DESC LIMIT ?`;
    return this.database.prepare(sql).all(bounds(range), limit).reverse().map(planOf);
  }

  plan(planId: number): PlanRecord | undefined {
    return this.database.prepare(`SELECT ${PLAN_COLUMNS} FROM plans WHERE id = ?`).all(planId).map(planOf)[0];
  }

  /** The latest `limit` by when they were opened, oldest first. */
  sorties(range: TimeRange, limit: number): SortieRecord[] {
    const sql = `SELECT ${SORTIE_COLUMNS} FROM sorties WHERE opened_at >= ? AND opened_at < ? ORDER BY id DESC LIMIT ?`;
    return this.database.prepare(sql).all(bounds(range), limit).reverse() as SortieRecord[];
  }

  sortie(orderId: string): SortieRecord | undefined {
    const sql = `SELECT ${SORTIE_COLUMNS} FROM sorties WHERE order_id = ?`;
    return this.database.prepare(sql).get(orderId) as SortieRecord | undefined;
  }

  /** Every revision of a sortie's order, lowest first. */
  orders(orderId: string): StoredOrder[] {
    const sql = "SELECT drone, plan_id AS planId, payload FROM orders WHERE order_id = ? ORDER BY revision";
    const rows = this.database.prepare(sql).all(orderId) as { drone: string; planId: number | null; payload: string }[];
    return rows.map(({ drone, planId, payload }) => ({ drone, planId, order: JSON.parse(payload) }));
  }

  close(): void {
    this.database.close();
  }
}
