import { expect, test } from "vitest";
import { SteadyClock } from "../../../src/foundation/common/steady-clock.js";
import { Heartbeat } from "../../../src/station/journal/heartbeat.js";
import { Journal } from "../../../src/station/journal/journal.js";
import { Refusals } from "../../../src/station/journal/refusals.js";
import { StopKeeper } from "../../../src/station/journal/stop-keeper.js";
import { ms } from "../parts.js";

function opened() {
  const world = { isFull: false, tries: 0, stored: [], sent: [], told: [] };
  const commit = (records) => {
    world.tries++;
    if (world.isFull) throw new Error("full");
    world.stored.push(...records.filter(({ kind }) => kind !== "notice"));
  };
  const ports = { commit, publish: (each) => world.sent.push(each), notify: ({ level }) => world.told.push(level) };
  const journal = new Journal(ports, new SteadyClock());
  expect(journal.open).toBe(false);
  journal.setLink(true);
  return { world, journal };
}

test("a record that can wait shares the next commit, and none is made for nothing", () => {
  const { world, journal } = opened();
  journal.commit(ms(0), true);
  journal.storeSoon("a");
  journal.storeSpare("b");
  journal.commit(ms(0), false);
  expect(world.tries).toBe(0);
  journal.store("c");
  for (const _ of [1, 2]) journal.commit(ms(0), false);
  expect(world).toMatchObject({ tries: 1, stored: ["a", "b", "c"], told: [] });
});

test("a failing disk is tried again only with everything, is reported once, and loses only spare records", () => {
  const { world, journal } = opened();
  world.isFull = true;
  journal.store("a");
  for (const [timeS, everything] of [false, false, true].entries()) journal.commit(ms(timeS), everything);
  journal.storeSpare("b");
  expect([world.tries, journal.failingMs, journal.open]).toEqual([2, ms(0), false]);
  world.isFull = false;
  journal.commit(ms(3), true);
  expect([world.stored, world.told, journal.failingMs, journal.open]).toEqual([["a"], ["error", "info"], null, true]);
});

test("no more than 10,000 records wait, but for those that must", () => {
  const { world, journal } = opened();
  for (let count = 0; count < 10_001; count++) journal.storeSoon(count);
  journal.store("must");
  journal.commit(ms(0), false);
  expect(world.stored.slice(-2)).toEqual([9999, "must"]);
});

test.each([
  [true, false, ["plain", "urgent"]],
  [true, true, ["urgent"]],
  [false, false, []],
])("with the link up (%s) and the disk full (%s), %j goes out, and nothing later", (linkUp, isFull, names) => {
  const { world, journal } = opened();
  world.isFull = isFull;
  journal.setLink(linkUp);
  journal.store("a");
  for (const name of ["plain", "urgent"]) journal.send({ name, urgent: name === "urgent" });
  journal.commit(ms(0), false);
  journal.publish();
  journal.setLink(true);
  journal.publish();
  expect(world.sent.map(({ name }) => name)).toEqual(names);
});

test("publishing before a commit is a fault of the station's", () => {
  const { journal } = opened();
  journal.store("a");
  journal.publish();
  journal.send({});
  expect(() => journal.publish()).toThrow(/a commit comes before/);
});

test.each([
  [0, "0"],
  [49, "49"],
  [50, "0"],
  [-1, "0"],
])("of 101 notices, with the first routine one at %d, number %s is dropped", (routine, dropped) => {
  const { journal } = opened();
  const texts = Array.from({ length: 101 }, (_, index) => String(index));
  journal.notify(ms(0), "debug", "never kept");
  for (const [index, text] of texts.entries()) journal.notify(ms(0), index === routine ? "info" : "warn", text);
  expect(journal.notices.map(({ text }) => text)).toEqual(texts.filter((text) => text !== dropped));
});

test("the heartbeat is retained, comes about every 3 s, and at once for a change", () => {
  const { world, journal } = opened();
  const heartbeat = new Heartbeat("s", journal);
  const beats = (timeS, unfit = null) => {
    heartbeat.beat(ms(timeS), unfit);
    journal.publish();
    return world.sent.splice(0).map(({ retain, urgent, payload }) => ({ retain, urgent, ...payload }));
  };
  const online = [{ retain: true, urgent: false, online: true, heartbeatS: 3 }];
  expect([beats(0), beats(2.499), beats(2.5)]).toEqual([online, [], online]);
  expect(beats(2.6, "Why")).toEqual([{ retain: true, urgent: true, online: false, heartbeatS: 3, reason: "Why" }]);
});

test("a drone is told of each kind of refusal every 5 s, and at most 200 are told at once", () => {
  const { world, journal } = opened();
  const refusals = new Refusals("s", journal, new SteadyClock());
  for (const [timeS, name] of [
    [0, "state"],
    [1, "ack"],
    [4.999, "state"],
    [5, "state"],
  ])
    refusals.tell(ms(timeS), "d1", name, "Why");
  for (let count = 0; count < 300; count++) refusals.tell(ms(20), `x${count}`, "state", "Why");
  journal.publish();
  expect(world.sent.slice(0, 4).map(({ drone, payload }) => drone + payload.name)).toEqual([
    "d1state",
    "d1ack",
    "d1state",
    "x0state",
  ]);
  expect([world.sent.length, world.sent[0].retain]).toEqual([203, false]);
});

test("stops are written when they change, and after a failure only when a retry is allowed", () => {
  const written = [];
  let isBroken = false;
  const keepStops = (stops) => {
    written.push(stops);
    if (isBroken) throw new Error("read-only");
  };
  new StopKeeper({ keepStops }, false).keep(null, true);
  const keeper = new StopKeeper({ keepStops }, true);
  for (const stops of [null, null, [1], [1]]) keeper.keep(stops, true);
  isBroken = true;
  for (const _ of [1, 2]) keeper.keep([2], false);
  expect([written, keeper.error]).toEqual([[null, [1], [2]], "read-only"]);
  isBroken = false;
  keeper.keep([2], true);
  expect([written.length, keeper.error]).toEqual([4, null]);
});
