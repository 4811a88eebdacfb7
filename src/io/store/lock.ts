import Sqlite from "better-sqlite3";
import type { Database } from "./database.js";
import { createPrivate } from "./private-files.js";

/**
 * Keeps a second daemon off the database until the result is closed. The lock is the kernel's, so it ends with the
 * process however that ends, and it is on a file of its own, so readers and backups still get in.
 */
export function lockDatabase(realPath: string, waitMs = 1000): Database {
  createPrivate(`${realPath}-lock`);
  const lock = new Sqlite(`${realPath}-lock`, { timeout: waitMs });
  try {
    lock.pragma("journal_mode = MEMORY");
    return lock.exec("BEGIN EXCLUSIVE");
  } catch (error) {
    lock.close();
    if ((error as { code?: unknown }).code !== "SQLITE_BUSY") throw error;
    throw new Error("another plumewatch is already running on it. Stop that one, or set another database.path.");
  }
}
