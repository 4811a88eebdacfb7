import { closeSync, fdatasync, fstatSync, mkdirSync, openSync, realpathSync, writeSync } from "node:fs";
import { dirname } from "node:path";
import { promisify } from "node:util";
import Sqlite from "better-sqlite3";
import type { SharedInspection } from "../../foundation/protocol/messages.js";
import type { Inspection, SortieRecord, StationMemory, StationRecord } from "../../station/contract/records.js";
import { MEMORY_ALERTS, MEMORY_INSPECTIONS } from "../../station/contract/records.js";
import { syncPath } from "./backup.js";
import { type Database, explained, readMigrations } from "./database.js";
import { lockDatabase } from "./lock.js";
import { migrate } from "./migrate.js";
import { pruneStep, type RetentionLimits, usedBytes } from "./retention.js";
import { INSPECTION_COLUMNS, SORTIE_COLUMNS, withSimulated } from "./rows.js";
import { recordWriter } from "./writer.js";

/** Twice the size at which SQLite moves the log into the main file and starts it again. */
const LOG_BYTES = 8 * 2 ** 20;

/** The one writer of a database file. */
export class Store {
  /** The backup that was made before this start migrated the file. */
  readonly migrationBackup: string | null;
  private readonly database: Database;
  private readonly write: (records: readonly StationRecord[]) => void;
  private readonly walDescriptor: number;
  private readonly closers: (() => void)[] = [];

  /** Creates, locks, checks and migrates the file. */
  constructor(path: string, migrations: readonly string[] = readMigrations()) {
    try {
      mkdirSync(dirname(path), { recursive: true });
      // A station never waits long for another writer: it keeps its records and tries again.
      this.database = new Sqlite(path, { timeout: 20 });
      this.closers.push(() => this.database.close());
      const realPath = realpathSync(path);
      const lock = lockDatabase(realPath);
      this.closers.push(() => lock.close());
      this.database.pragma("cache_size = -2000");
      this.migrationBackup = migrate(this.database, migrations);
      // A commit then survives the process at once, and a power cut once `flush` has done the slow part.
      this.database.pragma("synchronous = NORMAL");
      this.database.pragma(`journal_size_limit = ${LOG_BYTES}`);
      this.write = recordWriter(this.database);
      // SQLite makes the log on the first read, and holds no lock on it that a second descriptor could disturb.
      this.usedBytes();
      this.walDescriptor = openSync(`${realPath}-wal`, "r+");
      this.closers.push(() => closeSync(this.walDescriptor));
      syncPath(dirname(realPath));
    } catch (error) {
      this.close();
      throw explained(error, path);
    }
  }

  /** Stores all of the records, or none and throws. */
  commit(records: readonly StationRecord[]): void {
    this.write(records);
  }

  /** Resolves once every commit so far would survive a power cut. The wait is off the event loop. */
  flush(): Promise<void> {
    return promisify(fdatasync)(this.walDescriptor);
  }

  memory(): StationMemory {
    const value = (sql: string, ...parameters: string[]): unknown =>
      this.database
        .prepare(sql)
        .pluck()
        .get(...parameters);
    const latest = (columns: string, rows: string, count = MEMORY_INSPECTIONS): unknown[] =>
      this.database.prepare(`SELECT ${columns} FROM ${rows} ORDER BY id DESC LIMIT ${count}`).all().reverse();
    const open = this.database.prepare(`SELECT ${SORTIE_COLUMNS} FROM sorties WHERE closed_at IS NULL ORDER BY id`);
    return {
      sortieCount: Number(value("SELECT max(id) FROM sorties")),
      planCount: Number(value("SELECT max(id) FROM plans")),
      controls: JSON.parse(String(value("SELECT controls FROM controls") ?? null)),
      openSorties: (open.all() as SortieRecord[]).flatMap((sortie) => {
        const payload = value("SELECT payload FROM orders WHERE order_id = ? ORDER BY revision DESC", sortie.orderId);
        return typeof payload === "string" ? [{ sortie, order: JSON.parse(payload) }] : [];
      }),
      inspections: latest(INSPECTION_COLUMNS, "inspections").map(withSimulated<Inspection>),
      shared: latest("station, mmsi, time, verdict, simulated", "shared_inspections").map(
        withSimulated<SharedInspection>,
      ),
      unalerted: latest(INSPECTION_COLUMNS, "inspections WHERE alert_owed", MEMORY_ALERTS).map(
        withSimulated<Inspection>,
      ),
    };
  }

  /** One short step of retention. Call it again while it returns true. */
  prune(limits: RetentionLimits, nowMs: number): boolean {
    return pruneStep(this.database, limits, nowMs);
  }

  /** Takes the log's space on the disk in advance, so that commits go on when something else fills the rest. */
  reserveLog(): void {
    // SQLite reads a log up to its last valid frame, and writes over what follows.
    const { size } = fstatSync(this.walDescriptor);
    if (size < LOG_BYTES) writeSync(this.walDescriptor, Buffer.alloc(LOG_BYTES - size), 0, LOG_BYTES - size, size);
  }

  /** Moves the log into the main file, so that the next commits reuse the log's space. Throws if there is no room. */
  checkpoint(): void {
    this.database.pragma("wal_checkpoint(PASSIVE)");
  }

  usedBytes(): number {
    return usedBytes(this.database);
  }

  close(): void {
    for (const close of this.closers.splice(0)) close();
  }
}
