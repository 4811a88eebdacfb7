import { copyFileSync, statSync } from "node:fs";
import { statfs } from "node:fs/promises";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { Housekeeping } from "../../../src/app/daemon/housekeeping.js";
import { DAY_MS } from "../../../src/foundation/common/time.js";
import { Store } from "../../../src/io/store/store.js";
import { inspection, plan, START_MS } from "../../io/store/records.js";
import { scratchFolder } from "../../support/programs.js";
import { readStore } from "./helpers.js";

vi.mock("node:fs/promises", { spy: true });

/** Day 20, with a plan for each hundredth of a day so far, after the first round. */
async function tidied() {
  vi.useFakeTimers({ toFake: ["Date"], now: START_MS + 20 * DAY_MS });
  const path = join(scratchFolder(), "station.db");
  const store = new Store(path);
  onTestFinished(() => {
    store.close();
    vi.useRealTimers();
  });
  store.commit(Array.from({ length: 2000 }, (_, index) => plan(index + 1, index / 100, 200)));
  const housekeeping = new Housekeeping(store, { path, keepDays: 14, maxBytes: 1e9 }, { warn: () => {} });
  const oldestAfter = async (rounds) => {
    for (let round = 0; round < rounds; round++) await housekeeping.round();
    return readStore({ databasePath: path }, (queries) => queries.plans({}, 2000)[0].planId);
  };
  expect(await oldestAfter(1)).toBe(601);
  return { path, store, oldestAfter };
}

test("history ages with the clock, but not with a leap of it", async () => {
  const { oldestAfter } = await tidied();
  vi.setSystemTime(START_MS + 20.025 * DAY_MS);
  expect(await oldestAfter(20)).toBe(604);
  vi.setSystemTime(START_MS + 9999 * DAY_MS);
  expect(await oldestAfter(20)).toBe(604);
});

test("a station that starts with its clock far ahead, however often, keeps its history and ages it as it runs", async () => {
  const { path, store } = await tidied();
  store.close();
  vi.useFakeTimers({ toFake: ["Date", "performance"], now: START_MS + 9999 * DAY_MS });
  const oldestAfterRunning = async (planId, days) => {
    const restarted = new Store(path);
    restarted.commit([plan(planId, 9999)]);
    vi.advanceTimersByTime(days * DAY_MS);
    await new Housekeeping(restarted, { path, keepDays: 14, maxBytes: 1e9 }, { warn: () => {} }).round();
    restarted.close();
    return readStore({ databasePath: path }, (queries) => queries.plans({}, 2000)[0].planId);
  };
  expect([await oldestAfterRunning(2001, 0), await oldestAfterRunning(2002, 0)]).toEqual([601, 601]);
  expect(await oldestAfterRunning(2003, 1)).toBe(801);
});

test("a release's database is not aged by a wrong clock either", () => {
  const store = new Store(join(scratchFolder(), "station.db"));
  onTestFinished(() => store.close());
  store.commit([plan(1, 0), plan(2, 3)]);
  expect((store.agingTimeMs(START_MS + 400 * DAY_MS) - START_MS) / DAY_MS).toBeCloseTo(3);
});

test("plans that were dated by a clock far behind stay as long as the plans around them", async () => {
  const { path, store, oldestAfter } = await tidied();
  store.commit([plan(2001, -20_000), plan(2002, 20)]);
  await oldestAfter(20);
  expect(readStore({ databasePath: path }, (queries) => queries.plan(2001))).toBeDefined();
});

test("some of the oldest plans make room, only when the disk has none for the log", async () => {
  const { store, oldestAfter } = await tidied();
  vi.mocked(statfs).mockResolvedValue({ bavail: 0, bsize: 4096 });
  onTestFinished(() => vi.mocked(statfs).mockReset());
  expect(await oldestAfter(1)).toBe(601);
  vi.spyOn(store, "checkpoint").mockImplementationOnce(() => {
    throw Object.assign(new Error("full"), { code: "SQLITE_FULL" });
  });
  const oldest = await oldestAfter(1);
  expect(oldest).toBeGreaterThan(601);
  expect(oldest).toBeLessThan(2000);
});

test.each(["before", "after"])("a log that is reserved %s a commit still gives it back after a crash", (when) => {
  const [path, crashed] = [join(scratchFolder(), "a.db"), join(scratchFolder(), "b.db")];
  new Store(path).close();
  const store = new Store(path);
  onTestFinished(() => store.close());
  if (when === "before") store.reserveLog();
  store.commit([inspection("r1")]);
  store.reserveLog();
  store.commit([inspection("r2")]);
  expect(statSync(`${path}-wal`).size).toBe(8 * 2 ** 20);
  for (const suffix of ["", "-wal"]) copyFileSync(path + suffix, crashed + suffix);
  expect(readStore({ databasePath: crashed }, (queries) => [...queries.inspections()])).toHaveLength(2);
});
