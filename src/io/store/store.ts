import { existsSync, lstatSync, mkdirSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { messageOf } from "../../foundation/common/input-error.js";
import { isoTime } from "../../foundation/common/time.js";
import type { Evidence } from "../../foundation/protocol/evidence.js";
import type { SharedInspection } from "../../foundation/protocol/messages.js";
import type {
  Alarm,
  InspectionKey,
  Notice,
  ShipRecord,
  SortieRecord,
  StationMemory,
  WindRecord,
} from "../../station/contract/records.js";
import {
  MEMORY_ALARMS,
  MEMORY_ALERTS,
  MEMORY_INSPECTIONS,
  MEMORY_NOTICES,
  MEMORY_PASSAGES,
  MEMORY_SHIPS,
  MEMORY_SORTIES,
} from "../../station/contract/records.js";
import type { Post } from "../webhooks/posts.js";
import { AgingClock } from "./aging-clock.js";
import { writeBackup } from "./backup.js";
import { Connection } from "./connection.js";
import { type Database, readMigrations } from "./database.js";
import { privateMode } from "./private-files.js";
import { planSpan, pruneStep, type RetentionLimits, usedBytes } from "./retention.js";
import {
  ALARM_COLUMNS,
  evidenceOf,
  INSPECTION_COLUMNS,
  inspectionIn,
  PASSAGE_COLUMNS,
  parsedOrNone,
  passageOf,
  SHIP_JSON,
  SORTIE_COLUMNS,
  withSimulated,
} from "./rows.js";
import type { StoredRecord } from "./writer.js";

/** Copying a large database takes seconds, so a copy that fails is not tried again at once. */
const RESCUE_PAUSE_MS = 10_000;

/** The one writer of a database file. It goes on only while a commit would be there for the next start. */
export class Store {
  /** The backup that was made before this start migrated the file. */
  readonly migrationBackup: string | null;
  private readonly notices: string[] = [];
  private connection: Connection | undefined;
  private readonly agingClock: AgingClock;
  /** Why nothing can be stored, and when that may change. */
  private fault: { error: Error; untilMs: number } | undefined;

  /** Creates, locks, checks and migrates the file. */
  constructor(
    private readonly path: string,
    private readonly migrations: readonly string[] = readMigrations(),
  ) {
    const lost = lostAtStart(path);
    if (lost) this.notices.push(`The database ${path} ${lost}, so the station starts with no history.`);
    this.connection = new Connection(path, migrations);
    this.migrationBackup = this.connection.migrationBackup;
    this.agingClock = new AgingClock(`${this.connection.realPath}-clock`);
  }

  /** Stores all of the records, or none and throws. */
  commit(records: readonly StoredRecord[]): void {
    this.writing((connection) => connection.write(records));
  }

  /** Resolves once every commit so far would survive a power cut. The wait is off the event loop. */
  async flush(): Promise<void> {
    await this.connection?.flush();
  }

  /** Writes the files again if they were deleted. Throws if a commit would not reach the disk. */
  verify(): void {
    this.verified();
  }

  /** What has befallen the files since the last call, in sentences for the operator. */
  takeNotices(): string[] {
    return this.notices.splice(0);
  }

  memory(): StationMemory {
    const value = (sql: string, ...parameters: string[]): unknown =>
      this.database
        .prepare(sql)
        .pluck()
        .get(...parameters);
    const latest = (columns: string, rows: string, count = MEMORY_INSPECTIONS): unknown[] =>
      this.database
        .prepare(`SELECT ${columns} FROM ${rows} ORDER BY rowid DESC LIMIT ${count}`)
        .raw(columns === INSPECTION_COLUMNS)
        .all()
        .reverse();
    const open = this.database.prepare(`SELECT ${SORTIE_COLUMNS} FROM sorties WHERE closed_at IS NULL ORDER BY id`);
    return {
      sortieCount: Number(value("SELECT max(id) FROM sorties")),
      planCount: Number(value("SELECT max(id) FROM plans")),
      controls: JSON.parse(String(value("SELECT controls FROM controls") ?? null)),
      wind: (latest("time, speed_mps AS speedMps, from_deg AS fromDeg", "wind")[0] as WindRecord | undefined) ?? null,
      sorties: latest(SORTIE_COLUMNS, "sorties", MEMORY_SORTIES) as SortieRecord[],
      openSorties: (open.all() as SortieRecord[]).flatMap((sortie) => {
        const payload = value("SELECT payload FROM orders WHERE order_id = ? ORDER BY revision DESC", sortie.orderId);
        return typeof payload === "string" ? [{ sortie, order: JSON.parse(payload) }] : [];
      }),
      inspections: latest(INSPECTION_COLUMNS, "inspections").map(inspectionIn),
      shared: latest("station, mmsi, time, verdict, simulated", "shared_inspections").map(
        withSimulated<SharedInspection>,
      ),
      unalerted: latest(INSPECTION_COLUMNS, "inspections WHERE alert_owed", MEMORY_ALERTS).map(inspectionIn),
      passages: latest(PASSAGE_COLUMNS, "passages", MEMORY_PASSAGES).flatMap(passageOf),
      alarms: latest(
        ALARM_COLUMNS,
        "alarms WHERE ended_at IS NULL OR acknowledged_at IS NULL",
        MEMORY_ALARMS,
      ) as Alarm[],
      notices: latest("notice AS json", "notices", MEMORY_NOTICES).flatMap(parsedOrNone<Notice>),
      ships: latest(SHIP_JSON, "ships WHERE json_valid(particulars)", MEMORY_SHIPS).flatMap(parsedOrNone<ShipRecord>),
    };
  }

  /** Oldest first. */
  owedPosts(): Post[] {
    return this.database
      .prepare("SELECT hook, post_id AS id, kind, body FROM owed_posts ORDER BY rowid")
      .all() as Post[];
  }

  evidence(key: InspectionKey): Evidence | undefined {
    return evidenceOf(this.database, key);
  }

  /** The time by which to prune: the wall clock's, as far as that can be trusted. */
  agingTimeMs(wallMs: number): number {
    return this.agingClock.read(wallMs, planSpan(this.database));
  }

  /** One short step of retention. Call it again while it returns true. */
  prune(limits: RetentionLimits, nowMs: number): boolean {
    return this.writing(({ database }) => pruneStep(database, limits, nowMs));
  }

  /** Takes the log's space on the disk in advance, so that commits go on when something else fills the rest. */
  reserveLog(): void {
    this.writing((connection) => connection.reserveLog());
  }

  /** Moves the log into the main file, so that the next commits reuse the log's space. Throws if there is no room. */
  checkpoint(): void {
    this.writing(({ database }) => database.pragma("wal_checkpoint(PASSIVE)"));
  }

  usedBytes(): number {
    return usedBytes(this.database);
  }

  close(): void {
    const { connection } = this;
    if (!connection) return;
    this.fault = undefined;
    try {
      this.verified().close(true);
    } catch (error) {
      if (this.connection !== connection) throw error;
      // No copy could be made, so the log is all that is left of the latest writes.
      writeFileSync(`${rescuePath(this.homeOf(connection))}-wal`, connection.logBytes(), { mode: privateMode() });
      connection.abandon();
      throw error;
    } finally {
      this.connection?.close(false);
      this.connection = undefined;
      this.fault = { error: new Error("the database is closed"), untilMs: Number.POSITIVE_INFINITY };
    }
  }

  private get database(): Database {
    return this.verified().database;
  }

  private writing<Result>(work: (connection: Connection) => Result): Result {
    const connection = this.verified();
    return connection.writing(() => work(connection));
  }

  private verified(): Connection {
    if (this.fault && performance.now() < this.fault.untilMs) throw this.fault.error;
    this.connection ??= new Connection(this.path, this.migrations);
    const condition = this.connection.condition();
    if (condition === "edited") this.notices.push(`Another program has written to ${this.path}. It is still sound.`);
    if (condition === "sound" || condition === "edited") return this.connection;
    this.rescue(this.connection, condition);
    return this.verified();
  }

  /** Files that have lost their names can still be read, so their rows are copied before they are let go. */
  private rescue(connection: Connection, condition: "gone" | "replaced"): void {
    const what = condition === "gone" ? "deleted or emptied" : "replaced or overwritten";
    const happened = `${this.path} or its log was ${what} while the station ran`;
    const home = this.homeOf(connection);
    const copy = rescuePath(home);
    try {
      mkdirSync(dirname(copy), { recursive: true });
      writeBackup(connection.database, copy);
    } catch (failure) {
      const error = new Error(`${happened}, and what it held cannot be copied (${messageOf(failure)})`);
      this.fault = { error, untilMs: performance.now() + RESCUE_PAUSE_MS };
      return;
    }
    connection.abandon();
    this.connection = undefined;
    if (condition === "replaced") {
      const error = new Error(`${happened}. What it held is now in ${copy}. Keep the one that you want, and restart`);
      this.fault = { error, untilMs: Number.POSITIVE_INFINITY };
      return;
    }
    for (const suffix of ["-wal", "-shm"]) rmSync(home + suffix, { force: true });
    renameSync(copy, home);
    this.notices.push(`The database ${happened}. It has been written again, with nothing lost.`);
  }

  /** Where the file belongs: at the end of the link, if the path still is one. */
  private homeOf({ realPath }: Connection): string {
    return lstatSync(this.path, { throwIfNoEntry: false })?.isSymbolicLink() ? realPath : this.path;
  }
}

function rescuePath(home: string): string {
  return `${home}-rescued-${isoTime(Date.now()).replace(/[-:.]/g, "")}`;
}

/** How a file that should hold history fails to. A first start has neither the file nor its lock. */
function lostAtStart(path: string): string | undefined {
  if (!existsSync(path)) return existsSync(`${path}-lock`) ? "is missing" : undefined;
  return statSync(path).size === 0 ? "is an empty file" : undefined;
}
