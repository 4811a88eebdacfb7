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
const TRACES_PER_STEP = 20;
const PAGES_PER_STEP = 256;
/** Free pages up to this many stay in the file for the next rows, which spares the card some writes. */
const SPARE_PAGES = 512;

interface Age {
  before: string;
  now: string;
}

const ANY_AGE: Age = { before: "9999", now: "9999" };

export function usedBytes(database: Database): number {
  return (pragma(database, "page_count") - pragma(database, "freelist_count")) * pragma(database, "page_size");
}

/** The times of the first and the last plan, in the order in which they were made. */
export function planSpan(database: Database): { firstMs: number; lastMs: number } | undefined {
  const [firstMs, lastMs] = ["ASC", "DESC"].map((order) =>
    Date.parse(String(database.prepare(`SELECT time FROM plans ORDER BY id ${order} LIMIT 1`).pluck().get())),
  );
  return Number.isNaN(firstMs) ? undefined : { firstMs, lastMs };
}

/**
 * Removes a little of what is past the limits, and says whether there may be more. It never removes an inspection,
 * an open sortie, or the newest plan and sortie, whose ids the station counts on from.
 */
export function pruneStep(database: Database, limits: RetentionLimits, nowMs: number): boolean {
  const [expired, forgotten, longer] = [limits.keepDays, MEMORY_DAYS, Math.max(limits.keepDays, MEMORY_DAYS)].map(
    (days): Age => ({ before: isoTime(nowMs - days * DAY_MS), now: isoTime(nowMs) }),
  );
  const byAge = (): boolean =>
    removeRows(database, "plans", expired) ||
    removeSorties(database, expired) ||
    removeRows(database, "commands", longer) ||
    removeRows(database, "shared_inspections", forgotten);
  const byBytes = (): boolean =>
    removeRows(database, "plans", ANY_AGE) ||
    removeSorties(database, ANY_AGE) ||
    removeRows(database, "shared_inspections", ANY_AGE) ||
    removeRows(database, "commands", ANY_AGE) ||
    removeEvidence(database);
  const step = (): boolean =>
    byAge() || (usedBytes(database) > limits.maxBytes && byBytes()) || shrink(database, limits);
  return database.transaction(step).immediate();
}

/**
 * The rows that are old enough to go, oldest first. One that was written after a row that stays is not old: it was
 * dated by a clock that ran behind.
 */
function oldRows(table: string, time: string): string {
  return `FROM ${table} WHERE ${time} < :before AND id < coalesce(
    (SELECT id FROM ${table} WHERE ${time} BETWEEN :before AND :now ORDER BY ${time} LIMIT 1),
    (SELECT max(id) FROM ${table})) ORDER BY id`;
}

function removeRows(database: Database, table: "plans" | "commands" | "shared_inspections", age: Age): boolean {
  const sql = `DELETE FROM ${table} WHERE id IN (SELECT id ${oldRows(table, "time")} LIMIT ${ROWS_PER_STEP})`;
  return database.prepare(sql).run(age).changes > 0;
}

function removeSorties(database: Database, age: Age): boolean {
  const sql = `SELECT order_id ${oldRows("sorties", "closed_at")} LIMIT ${SORTIES_PER_STEP}`;
  const orderIds = database.prepare(sql).pluck().all(age);
  for (const orderId of orderIds) {
    for (const table of ["acks", "orders", "sorties"]) {
      database.prepare(`DELETE FROM ${table} WHERE order_id = ?`).run(orderId);
    }
  }
  return orderIds.length > 0;
}

/** The last thing to go, oldest first. The trace that accuses a ship never does. */
function removeEvidence(database: Database): boolean {
  const sql = `DELETE FROM evidence WHERE inspection_id IN (SELECT id FROM evidence JOIN inspections ON id = inspection_id
    WHERE verdict IS NOT 'suspect' ORDER BY id LIMIT ${TRACES_PER_STEP})`;
  return database.prepare(sql).run().changes > 0;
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
