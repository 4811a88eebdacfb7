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
