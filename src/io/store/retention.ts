import { DAY_MS, isoTime } from "../../foundation/common/time.js";
import { MEMORY_DAYS } from "../../station/contract/records.js";
import type { Database } from "./database.js";

export interface RetentionLimits {
  keepDays: number;
  maxBytes: number;
}

/** One step removes this much at most, so that it never holds up the event loop. */
const ROWS_PER_STEP = 200;
const SORTIES_PER_STEP = 4;
const PAGES_PER_STEP = 256;
/** Free pages up to this many stay in the file for the next rows, which spares the card some writes. */
const SPARE_PAGES = 512;
const END_OF_TIME = "9999";

export function usedBytes(database: Database): number {
  return (pragma(database, "page_count") - pragma(database, "freelist_count")) * pragma(database, "page_size");
}

/**
 * Removes a little of what is past the limits, and says whether there may be more. It never removes an inspection,
 * an open sortie, or the newest plan and sortie, whose ids the station counts on from.
 */
export function pruneStep(database: Database, limits: RetentionLimits, nowMs: number): boolean {
  const expired = isoTime(nowMs - limits.keepDays * DAY_MS);
  const forgotten = isoTime(nowMs - MEMORY_DAYS * DAY_MS);
  const byAge = (): boolean =>
    removeRows(database, "plans", expired) ||
    removeSorties(database, expired) ||
    removeRows(database, "commands", isoTime(nowMs - Math.max(limits.keepDays, MEMORY_DAYS) * DAY_MS)) ||
    removeRows(database, "shared_inspections", forgotten);
  const byBytes = (): boolean =>
    removeRows(database, "plans", END_OF_TIME) ||
    removeSorties(database, END_OF_TIME) ||
    removeRows(database, "shared_inspections", END_OF_TIME) ||
    removeRows(database, "commands", END_OF_TIME);
  const step = (): boolean =>
    byAge() || (usedBytes(database) > limits.maxBytes && byBytes()) || shrink(database, limits);
  return database.transaction(step).immediate();
}

function removeRows(database: Database, table: "plans" | "commands" | "shared_inspections", before: string): boolean {
  const sql = `DELETE FROM ${table} WHERE id IN (SELECT id FROM ${table}
    WHERE time < ? AND id < (SELECT max(id) FROM ${table}) ORDER BY time LIMIT ${ROWS_PER_STEP})`;
  return database.prepare(sql).run(before).changes > 0;
}

function removeSorties(database: Database, before: string): boolean {
  const sql = `SELECT order_id FROM sorties WHERE closed_at < ? AND id < (SELECT max(id) FROM sorties)
    ORDER BY id LIMIT ${SORTIES_PER_STEP}`;
  const orderIds = database.prepare(sql).pluck().all(before);
  for (const orderId of orderIds) {
    for (const table of ["acks", "orders", "sorties"]) {
      database.prepare(`DELETE FROM ${table} WHERE order_id = ?`).run(orderId);
    }
  }
  return orderIds.length > 0;
}

/** Hands free pages back to the file system. */
function shrink(database: Database, limits: RetentionLimits): boolean {
  const pages = pragma(database, "page_count");
  const spare = pages * pragma(database, "page_size") > limits.maxBytes ? 0 : SPARE_PAGES;
  if (pragma(database, "freelist_count") <= spare) return false;
  database.exec(`PRAGMA incremental_vacuum(${PAGES_PER_STEP})`);
  return pragma(database, "page_count") < pages;
}

function pragma(database: Database, name: string): number {
  return database.pragma(name, { simple: true }) as number;
}
