import { closeSync, fsyncSync, openSync, renameSync, rmSync } from "node:fs";
import { dirname } from "node:path";
import type { Database } from "./database.js";
import { createPrivate } from "./private-files.js";

export function syncPath(path: string): void {
  const descriptor = openSync(path, "r");
  try {
    fsyncSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

/** Copies the database as of one moment. `target` appears whole or not at all. */
export function writeBackup(database: Database, target: string): void {
  const partial = `${target}.partial`;
  rmSync(partial, { force: true });
  try {
    createPrivate(partial);
    database.prepare("VACUUM INTO ?").run(partial);
    syncPath(partial);
    renameSync(partial, target);
    syncPath(dirname(target));
  } finally {
    rmSync(partial, { force: true });
  }
}
