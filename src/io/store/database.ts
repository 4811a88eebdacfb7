import { existsSync, readdirSync, readFileSync, realpathSync, statSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import Sqlite from "better-sqlite3";
import { InputError, messageOf } from "../../foundation/common/input-error.js";
import { freeBytesBeside, LOG_BYTES } from "./reserve.js";

export type Database = Sqlite.Database;

const MIGRATIONS_FOLDER = fileURLToPath(new URL("../../../migrations", import.meta.url));
/** "PLUM" in the file's header, which tells our databases from other programs'. */
export const APPLICATION_ID = 0x504c554d;

/** The SQL of each migration. The first takes an empty file to schema version 1. */
export function readMigrations(): string[] {
  return readdirSync(MIGRATIONS_FOLDER)
    .filter((name) => /^\d{3}_.*\.sql$/.test(name))
    .sort()
    .map((name) => readFileSync(join(MIGRATIONS_FOLDER, name), "utf8"));
}

/** The schema version, 0 for an empty file. Refuses a file that this release must not touch. */
export function schemaVersion(database: Database, latest: number): number {
  const isEmpty = database.prepare("SELECT 1 FROM sqlite_schema").get() === undefined;
  const version = database.pragma("user_version", { simple: true }) as number;
  if (version > latest) {
    throw new InputError(
      `${database.name} is from a newer release (schema version ${version}; this release knows up to ${latest}). ` +
        "Install that release again, or restore the backup that it made before it migrated.",
    );
  }
  if (!isEmpty && database.pragma("application_id", { simple: true }) !== APPLICATION_ID) {
    throw new InputError(`${database.name} is another program's database. Set database.path to a file of its own.`);
  }
  return isEmpty ? 0 : version;
}

/** Reads every page, and throws if one is damaged. */
export function checkIntegrity(database: Database): void {
  const verdict = String(database.pragma("quick_check(1)", { simple: true }));
  if (verdict !== "ok") throw new Sqlite.SqliteError(verdict.replace(/\s+/g, " "), "SQLITE_CORRUPT");
}

export function isDamage(error: unknown): boolean {
  return error instanceof InputError || /^SQLITE_(CORRUPT|NOTADB|IOERR_SHORT_READ)/.test(String(Object(error).code));
}

/** SQLite would take an emptied file for a new database, and delete the log beside it. It takes one byte for none. */
export function refuseEmptied(path: string): void {
  if (!existsSync(path) || statSync(path).size > 1) return;
  if (!["-lock", "-wal"].some((suffix) => existsSync(realpathSync(path) + suffix))) return;
  throw new InputError(
    `${path} is empty, though a station has used it, so its history is lost. ` +
      "Put a backup in its place, or remove the file to start with none. Move any -wal and -shm file aside first.",
  );
}

/** A failure to open `path`, with its cure. */
export function explained(error: unknown, path: string): Error {
  if (error instanceof InputError) return error;
  const code = String((error as { code?: unknown }).code);
  if (/^SQLITE_(CORRUPT|NOTADB)/.test(code)) {
    return new InputError(
      `${path} is corrupt or is not a database (${messageOf(error)}). It has been left as it is. ` +
        "Move it aside with its -wal and -shm files, then put a backup in its place or start with none.",
    );
  }
  const mayBeFull = /^SQLITE_(IOERR|CANTOPEN)/.test(code) && freeBytesBeside(path) < LOG_BYTES;
  if (mayBeFull || /^(SQLITE_FULL|ENOSPC|EDQUOT)/.test(code)) {
    return new Error(
      `cannot open the database ${path}: its disk is full. Free 10 MB, or its own size after an upgrade.`,
    );
  }
  if (/^(SQLITE_(CANTOPEN|READONLY|PERM)|EACCES|EROFS|ENOTDIR|EEXIST|EISDIR)/.test(code)) {
    return new InputError(`cannot open the database ${path} (${code}). Check database.path and its permissions.`);
  }
  return new Error(`cannot open the database ${path}: ${messageOf(error)}`);
}

/** Opens a database of any known version for reading. It works beside a running daemon. */
export function openReadOnly(path: string): { database: Database; version: number } {
  if (!existsSync(path)) {
    throw new InputError(`there is no database at ${path}. Check database.path; \`plumewatch run\` creates the file.`);
  }
  refuseEmptied(path);
  let database: Database | undefined;
  try {
    database = new Sqlite(path, { readonly: true });
    return { database, version: schemaVersion(database, readMigrations().length) };
  } catch (error) {
    database?.close();
    throw explained(error, path);
  }
}
