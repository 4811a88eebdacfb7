import * as fs from "node:fs";
import { dirname } from "node:path";
import { promisify } from "node:util";
import Sqlite from "better-sqlite3";
import { syncPath } from "./backup.js";
import { checkIntegrity, type Database, explained, isDamage, openReadOnly, refuseEmptied } from "./database.js";
import { FileWatch } from "./file-watch.js";
import { lockDatabase } from "./lock.js";
import { migrate } from "./migrate.js";
import { closeToOthers, createPrivate } from "./private-files.js";
import { freeBytesBeside, keepReserve, LOG_BYTES, releaseReserve, SPARE_BYTES } from "./reserve.js";
import { usedBytes } from "./retention.js";
import { recordWriter, type StoredRecord } from "./writer.js";

/** A database that is open for writing, with its lock and its log. */
export class Connection {
  readonly database: Database;
  readonly realPath: string;
  readonly migrationBackup: string | null;
  readonly write: (records: readonly StoredRecord[]) => void;
  private readonly watch: FileWatch;
  private readonly walDescriptor: number;
  private readonly closers: (() => void)[] = [];
  private lock: Database | undefined;
  private flushed: Promise<unknown> = Promise.resolve();

  /** Creates, locks, checks and migrates the file. */
  constructor(
    private readonly path: string,
    migrations: readonly string[],
  ) {
    let isNew = false;
    try {
      fs.mkdirSync(dirname(path), { recursive: true });
      refuseEmptied(path);
      isNew = createPrivate(path);
      // A station never waits long for another writer: it keeps its records and tries again.
      this.database = new Sqlite(path, { timeout: 20 });
      this.closers.push(() => this.database.close());
      const realPath = fs.realpathSync(path);
      this.realPath = realPath;
      this.lock = lockDatabase(realPath);
      const hadReserve = releaseReserve(realPath);
      for (const suffix of ["", "-wal", "-shm", "-lock"]) closeToOthers(realPath + suffix);
      this.database.pragma("cache_size = -2000");
      this.migrationBackup = migrate(this.database, migrations);
      // A commit then survives the process at once, and a power cut once `flush` has done the slow part.
      this.database.pragma("synchronous = NORMAL");
      this.database.pragma(`journal_size_limit = ${LOG_BYTES}`);
      this.write = recordWriter(this.database);
      // SQLite makes the log on the first read, and holds no lock on it that a second descriptor could disturb.
      usedBytes(this.database);
      this.walDescriptor = fs.openSync(`${realPath}-wal`, "r+");
      this.closers.push(() => void this.flushed.then(() => fs.closeSync(this.walDescriptor)));
      syncPath(dirname(realPath));
      if (hadReserve) this.reclaimReserve();
      this.watch = new FileWatch(path, realPath);
    } catch (error) {
      const failure = explained(error, path);
      this.close(!isNew);
      // An empty file would pass for a database that has been emptied.
      if (isNew && fs.statSync(path, { throwIfNoEntry: false })?.size === 0) fs.rmSync(path);
      throw failure;
    }
  }

  /** Runs one of the station's own writes, so that it is not taken for another program's. */
  writing<Result>(work: () => Result): Result {
    try {
      return work();
    } finally {
      this.watch.accept();
    }
  }

  flush(): Promise<void> {
    const flushing = promisify(fs.fdatasync)(this.walDescriptor);
    this.flushed = Promise.allSettled([this.flushed, flushing]).then(() => {});
    return flushing;
  }

  /** Takes the log's space on the disk in advance, or as much of it as there is. */
  reserveLog(): void {
    // SQLite reads a log up to its last valid frame, and writes over what follows.
    const { size } = fs.fstatSync(this.walDescriptor);
    const bytes = Math.min(LOG_BYTES - size, freeBytesBeside(this.realPath) - SPARE_BYTES / 2);
    if (bytes > 0) fs.writeSync(this.walDescriptor, Buffer.alloc(bytes), 0, bytes, size);
  }

  /**
   * Whether a commit would be there for whoever opens the path next, as it still is when another program has
   * `edited` it. If not, the files are `gone` and can be written again, or another file has `replaced` them.
   * Throws if a second station has taken the lock.
   */
  condition(): "sound" | "edited" | "gone" | "replaced" {
    const { watch } = this;
    if (!watch.isInPlace("lock")) this.lockAgain();
    if (watch.isVacant()) return "gone";
    if (!watch.isInPlace("main")) return "replaced";
    const wasWritten = watch.wasMainWritten();
    const isLogInPlace = watch.isInPlace("wal") && watch.isInPlace("shm");
    if (isLogInPlace && !wasWritten && !watch.wasLogCut()) return "sound";
    if (!isLogInPlace || !this.readsAfresh()) return wasWritten ? "replaced" : "gone";
    // What is cached may be of the file as it was.
    this.database.pragma("shrink_memory");
    watch.accept();
    return "edited";
  }

  /** Closes without writing to whatever now has the database's name, and leaves no log for that to be mixed with. */
  abandon(): void {
    fs.ftruncateSync(this.walDescriptor);
    for (const part of ["wal", "shm"] as const) {
      if (this.watch.isInPlace(part)) fs.rmSync(`${this.realPath}-${part}`);
    }
    this.close(false);
  }

  /** The log as it stands, for when nothing better can be saved. */
  logBytes(): Buffer {
    const bytes = Buffer.alloc(fs.fstatSync(this.walDescriptor).size);
    return bytes.subarray(0, fs.readSync(this.walDescriptor, bytes, 0, bytes.length, 0));
  }

  close(withReserve: boolean): void {
    for (const close of this.closers.splice(0)) close();
    if (this.lock && withReserve) keepReserve(this.realPath);
    this.lock?.close();
    this.lock = undefined;
  }

  /** At once, before whatever filled the disk takes this room too. */
  private reclaimReserve(): void {
    try {
      this.reserveLog();
    } catch {
      // The station tries again as it runs, and reports it then.
    }
  }

  private lockAgain(): void {
    fs.mkdirSync(dirname(this.realPath), { recursive: true });
    const lock = lockDatabase(this.realPath, 0);
    this.lock?.close();
    this.lock = lock;
    this.watch.acceptNewLock();
  }

  /** A write by another program may have been a proper one, such as a checkpoint by `sqlite3`. */
  private readsAfresh(): boolean {
    let reader: Database | undefined;
    try {
      reader = openReadOnly(this.path).database;
      checkIntegrity(reader);
      return true;
    } catch (error) {
      if (isDamage(error)) return false;
      throw error;
    } finally {
      reader?.close();
    }
  }
}
