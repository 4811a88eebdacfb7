import { copyFileSync, readFileSync, statSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import Sqlite from "better-sqlite3";
import { describe, expect, onTestFinished, test } from "vitest";
import { InputError } from "../../../src/foundation/common/input-error.js";
import { DAY_MS } from "../../../src/foundation/common/time.js";
import { readMigrations } from "../../../src/io/store/database.js";
import { Queries } from "../../../src/io/store/queries.js";
import { Store } from "../../../src/io/store/store.js";
import { ROOT, scratchFolder } from "../../support/programs.js";
import {
  ack,
  CONTROLS,
  inspection,
  ONE_OF_EACH,
  onDay,
  order,
  plan,
  SHARED,
  START_MS,
  SUSPECTS,
  sortie,
} from "./records.js";

const newPath = () => join(scratchFolder(), "station.db");

function closing(thing) {
  onTestFinished(() => thing.close());
  return thing;
}

const column = (path, sql) => closing(new Sqlite(path)).prepare(sql).pluck().all();

function filled(records = ONE_OF_EACH) {
  const path = newPath();
  const store = new Store(path);
  store.commit(records);
  store.close();
  return path;
}

const MEMORY_OF_EACH = {
  sortieCount: 2,
  planCount: 7,
  controls: CONTROLS,
  wind: null,
  sorties: [sortie("s1", 0, true).sortie, sortie("s2").sortie],
  openSorties: [{ sortie: sortie("s2").sortie, order: order("s2", 2).order }],
  inspections: [inspection("r1"), ...SUSPECTS].map((record) => record.inspection),
  shared: [SHARED],
  passages: [],
  alarms: [],
  notices: [],
  ships: [],
  unalerted: [SUSPECTS[1].inspection],
};

describe("the store", () => {
  test("starts empty, in WAL mode, in a folder that it makes", async () => {
    const path = join(scratchFolder(), "deep/er/station.db");
    const store = closing(new Store(path));
    const nothing = { sortieCount: 0, planCount: 0, controls: null, openSorties: [], inspections: [], shared: [] };
    const none = { alarms: [], notices: [], ships: [] };
    expect(store.memory()).toEqual({ ...nothing, ...none, unalerted: [], passages: [], wind: null, sorties: [] });
    await store.flush();
    expect(column(path, "PRAGMA journal_mode")).toEqual(["wal"]);
  });

  test("gives back after a restart what it was given", () => {
    expect(closing(new Store(filled())).memory()).toEqual(MEMORY_OF_EACH);
  });

  test("keeps the last wind until it is forgotten, and a result's doubt", () => {
    const wind = (speedMps) => ({ kind: "wind", wind: { time: onDay(0), speedMps, fromDeg: null } });
    const store = closing(new Store(filled([wind(3), wind(14), inspection("r1", 0, { doubt: "Too far" })])));
    expect(store.memory()).toMatchObject({ wind: wind(14).wind, inspections: [{ doubt: "Too far" }] });
    store.commit([{ kind: "wind", wind: null }]);
    expect(store.memory().wind).toBeNull();
  });

  test("keeps the first of a repeated result, and tells drones apart", () => {
    const path = filled([
      ...ONE_OF_EACH,
      ...ONE_OF_EACH,
      inspection("r1", 1, { so2Ppb: 99 }),
      inspection("r1", 2, { drone: "d2", so2Ppb: 20 }),
    ]);
    expect(column(path, "SELECT so2_ppb FROM inspections")).toEqual([10, 10, 10, 20]);
    expect(closing(new Store(path)).memory()).toMatchObject({ sortieCount: 2, shared: [SHARED] });
  });

  test("stores all of a commit or none", () => {
    const store = closing(new Store(newPath()));
    expect(() => store.commit([plan(1), inspection("r1", 0, { outcome: null })])).toThrow("NOT NULL");
    expect(store.memory().planCount).toBe(0);
  });

  test("keeps no answer to an order that it never gave", () => {
    expect(column(filled([order("s1", 1), ack("s1", 1), ack("s1", 9)]), "SELECT revision FROM acks")).toEqual([1]);
  });

  test("refuses a second writer under any name until the first has gone, and lets readers in", () => {
    const path = newPath();
    const first = new Store(path);
    first.commit([inspection("r1")]);
    symlinkSync(path, `${path}.link`);
    expect(() => new Store(`${path}.link`)).toThrow("another plumewatch is already running");
    expect([...closing(new Queries(path)).inspections()]).toHaveLength(1);
    first.close();
    expect(closing(new Store(path)).memory().inspections).toHaveLength(1);
  });
});

describe("a file that can't be used is refused and left as it is", () => {
  const overwrite = (path, offset) => writeFileSync(path, readFileSync(path).fill(0x55, offset, offset + 4096));
  const execute = (path, sql) => new Sqlite(path).exec(sql).close();
  test.each([
    ["text", (path) => writeFileSync(path, "my notes\n".repeat(100)), "corrupt or is not a database"],
    ["a damaged page", (path) => overwrite(path, 4096 * 5), "corrupt or is not a database"],
    ["a cut-off file", (path) => writeFileSync(path, readFileSync(path).subarray(0, 20_000)), "corrupt"],
    ["a newer schema", (path) => execute(path, "PRAGMA user_version = 999"), "from a newer release"],
    ["another program's", (path) => execute(path, "PRAGMA application_id = 0"), "another program's database"],
  ])("%s", (_name, spoil, expected) => {
    const path = filled();
    spoil(path);
    const before = readFileSync(path);
    expect(() => new Store(path)).toThrow(expected);
    expect(() => new Store(path)).toThrow(InputError);
    expect(readFileSync(path).equals(before)).toBe(true);
  });
});

describe("migration", () => {
  const latest = readMigrations().length;

  // Each released version has a file that its own release wrote.
  test.each([1])("takes up a database of schema version %i", (version) => {
    const path = newPath();
    copyFileSync(join(ROOT, `test/io/store/fixtures/v${version}.sqlite`), path);
    expect(column(path, "PRAGMA user_version")).toEqual([version]);
    expect(closing(new Store(path)).memory()).toEqual(MEMORY_OF_EACH);
    const schema = "SELECT sql FROM sqlite_schema ORDER BY name";
    expect(column(path, schema)).toEqual(column(filled(), schema));
  });

  test("comes after a backup that the older release can use", () => {
    const store = closing(new Store(filled(), [...readMigrations(), "DELETE FROM inspections"]));
    expect(store.memory().inspections).toEqual([]);
    expect(store.migrationBackup).toMatch(`station.db-v${latest}.backup`);
    expect(closing(new Store(store.migrationBackup)).memory()).toEqual(MEMORY_OF_EACH);
  });

  test("is not needed to read an older release's file, which stays as it is", () => {
    const path = filled();
    const queries = closing(new Queries(path, [...readMigrations(), "UPDATE inspections SET name = 'migrated'"]));
    expect([...queries.inspections()].map(({ name }) => name)).toEqual(["migrated", "migrated", "migrated"]);
    expect(closing(new Store(path)).memory()).toEqual(MEMORY_OF_EACH);
  });

  test("that fails changes nothing", () => {
    const path = filled();
    expect(() => new Store(path, [...readMigrations(), "DELETE FROM inspections", "NONSENSE"])).toThrow("syntax");
    expect(closing(new Store(path)).memory()).toEqual(MEMORY_OF_EACH);
  });
});

describe("retention", () => {
  function pruned(records, limits, day) {
    const path = filled(records);
    const store = new Store(path);
    while (store.prune(limits, START_MS + day * DAY_MS));
    const memory = store.memory();
    store.close();
    return { path, memory };
  }
  const flown = (day) => [sortie(`s${day}`, day, true), order(`s${day}`, 1), ack(`s${day}`, 1)];

  test("by age removes old plans and sorties, but no inspection and no open sortie", () => {
    const days = [0, 1, 2, 3, 4].flatMap((day) => [plan(day + 1, day), ...flown(day), inspection(`r${day}`, day)]);
    const { path, memory } = pruned([sortie("open"), order("open", 1), ...days], { keepDays: 2, maxBytes: 1e9 }, 4.5);
    expect(column(path, "SELECT id FROM plans ORDER BY id")).toEqual([4, 5]);
    expect(column(path, "SELECT order_id FROM orders ORDER BY id")).toEqual(["open", "s3", "s4"]);
    expect(column(path, "SELECT order_id FROM acks")).toEqual(["s3", "s4"]);
    expect(memory.inspections).toHaveLength(5);
  });

  test("by bytes removes the oldest plans first, and shrinks the file", () => {
    const plans = Array.from({ length: 2000 }, (_, index) => plan(index + 1, index / 2000, 200));
    const { path } = pruned([...flown(0), ...flown(1), ...plans], { keepDays: 99, maxBytes: 1e6 }, 1);
    const kept = column(path, "SELECT id FROM plans ORDER BY id");
    expect(statSync(path).size).toBeLessThanOrEqual(1e6);
    expect(kept.length).toBeGreaterThan(200);
    expect(kept[0]).toBe(2001 - kept.length);
    expect(column(path, "SELECT count(*) FROM sorties")).toEqual([2]);
  });

  test("at its harshest still keeps every inspection, the controls and the counts", () => {
    const { memory } = pruned([plan(1), ...ONE_OF_EACH, ...flown(3)], { keepDays: 1, maxBytes: 0 }, 9999);
    expect(memory).toEqual({ ...MEMORY_OF_EACH, sortieCount: 3, sorties: memory.sorties });
  });
});

describe("queries", () => {
  test("find inspections by time, whatever offset the drone wrote it with", () => {
    const late = inspection("late", 0, { time: "2025-01-02T01:00:00+02:00" });
    const queries = closing(new Queries(filled([inspection("r2", 1), late, inspection("r1", 0)])));
    const ids = (range) => [...queries.inspections(range)].map(({ resultId }) => resultId);
    expect(ids()).toEqual(["r1", "late", "r2"]);
    expect(ids({ fromMs: START_MS + 1, toMs: START_MS + DAY_MS })).toEqual(["late"]);
    expect(queries.inspectionsById("late")[0].time).toBe("2025-01-01T23:00:00.000Z");
  });

  test("give plans, sorties and orders as they were stored", () => {
    const queries = closing(new Queries(filled([...ONE_OF_EACH, plan(8, 1), plan(9, 2)])));
    expect(queries.plan(7)).toEqual(plan(7).plan);
    expect(queries.plan(1)).toBeUndefined();
    expect(queries.plans({}, 2).map(({ time }) => time)).toEqual([onDay(1), onDay(2)]);
    expect(queries.sorties({}, 9)).toEqual([queries.sortie("s1"), sortie("s2").sortie]);
    expect(queries.orders("s2").map((each) => each.order)).toEqual([order("s2", 1).order, order("s2", 2).order]);
  });

  test("create no file", () => {
    expect(() => new Queries(newPath())).toThrow("there is no database at");
  });
});
