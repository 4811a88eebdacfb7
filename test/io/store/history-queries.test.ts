import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { DAY_MS } from "../../../src/foundation/common/time.js";
import { Queries } from "../../../src/io/store/queries.js";
import { Store } from "../../../src/io/store/store.js";
import { identityOf, MEMORY_NOTICES, MEMORY_SHIPS } from "../../../src/station/contract/records.js";
import { scratchFolder } from "../../support/programs.js";
import { inspection, onDay, START_MS, sortie } from "./records.js";

function storeWith(records) {
  const path = join(scratchFolder(), "station.db");
  const store = new Store(path);
  store.commit(records);
  const queries = new Queries(path);
  onTestFinished(() => {
    queries.close();
    store.close();
  });
  return { store, history: queries.history };
}

test("a ship is found by part of its name, call sign or numbers, with the visits in which it had none", () => {
  const { history } = storeWith([
    inspection("named", 0, { mmsi: 211000001, name: "NORD 100% STAR", callSign: "DABC", imo: 9123456 }),
    inspection("nameless", 1, { mmsi: 211000001, name: null, imo: null, outcome: "missed", verdict: null }),
    inspection("other", 2, { mmsi: 21900002, name: "O'NEIL", imo: null }),
    { kind: "ship", ship: { mmsi: 21900002, time: onDay(3), particulars: { name: "HEARD LATER" } } },
  ]);
  const ids = (filter) => history.page(filter, "newest", null, 9).inspections.map(({ resultId }) => resultId);
  for (const ship of ["nord", "%", "dabc", "IMO 9123456", "2110"])
    expect(ids({ ship }), ship).toEqual(["nameless", "named"]);
  for (const ship of ["o'n", "later", "021900002"]) expect(ids({ ship }), ship).toEqual(["other"]);
  for (const ship of ["_", "\\", "' OR 1=1 --"]) expect(ids({ ship }), ship).toEqual([]);
  expect(ids({ verdict: "missed" })).toEqual(["nameless"]);
  expect(ids({ toMs: Date.UTC(10_000, 0, 1) })).toHaveLength(3);
});

test.each(["oldest", "newest"])("pages from the %s hold each inspection once, even of one moment", (order) => {
  const records = Array.from({ length: 12 }, (_, index) => inspection(`r${index}`, Math.floor(index / 5)));
  const { history } = storeWith(records);
  const pages = [history.page({}, order, null, 4)];
  while (pages.at(-1).next) pages.push(history.page({}, order, pages.at(-1).next, 4));
  const stored = records.map((record) => record.inspection);
  expect(pages).toHaveLength(3);
  expect(pages.flatMap(({ inspections }) => inspections)).toEqual(order === "oldest" ? stored : stored.toReversed());
});

test("a day counts each sampled ship once, and keeps its flight time when its sorties are removed", () => {
  const { history, store } = storeWith([
    inspection("a", 0.1, { mmsi: 1, verdict: "suspect", simulated: false }),
    inspection("b", 0.2, { mmsi: 1, verdict: "suspect", simulated: false }),
    inspection("c", 0.3, { mmsi: 2 }),
    inspection("d", 0.4, { mmsi: 3, outcome: "missed", verdict: null }),
    inspection("e", 0.5, { mmsi: 4, verdict: "inconclusive", doubt: "Too far" }),
    ...[0.1, 0.2, 1.1].map((day) => sortie(`s${day}`, day, true)),
    sortie("open", 1.2),
  ]);
  const days = [
    { day: "2025-01-01", ships: 2, suspectShips: 1, simulatedShips: 1, sorties: 2, flightS: 1728 },
    { day: "2025-01-02", ships: 0, suspectShips: 0, simulatedShips: 0, sorties: 1, flightS: 864 },
  ];
  expect(history.figures({})).toMatchObject({ days, total: { ships: 2, flightS: 2592 } });
  while (store.prune({ keepDays: 1, maxBytes: 1e9 }, START_MS + 30 * DAY_MS));
  expect(store.memory().sorties).toHaveLength(1);
  expect(history.figures({}).days).toEqual(days);
  expect(history.figures({ toMs: START_MS + DAY_MS }).days).toEqual([days[0]]);
  expect(history.figures({ fromMs: START_MS + DAY_MS }).days).toEqual([days[1]]);
});

test("an alarm is remembered until it is both over and acknowledged, and a suspect's stays on record", () => {
  const key = inspection("r1").inspection;
  const open = {
    kind: "gale",
    subject: "wind",
    time: onDay(0),
    message: "M",
    endedAt: null,
    acknowledgedAt: null,
    acknowledgedBy: null,
  };
  const seen = { acknowledgedAt: onDay(1), acknowledgedBy: "someone" };
  const suspect = { ...open, id: "s", kind: "suspect", subject: identityOf(key), endedAt: onDay(0) };
  const kept = [
    { ...open, id: "a", ...seen },
    { ...open, id: "b", endedAt: onDay(1) },
  ];
  const { store, history } = storeWith(
    [suspect, ...kept, { ...suspect, ...seen }].map((alarm) => ({ kind: "alarm", alarm })),
  );
  expect(store.memory().alarms).toEqual(kept);
  expect(history.alarmOf(key)).toMatchObject(seen);
});

test("only the latest events and ships are kept", () => {
  const notices = Array.from({ length: MEMORY_NOTICES + 5 }, (_, index) => ({
    time: onDay(0),
    level: "info",
    text: `${index}`,
  }));
  const ships = Array.from({ length: MEMORY_SHIPS + 5 }, (_, mmsi) => ({
    mmsi,
    time: onDay(0),
    particulars: { name: "A" },
  }));
  const renamed = { ...ships[0], particulars: { name: "B" } };
  const { store } = storeWith([
    ...notices.map((notice) => ({ kind: "notice", notice })),
    ...[...ships, renamed].map((ship) => ({ kind: "ship", ship })),
  ]);
  expect(store.memory()).toMatchObject({ notices: notices.slice(5), ships: [...ships.slice(6), renamed] });
});
