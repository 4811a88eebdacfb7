import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import Sqlite from "better-sqlite3";
import { writeBackup } from "./backup.js";
import { APPLICATION_ID, checkIntegrity, type Database, schemaVersion } from "./database.js";

/** Checks the file and brings it to the latest schema. Returns the path of the backup, if it had to make one. */
export function migrate(database: Database, migrations: readonly string[]): string | null {
  const version = schemaVersion(database, migrations.length);
  checkIntegrity(database);
  // It only takes effect on an empty file, and must come before the journal mode.
  if (version === 0) database.pragma("auto_vacuum = INCREMENTAL");
  database.pragma("journal_mode = WAL");
  if (version === migrations.length) return null;

  const backup = version === 0 ? null : `${database.name}-v${version}.backup`;
  if (backup) writeBackup(database, backup);
  database.transaction(() => {
    for (const sql of migrations.slice(version)) database.exec(sql);
    database.pragma(`application_id = ${APPLICATION_ID}`);
    database.pragma(`user_version = ${migrations.length}`);
  })();
  return backup;
}

/** For reading an older release's file, such as a backup, without changing it. The copy goes when it is closed. */
export function migratedCopy(database: Database, missing: readonly string[]): Database {
  const folder = mkdtempSync(join(tmpdir(), "plumewatch-"));
  try {
    const path = join(folder, "copy.db");
    database.prepare("VACUUM INTO ?").run(path);
    const copy = new Sqlite(path);
    copy.pragma("journal_mode = MEMORY");
    copy.pragma("synchronous = OFF");
    for (const sql of missing) copy.exec(sql);
    return copy;
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
