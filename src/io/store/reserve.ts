import { existsSync, rmSync, statfsSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { privateMode } from "./private-files.js";

/** Twice the size at which SQLite moves the log into the main file and starts it again. */
export const LOG_BYTES = 8 * 2 ** 20;
/** For SQLite's index of the log, and the small files beside the database. */
export const SPARE_BYTES = 256 * 2 ** 10;

/**
 * A running station holds room on the disk in its log, and SQLite removes that on a clean stop. This file holds the
 * room until the next start, or as much of it as there is.
 */
export function keepReserve(realPath: string): void {
  try {
    writeFileSync(`${realPath}-reserve`, Buffer.alloc(LOG_BYTES + SPARE_BYTES), { mode: privateMode() });
  } catch {
    // What was written before the disk was full still counts.
  }
}

/** True if there was one. */
export function releaseReserve(realPath: string): boolean {
  const hadReserve = existsSync(`${realPath}-reserve`);
  rmSync(`${realPath}-reserve`, { force: true });
  return hadReserve;
}

/** On the disk that holds `path`. Infinity if the system won't say. */
export function freeBytesBeside(path: string): number {
  try {
    const { bavail, bsize } = statfsSync(dirname(path));
    return bavail * bsize;
  } catch {
    return Number.POSITIVE_INFINITY;
  }
}
