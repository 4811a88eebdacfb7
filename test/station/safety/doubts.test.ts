import { describe, expect, test } from "vitest";
import { DAY_MS, isoTime, MINUTE_MS } from "../../../src/foundation/common/time.js";
import { plane, START_MS, TWO_DRONES } from "../rig.js";
import { flying, ready, SHIP } from "./scenes.js";

const SUSPECT = { so2Ppb: 100 };
const at = (y) => plane.toLatLon({ x: 0, y });
const minutes = (count) => ({ time: isoTime(START_MS + count * MINUTE_MS) });
const doubts = (rig) => rig.records("inspection").map(({ doubt }) => doubt);

describe.each([
  ["clean", {}],
  ["suspect", SUSPECT],
])("a %s result", (_, reading) => {
  test.each([
    [{ orderId: "o1" }, /no such order/],
    [{ mmsi: SHIP + 1 }, /not in that order/],
    [at(14_000), /taken 10\.0 km from the ship/],
    [{ time: "9999-12-31T23:59:59-10:00" }, /dated 9999-12-31T23:59:59-10:00/],
    [minutes(-11), /outside its sortie/],
    [minutes(11), /outside its sortie/],
  ])("with %j is kept, confirmed and flagged, and changes nothing about the ship", (fields, doubt) => {
    const rig = flying();
    const { resultId, mmsi } = rig.result("d1", SHIP, { ...reading, ...fields });
    const flagged = { resultId, verdict: "inconclusive", doubt: expect.stringMatching(doubt) };
    expect(rig.records("inspection")).toMatchObject([{ ...flagged, co2Ppm: 50, time: expect.stringMatching(/^2026/) }]);
    expect([rig.published("receipt"), rig.published("alert")]).toEqual([[{ resultId }], []]);
    expect(rig.view().problems).toEqual([expect.stringMatching(doubt)]);
    for (const _ of ["before a restart", "after it"]) {
      rig.run(1);
      expect(rig.ship(SHIP).reason).not.toMatch(/Inspected/);
      expect(["waiting", "assigned"]).toContain(rig.ship(SHIP).state);
      expect(JSON.stringify(rig.published("share/inspections"))).not.toContain(mmsi);
      rig.restart();
    }
  });
});

test.each([at(5900), minutes(-9), minutes(9), { lat: 0 }])("a result with %j is believed", (fields) => {
  const rig = flying();
  rig.result("d1", SHIP, fields);
  expect(rig.records("inspection")).toMatchObject([{ doubt: null, verdict: "compliant" }]);
});

describe.each([400, -400])("after the clock steps by %i days", (days) => {
  function stepped() {
    const rig = flying();
    const [oldTime, byMs] = [isoTime(rig.nowMs), days * DAY_MS];
    rig.nowMs += byMs;
    rig.handle({ kind: "clockStepped", byMs });
    return { rig, times: [oldTime, isoTime(rig.nowMs)] };
  }

  test("a true result is believed, by either setting", () => {
    const { rig, times } = stepped();
    for (const time of times) rig.result("d1", SHIP, { ...at(4000), time, resultId: time });
    expect(doubts(rig)).toEqual([null, null]);
  });

  test("one from far away is still doubted, and so is one from between the two", () => {
    const { rig, times } = stepped();
    for (const time of times) rig.result("d1", SHIP, { ...at(14_000), time, resultId: time });
    rig.result("d1", SHIP, minutes((days * 24 * 60) / 2));
    expect(doubts(rig)).toEqual(
      [/from the ship/, /from the ship/, /outside/].map((each) => expect.stringMatching(each)),
    );
  });
});

test("a result under another drone's order is doubted", () => {
  const rig = ready({ drones: TWO_DRONES });
  const { other, order } = rig.launch();
  rig.result(other, SHIP, { orderId: order.orderId });
  expect(doubts(rig)).toEqual([expect.stringMatching(/no such order/)]);
});

test("a late result is believed after its sortie, a restart and the ship's sailing on, unless it is dated later", () => {
  const rig = flying();
  const taken = { ...at(4000), time: isoTime(rig.nowMs) };
  rig.command({ name: "recall" });
  rig.drones.d1.status = "ready";
  rig.run(2);
  rig.nowMs += 60 * MINUTE_MS;
  rig.restart();
  rig.addShip(SHIP, 30_000, 4000);
  rig.run(1);
  rig.result("d1", SHIP, { ...taken, ...SUSPECT });
  rig.result("d1", SHIP, { resultId: "later" });
  rig.result("d1", SHIP, { ...taken, ...at(-35_000), resultId: "elsewhere" });
  expect(doubts(rig)).toEqual([
    null,
    expect.stringMatching(/outside its sortie/),
    expect.stringMatching(/from the ship/),
  ]);
  expect(rig.published("alert")).toHaveLength(1);
});

test("with the ship's track gone, a result is held against the order", () => {
  const rig = flying();
  const [{ lat, lon, eta }] = rig.lastOrder().visits;
  rig.ships.clear();
  rig.nowMs += 120 * MINUTE_MS;
  rig.run(11);
  expect(rig.ship(SHIP)).toBeUndefined();
  rig.result("d1", SHIP, { lat, lon, time: eta, resultId: "near" });
  rig.result("d1", SHIP, { lat: lat + 0.1, lon, time: eta, resultId: "far" });
  expect(doubts(rig)).toEqual([null, expect.stringMatching(/11\.1 km from the ship/)]);
});

test("just after a restart, with no track yet, a result is held against the stored order", () => {
  const rig = flying();
  rig.restart();
  rig.result("d1", SHIP, { ...at(4000), resultId: "near" });
  rig.result("d1", SHIP, { ...at(14_000), resultId: "far" });
  rig.result("d1", SHIP + 1, { ...at(29_000), resultId: "from an earlier revision" });
  rig.result("d1", SHIP + 1, { ...at(31_000), resultId: "out of reach" });
  expect(doubts(rig)).toEqual([
    null,
    expect.stringMatching(/from the ship/),
    null,
    expect.stringMatching(/every base/),
  ]);
});

test("after the base is mistyped, a result is held against the home that its sortie left", () => {
  const rig = flying();
  rig.restart({ bases: [{ id: "b1", ...at(28_000) }] });
  for (const y of [-20_000, 40_000]) rig.result("d1", SHIP + 1, { ...at(y), resultId: String(y) });
  expect(doubts(rig)).toEqual([null, expect.stringMatching(/every base/)]);
});

test("doubted visits count as tries, and results for no known order don't", () => {
  const reasonAfter = (fields) => {
    const rig = flying({ inspection: { maxAttempts: 1 } });
    rig.result("d1", SHIP, fields);
    rig.run(1);
    return rig.ship(SHIP).state;
  };
  expect([reasonAfter(at(14_000)), reasonAfter({ orderId: "o1" })]).toEqual(["ignored", "assigned"]);
});

test("a result that the broker hands over before the link is up gets its receipt, once", () => {
  const rig = flying();
  rig.handle({ kind: "link", up: false });
  const { resultId } = rig.result("d1", SHIP);
  rig.handle({ kind: "link", up: true });
  rig.run(3);
  expect(rig.published("receipt")).toEqual([{ resultId }]);
});
