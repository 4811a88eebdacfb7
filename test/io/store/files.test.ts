import * as fs from "node:fs";
import { dirname, join } from "node:path";
import Sqlite from "better-sqlite3";
import { describe, expect, onTestFinished, test } from "vitest";
import { InputError } from "../../../src/foundation/common/input-error.js";
import { readMigrations } from "../../../src/io/store/database.js";
import { Queries } from "../../../src/io/store/queries.js";
import { Store } from "../../../src/io/store/store.js";
import { scratchFolder } from "../../support/programs.js";
import { inspection, plan } from "./records.js";

const remove = (path, ...suffixes) => suffixes.map((suffix) => fs.rmSync(path + suffix));
const beside = (path) => fs.readdirSync(dirname(path)).map((name) => join(dirname(path), name));

function resultsIn(path) {
  const queries = new Queries(path);
  const ids = [...queries.inspections()].map(({ resultId }) => resultId);
  queries.close();
  return ids;
}

function stopped(...records) {
  const path = join(scratchFolder(), "data/station.db");
  const store = new Store(path);
  store.commit(records);
  store.close();
  return path;
}

/** With r1 in the main file and r2 in the log. */
function running(...more) {
  const path = stopped(inspection("r1"), ...more);
  const store = new Store(path);
  onTestFinished(() => store.close());
  store.commit([inspection("r2")]);
  return { path, store };
}

describe("under a running station", () => {
  describe.each([
    ["the database is deleted", (path) => remove(path, "")],
    ["its log is deleted", (path) => remove(path, "-wal")],
    ["its log's index is deleted", (path) => remove(path, "-shm")],
    ["all its files are deleted", (path) => remove(path, "", "-wal", "-shm", "-lock")],
    ["its folder is deleted", (path) => fs.rmSync(dirname(path), { recursive: true })],
    ["its folder is moved", (path) => fs.renameSync(dirname(path), `${dirname(path)}.old`)],
    ["it is emptied", (path) => fs.truncateSync(path)],
    ["its log is emptied", (path) => fs.truncateSync(`${path}-wal`)],
  ])("when %s", (_name, spoil) => {
    test("the next commit writes everything again, and says so", async () => {
      const { path, store } = running();
      spoil(path);
      const flushing = store.flush();
      store.commit([inspection("r3")]);
      await Promise.all([flushing, store.flush()]);
      expect(resultsIn(path)).toEqual(["r1", "r2", "r3"]);
      expect(store.takeNotices()).toEqual([expect.stringContaining("written again, with nothing lost")]);
    });

    test("a stop loses nothing", () => {
      const { path, store } = running();
      spoil(path);
      store.close();
      expect(resultsIn(path)).toEqual(["r1", "r2"]);
    });
  });

  test.each([
    ["moved", (other, path) => fs.renameSync(other, path)],
    ["copied", (other, path) => fs.copyFileSync(other, path)],
  ])("when another database is %s over it, commits fail and both are kept", (_name, put) => {
    const { path, store } = running();
    put(stopped(...Array.from({ length: 300 }, (_, index) => inspection(`other${index}`))), path);
    for (const id of ["r3", "r4"]) expect(() => store.commit([inspection(id)])).toThrow("replaced or overwritten");
    store.close();
    expect(resultsIn(path)).toHaveLength(300);
    expect(resultsIn(beside(path).find((each) => each.includes("-rescued-")))).toEqual(["r1", "r2"]);
  });

  test("when more is wiped than it has in memory, commits fail, and a stop keeps the log", () => {
    const { path, store } = running(...Array.from({ length: 3000 }, (_, index) => plan(index + 1, 0, 200)));
    fs.truncateSync(path);
    expect(() => store.commit([inspection("r3")])).toThrow("what it held cannot be copied");
    expect(() => store.close()).toThrow("what it held cannot be copied");
    expect(fs.readFileSync(beside(path).find((each) => each.endsWith("-wal"))).includes("r2")).toBe(true);
    expect(() => new Store(path)).toThrow("is empty, though a station has used it");
  });

  test("a deleted lock is taken again", () => {
    const { path, store } = running();
    remove(path, "-lock");
    store.verify();
    expect(() => new Store(path)).toThrow("another plumewatch is already running");
  });

  test("another SQLite client's writes and checkpoint are no fault", () => {
    const { path, store } = running();
    new Sqlite(path).exec("DELETE FROM inspections WHERE result_id = 'r1'; PRAGMA wal_checkpoint(TRUNCATE)").close();
    store.commit([inspection("r3")]);
    expect([resultsIn(path), store.takeNotices()]).toEqual([["r2", "r3"], [expect.stringContaining("still sound")]]);
  });
});

describe("at the start", () => {
  const noticesOf = (path) => {
    const store = new Store(path);
    store.close();
    return store.takeNotices();
  };

  test.each([0, 1])("a database cut to %i bytes is refused, to a reader too, and its log is left", (bytes) => {
    const path = stopped(inspection("r1"));
    fs.truncateSync(path, bytes);
    fs.writeFileSync(`${path}-wal`, "the latest writes");
    for (const open of [() => new Store(path), () => new Queries(path)]) {
      expect(open).toThrow(InputError);
      expect(open).toThrow("is empty, though a station has used it");
    }
    expect(fs.readFileSync(`${path}-wal`, "utf8")).toBe("the latest writes");
  });

  test("a database that has gone, or an empty file that was never one, is taken with a word", () => {
    const [gone, touched, fresh] = [stopped(), ...["a.db", "b.db"].map((name) => join(scratchFolder(), name))];
    remove(gone, "");
    fs.writeFileSync(touched, "");
    expect([gone, touched, fresh].map(noticesOf)).toEqual([
      [expect.stringContaining("is missing")],
      [expect.stringContaining("is an empty file")],
      [],
    ]);
  });
});

test.each([
  [0o022, 0o600],
  [0o000, 0o600],
  [0o027, 0o640],
])("with the umask %i (in decimal), no file is open to other users", (umask, mode) => {
  const before = process.umask(umask);
  onTestFinished(() => void process.umask(before));
  const path = stopped(inspection("r1"));
  const modes = () => beside(path).map((each) => fs.statSync(each).mode & 0o777);
  expect(modes()).toEqual(Array(3).fill(mode));
  const store = new Store(path, [...readMigrations(), "SELECT 1"]);
  onTestFinished(() => store.close());
  store.agingTimeMs(Date.now());
  expect(modes()).toEqual(Array(6).fill(mode));
});

test("a release's world-readable database is closed to other users", () => {
  const path = stopped();
  fs.chmodSync(path, 0o644);
  new Store(path).close();
  expect(fs.statSync(path).mode & 0o777).toBe(0o640);
});
