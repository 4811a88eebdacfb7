import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { Timetable } from "../../../src/app/daemon/cron-timetable.js";
import { healthOf } from "../../../src/app/daemon/health.js";
import { Solver } from "../../../src/app/daemon/solver.js";
import { SyncGate } from "../../../src/app/daemon/sync-gate.js";
import { Clock } from "../../../src/app/daemon/wall-clock.js";
import { scratchFolder, until } from "../../support/programs.js";

describe("the clock", () => {
  test("reports a step once, and neither a pause nor a fine adjustment", () => {
    const time = { wall: 1e12, monotonic: 0 };
    const clock = new Clock(
      () => time.wall,
      () => time.monotonic,
    );
    const after = (passedMs, setMs) => {
      time.monotonic += passedMs;
      time.wall += passedMs + setMs;
      return clock.read();
    };
    expect(after(0, 0).steppedMs).toBe(0);
    expect(after(60_000, 0).steppedMs).toBe(0);
    expect(after(10, -300)).toEqual({ nowMs: 1e12 + 60_000, steppedMs: 0 });
    expect(after(10, -5000)).toEqual({ nowMs: time.wall, steppedMs: -5000 });
    expect(after(10, 0).steppedMs).toBe(0);
    expect(after(10, 9e9).steppedMs).toBe(9e9);
  });

  test("does not take a hold-up between its two readings for a step", () => {
    let nowMs = 0;
    const holdUps = [0, 5000, 0];
    const wall = () => {
      nowMs += holdUps.shift();
      return nowMs;
    };
    const clock = new Clock(wall, () => nowMs);
    clock.read();
    expect(clock.read()).toEqual({ nowMs: 5000, steppedMs: 0 });
  });
});

test("the timetable fires on its schedule, and once for all the runs that it missed", () => {
  vi.useFakeTimers();
  onTestFinished(() => vi.useRealTimers());
  const timetable = new Timetable("*/10 * * * * *");
  const dueAt = (timeS) => {
    vi.setSystemTime(Date.UTC(2025, 0, 1) + timeS * 1000 + 5);
    return timetable.isDue(Date.now());
  };
  expect([3, 4, 9, 10, 11, 20, 95, 96, 100].filter(dueAt)).toEqual([3, 10, 20, 95, 100]);
});

test.each([
  ["Europe/Berlin", "2026-10-24T23:00Z"],
  ["Europe/Berlin", "2026-03-28T23:00Z"],
  ["America/New_York", "2026-11-01T04:00Z"],
  ["Australia/Lord_Howe", "2026-04-04T13:00Z"],
])("in %s the timetable misses no run when the clocks change after %s", (zone, start) => {
  vi.stubEnv("TZ", zone);
  onTestFinished(() => void vi.unstubAllEnvs());
  const timesMs = Array.from({ length: 4 * 3600 }, (_, second) => Date.parse(start) + second * 1000 + 5);
  expect(new Date(timesMs[0]).getTimezoneOffset()).not.toBe(new Date(timesMs.at(-1)).getTimezoneOffset());
  const timetable = new Timetable("*/10 * * * * *");
  expect(timesMs.filter((timeMs) => timetable.isDue(timeMs))).toHaveLength(4 * 360);
});

test("the timetable keeps the machine's hours, and notices when a run brings no plan", () => {
  vi.stubEnv("TZ", "Asia/Tokyo");
  onTestFinished(() => void vi.unstubAllEnvs());
  const timetable = new Timetable("0 0 9 * * *");
  const at = (second, plannedAt) => {
    const nowMs = Date.UTC(2025, 0, 2) + second * 1000;
    return [timetable.overdue(nowMs, plannedAt, 500), timetable.isDue(nowMs)];
  };
  expect([at(-600, null), at(-599, "then"), at(-1, "then"), at(0, "then"), at(30, "then")]).toEqual(
    [true, false, false, true, false].map((isDue) => [null, isDue]),
  );
  expect(at(31, "then")[0]).toMatch(/overdue.*the last was made at then/);
  expect(at(32, "now")[0]).toBeNull();
});

describe("the gate", () => {
  function outboxOnSlowDisk() {
    const [flushes, sent, failures] = [[], [], []];
    const gate = new SyncGate({
      flush: () => new Promise((resolve, reject) => flushes.push({ resolve, reject })),
      send: (message) => sent.push(message),
      fail: (error) => failures.push(error),
    });
    const commitAndPublish = (message) => {
      gate.committed();
      gate.publish(message);
    };
    return { gate, flushes, sent, failures, commitAndPublish };
  }

  test("sends a message only after a flush that began after its commit", async () => {
    const { gate, flushes, sent, commitAndPublish } = outboxOnSlowDisk();
    gate.publish("resend");
    commitAndPublish("a");
    await until(() => flushes.length === 1);
    commitAndPublish("b");
    commitAndPublish("c");
    expect(sent).toEqual(["resend"]);
    flushes[0].resolve();
    await until(() => flushes.length === 2);
    expect(sent).toEqual(["resend", "a"]);
    flushes[1].resolve();
    await gate.drained();
    expect(sent).toEqual(["resend", "a", "b", "c"]);
  });

  test("forgets what was waiting when the link dropped", async () => {
    const { gate, flushes, sent, commitAndPublish } = outboxOnSlowDisk();
    commitAndPublish("stale");
    await until(() => flushes.length === 1);
    gate.discard();
    gate.publish("fresh");
    flushes[0].resolve();
    await gate.drained();
    expect(sent).toEqual(["fresh"]);
  });

  test("sends nothing more once a flush has failed", async () => {
    const { gate, flushes, sent, failures, commitAndPublish } = outboxOnSlowDisk();
    commitAndPublish("a");
    (await until(() => flushes[0])).reject("EIO");
    await gate.drained();
    gate.publish("b");
    expect({ sent, failures }).toEqual({ sent: [], failures: ["EIO"] });
  });
});

describe("the solver gets a new thread", () => {
  test.each([
    ["throws", 'throw new Error("broken")', "broken", 60_000],
    ["exits", "process.exit(3)", "code 3", 60_000],
    ["hangs", "for (;;);", "no answer", 200],
  ])("after one that %s", async (_name, fault, failure, graceMs) => {
    const path = join(scratchFolder(), "worker.mjs");
    const body = `if (request.id === 1) { ${fault} } parentPort.postMessage({ sorties: [], left: [] });`;
    writeFileSync(
      path,
      `import { parentPort } from "node:worker_threads"; parentPort.on("message", (request) => { ${body} });`,
    );
    const options = { timeLimitMs: 10, graceMs, script: pathToFileURL(path) };
    const solver = new Solver(options);
    onTestFinished(() => solver.stop());
    expect(await solver.solve({ id: 1 })).toEqual({ answer: null, failure: expect.stringContaining(failure) });
    options.graceMs = 60_000;
    expect(await solver.solve({ id: 2 })).toEqual({ answer: { sorties: [], left: [] } });
  });
});

test("health stays ok, with a warning, while one feed of two works or the disk is only low", () => {
  const feed = (state) => ({ name: state, state, error: null, lastDataAt: null, reports: 0 });
  const sound = {
    summary: { storageError: null, plannedAt: null, unfit: null, problems: [] },
    warnings: [],
    feeds: [feed("receiving")],
    broker: { connected: true, embedded: true, error: null },
    ...{ planningAlive: true, usedBytes: 1, maxBytes: 1e6, freeBytes: 1e9 },
  };
  const verdict = (changes) => {
    const { ok, problems } = healthOf({ ...sound, ...changes });
    return [ok, problems.length];
  };
  expect(verdict({})).toEqual([true, 0]);
  expect(verdict({ feeds: [feed("receiving"), feed("silent")] })).toEqual([true, 1]);
  expect(verdict({ feeds: [{ ...feed("receiving"), isWindOnly: true }, feed("silent")] })).toEqual([false, 2]);
  expect(verdict({ freeBytes: 1e6, usedBytes: 2e6 })).toEqual([true, 2]);
  expect(verdict({ feeds: [feed("silent")] })).toEqual([false, 2]);
  expect(verdict({ planningAlive: false })).toEqual([false, 1]);
});
