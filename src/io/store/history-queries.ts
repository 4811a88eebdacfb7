import { isoTime } from "../../foundation/common/time.js";
import type {
  Cursor,
  HistoryFigures,
  InspectionFilter,
  InspectionPage,
  Tally,
  TimeRange,
} from "../../station/contract/history-types.js";
import {
  type Alarm,
  type Inspection,
  type InspectionKey,
  identityOf,
  type ShipRecord,
} from "../../station/contract/records.js";
import type { Database } from "./database.js";
import { ALARM_COLUMNS, INSPECTION_COLUMNS, inspectionIn, parsedOrNone, SHIP_JSON } from "./rows.js";

/** The range as stored times, which sort as text. */
export function bounds({ fromMs, toMs }: TimeRange): [string, string] {
  const text = (timeMs: number): string => isoTime(timeMs).replace(/^\+/, "~");
  return [fromMs === undefined ? "" : text(fromMs), toMs === undefined ? "~" : text(toMs)];
}

const SHIPS_LIKE = `SELECT DISTINCT mmsi FROM inspections INDEXED BY inspections_by_ship
  WHERE name LIKE :like ESCAPE '\\' OR call_sign LIKE :like ESCAPE '\\'`;
const SHIPS_NUMBERED = "OR mmsi = :number OR mmsi LIKE :digits OR imo LIKE :digits";

/** For a ship that was sampled before it had named itself. */
const NAMED_SINCE = `SELECT mmsi FROM ships WHERE json_valid(particulars) AND particulars ->> 'name' LIKE :like ESCAPE '\\'`;

const SAMPLED_BY_DAY = `SELECT substr(time, 1, 10) AS day, count(DISTINCT mmsi) AS ships,
    count(DISTINCT mmsi) FILTER (WHERE verdict = 'suspect') AS suspectShips,
    count(DISTINCT mmsi) FILTER (WHERE simulated) AS simulatedShips
  FROM inspections WHERE time >= :from AND time < :to AND verdict IS NOT NULL AND doubt IS NULL GROUP BY day`;

const FLOWN_BY_DAY = `SELECT day, sum(sorties) AS sorties, sum(flight_s) AS flightS FROM (
    SELECT day, sorties, flight_s FROM flown_days UNION ALL
    SELECT substr(launched_at, 1, 10), 1, max(0, unixepoch(closed_at) - unixepoch(launched_at)) FROM sorties
    WHERE launched_at IS NOT NULL AND closed_at IS NOT NULL)
  WHERE day >= substr(:from, 1, 10) AND day || 'T00:00:00.000Z' < :to GROUP BY day`;

const NO_TALLY: Tally = { ships: 0, suspectShips: 0, simulatedShips: 0, sorties: 0, flightS: 0 };

/** Searches the inspections. Each call is one short read, so none keeps the station from reusing its log. */
export class HistoryQueries {
  private readonly shipsFound = new Map<string, string>();

  constructor(private readonly database: Database) {}

  page(filter: InspectionFilter, order: "oldest" | "newest", after: Cursor | null, limit: number): InspectionPage {
    const { where, values } = this.selection(filter);
    const [beyond, direction] = order === "oldest" ? [">", "ASC"] : ["<", "DESC"];
    // The range is narrowed too, since SQLite starts at only one bound on each side.
    if (after && order === "oldest" && after[0] > String(values.from)) values.from = after[0];
    const sorting = `ORDER BY time ${direction}, id ${direction}`;
    const sql = `SELECT ${INSPECTION_COLUMNS}, id FROM inspections WHERE id IN (SELECT id FROM inspections
      WHERE ${where} ${after ? `AND (time, id) ${beyond} (:time, :id)` : ""} ${sorting} LIMIT ${limit + 1}) ${sorting}`;
    const rows = this.database
      .prepare(sql)
      .raw()
      .all({ ...values, time: after?.[0], id: after?.[1] }) as unknown[][];
    const inspections = rows.slice(0, limit).map(inspectionIn);
    const next: Cursor | null =
      rows.length > limit ? [inspections[limit - 1].time, rows[limit - 1].at(-1) as number] : null;
    return { inspections, next };
  }

  count(filter: InspectionFilter): number {
    const { where, values } = this.selection(filter);
    return this.database.prepare(`SELECT count(*) FROM inspections WHERE ${where}`).pluck().get(values) as number;
  }

  inspection(key: InspectionKey): Inspection | undefined {
    const sql = `SELECT ${INSPECTION_COLUMNS} FROM inspections
      WHERE result_id = :resultId AND drone = :drone AND order_id = :orderId AND mmsi = :mmsi`;
    return this.database.prepare(sql).raw().all(key).map(inspectionIn)[0];
  }

  alarmOf(key: InspectionKey): Alarm | undefined {
    const sql = `SELECT ${ALARM_COLUMNS} FROM alarms WHERE subject = ? AND kind = 'suspect'`;
    return this.database.prepare(sql).get(identityOf(key)) as Alarm | undefined;
  }

  /** Who approved the sortie's launch, for as long as the sortie is kept. It opens at the moment of that command. */
  approverOf({ orderId, drone }: InspectionKey): string | undefined {
    const sql = `SELECT origin FROM sorties JOIN commands ON time = opened_at WHERE order_id = ? AND drone = ?
      AND json_valid(command) AND command ->> 'name' = 'approve' AND command ->> 'drone' = drone`;
    return this.database.prepare(sql).pluck().get(orderId, drone) as string | undefined;
  }

  /** The latest that a ship has said of itself. */
  shipRecord(mmsi: number): ShipRecord | undefined {
    const sql = `SELECT ${SHIP_JSON} FROM ships WHERE mmsi = ? AND json_valid(particulars)`;
    return this.database
      .prepare(sql)
      .all(mmsi)
      .flatMap(parsedOrNone<ShipRecord>)[0];
  }

  figures(range: TimeRange): HistoryFigures {
    const [from, to] = bounds(range);
    const byDay = new Map<string, HistoryFigures["days"][number]>();
    for (const sql of [SAMPLED_BY_DAY, FLOWN_BY_DAY]) {
      for (const row of this.database.prepare(sql).all({ from, to }) as { day: string }[])
        byDay.set(row.day, { ...NO_TALLY, ...byDay.get(row.day), ...row });
    }
    const days = [...byDay.values()].sort((a, b) => a.day.localeCompare(b.day));
    const total = { ...NO_TALLY };
    for (const day of days) for (const name of Object.keys(total) as (keyof Tally)[]) total[name] += day[name];
    return { days, total };
  }

  /** Only fixed text goes into the SQL. What was asked for goes in as values. */
  private selection(filter: InspectionFilter): { where: string; values: Record<string, unknown> } {
    const { mmsi, ship, verdict } = filter;
    const [from, to] = bounds(filter);
    // The plus keeps SQLite from the verdicts' index, which narrows far less than one ship does.
    const column = mmsi === undefined ? "verdict" : "+verdict";
    const conditions = [
      "time >= :from AND time < :to",
      mmsi !== undefined && "mmsi = :mmsi",
      ship && "mmsi IN (SELECT value FROM json_each(:ships))",
      verdict && `${column} IS :verdict`,
    ];
    const values = {
      from,
      to,
      mmsi,
      verdict: verdict === "missed" ? null : verdict,
      ships: ship && this.shipsLike(ship),
    };
    return { where: conditions.filter(Boolean).join(" AND "), values };
  }

  /** Their MMSIs, as JSON. A page and its count share one look through the names. */
  private shipsLike(text: string): string {
    const digits = text.match(/^(?:IMO|MMSI)? ?(\d+)$/i)?.[1];
    const sql = `SELECT json_group_array(mmsi) FROM (${SHIPS_LIKE} ${digits ? SHIPS_NUMBERED : ""} UNION ${NAMED_SINCE})`;
    const values = { like: `%${text.replace(/[\\%_]/g, "\\$&")}%`, digits: `%${digits}%`, number: Number(digits) };
    const ships = this.shipsFound.get(text) ?? (this.database.prepare(sql).pluck().get(values) as string);
    this.shipsFound.set(text, ships);
    return ships;
  }
}
