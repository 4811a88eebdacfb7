import { describe, expect, test } from "vitest";
import { parseIncoming } from "../../src/station/contract/incoming.js";
import { BASE, box, plane, Rig, TWO_DRONES } from "./rig.js";

const SHIP = 211000001;

function flying(overrides = { drones: TWO_DRONES }) {
  const rig = new Rig(overrides);
  rig.addShip(SHIP, 0, 4000);
  return { rig, ...rig.launch() };
}

describe("a drone in trouble is sent home, and its ship goes to another", () => {
  test.each([
    ["reports a fault", { status: "fault" }, 3],
    ["is low", { enduranceS: 320 }, 3],
    ["is silent", { speaks: false, answers: false }, 54],
    ["has a clock that is off", { clockMs: 120_000 }, 34],
    ["doesn't answer, and has turned home", { answers: false, status: "returning" }, 70],
    ["is unable", { answers: "unable" }, 20],
    ["finds its order invalid", { answers: "invalid" }, 14],
  ])("when it %s", (_, trouble, seconds) => {
    const { rig, drone, other } = flying();
    Object.assign(rig.drones[drone], trouble);
    rig.run(seconds);
    expect(rig.orderedShips(drone)).toEqual([]);
    expect(rig.orderedShips(other)).toEqual([SHIP]);
  });

  test("but not while a silent drone may have yet to notice that its link is lost", () => {
    const { rig, drone, other } = flying();
    Object.assign(rig.drones[drone], { speaks: false, answers: false });
    rig.run(49);
    expect([rig.orderedShips(drone), rig.lastOrder(other)]).toEqual([[], undefined]);
  });

  test.each(["flying", "sampling"])("nor while one that doesn't answer says that it is %s", (status) => {
    const { rig, drone, other } = flying();
    Object.assign(rig.drones[drone], { answers: false, status });
    rig.run(150);
    expect([rig.orderedShips(drone), rig.lastOrder(other)]).toEqual([[], undefined]);
  });

  test("nor before it has confirmed that it gave the ship up", () => {
    const { rig, drone, other } = flying();
    rig.drones[drone].answers = false;
    rig.command({ name: "recall", drone });
    rig.run(10);
    expect(rig.lastOrder(other)).toBeUndefined();
    rig.drones[drone].answers = true;
    rig.run(3);
    expect(rig.orderedShips(other)).toEqual([SHIP]);
  });

  test("nor while it still answers orders, though its states are not trusted", () => {
    const { rig, drone, other } = flying();
    rig.drones[drone].clockMs = 120_000;
    rig.run(20);
    rig.ships.get(SHIP).cogDeg = 180;
    rig.run(5);
    rig.drones[drone].answers = false;
    rig.run(12);
    expect([rig.orderedShips(drone), rig.lastOrder(other)]).toEqual([[], undefined]);
    rig.drones[drone].answers = true;
    rig.run(3);
    expect(rig.orderedShips(other)).toEqual([SHIP]);
  });

  test("with an order that its fast clock won't take for expired", () => {
    const { rig, drone } = flying();
    rig.drones[drone].clockMs = 120_000;
    rig.run(34);
    expect(Date.parse(rig.lastOrder(drone).expiresAt)).toBeGreaterThan(rig.nowMs + 120_000);
  });
});

test("a silent drone that may be behind a zone is left on its order, which goes round it", () => {
  const { rig } = flying({ safety: { keepOut: box(-1000, 1500, 3000, 2000) } });
  Object.assign(rig.drones.d1, { speaks: false, answers: false });
  rig.run(40);
  expect(rig.orderedShips()).toEqual([SHIP]);
  expect(rig.notices.map(({ text }) => text).join()).toMatch(/gone silent/);
});

test("so is one that its ship may have led behind a zone", () => {
  const { rig } = flying({ safety: { keepOut: box(780, 1500, 3000, 2000) } });
  Object.assign(rig.drones.d1, { speaks: false, answers: false });
  rig.run(40);
  expect(rig.orderedShips()).toEqual([SHIP]);
});

describe("a recall that didn't get through before the drone went behind a zone", () => {
  function recalledUnheard() {
    const { rig } = flying({ safety: { keepOut: box(-1000, 1500, 3000, 2000) } });
    Object.assign(rig.drones.d1, { speaks: false, answers: false });
    rig.command({ name: "recall", drone: "d1" });
    expect(rig.lastOrder().home.via).toBeUndefined();
    return rig;
  }

  test("is sent for as long as it has no answer", () => {
    const rig = recalledUnheard();
    rig.run(90);
    const count = rig.published("order").length;
    rig.run(10);
    expect(
      rig
        .published("order")
        .slice(count)
        .map(({ visits }) => visits),
    ).toEqual([[], [], [], [], []]);
  });

  test("is corrected once, when the drone is heard there", () => {
    const rig = recalledUnheard();
    Object.assign(rig.drones.d1, { speaks: true, answers: true, y: 2500 });
    rig.run(1);
    const { revision, home } = rig.lastOrder();
    expect(home.via.length).toBeGreaterThan(1);
    for (const place of [...home.via, BASE]) {
      Object.assign(rig.drones.d1, plane.toPlane(place));
      rig.run(2);
    }
    expect(rig.lastOrder().revision).toBe(revision);
  });
});

test("a state from before the launch, overtaken within the same second, is not a landing", () => {
  const { rig, order } = flying({});
  rig.say("d1", "state", { time: new Date(rig.nowMs).toISOString(), status: "ready", ...BASE, enduranceS: 2400 });
  expect(rig.view().drones[0].order).toEqual(order);
});

test("a landing in the same second as the last state in the air is one", () => {
  const { rig } = flying({});
  rig.say("d1", "state", { time: new Date(rig.nowMs).toISOString(), status: "servicing", ...BASE, enduranceS: 900 });
  expect(rig.view().drones[0].order).toBeNull();
});

test("late states from the ground, made fresh by a clock that runs ahead, don't close a sortie that has launched", () => {
  const rig = new Rig();
  rig.addShip(SHIP, 0, 4000);
  rig.run(1);
  const { orderId } = rig.lastOrder();
  Object.assign(rig.drones.d1, { status: "flying", clockMs: 25_000 });
  rig.command({ name: "recall", drone: "d1" });
  for (let second = 0; second < 20; second++) {
    rig.run(1);
    rig.say("d1", "state", { time: new Date(rig.nowMs).toISOString(), status: "ready", ...BASE, enduranceS: 2400 });
  }
  expect(new Set(rig.published("order").map((order) => order.orderId))).toEqual(new Set([orderId]));
});

test("a sortie that was flown unseen is closed, not revised for ever", () => {
  const rig = new Rig();
  rig.addShip(SHIP, 0, 4000);
  rig.drones.d1.answers = "outdated";
  rig.run(10);
  expect(rig.published("order").map(({ visits }) => visits.length)).toEqual([1, 0]);
  expect(rig.view().drones[0].order).toBeNull();
});

test("a drone on an order that the station doesn't know is called home", () => {
  const rig = new Rig();
  Object.assign(rig.drones.d1, { status: "flying", x: 3000, orderId: "lost", revision: 7 });
  rig.addShip(SHIP, 0, 4000);
  rig.run(3);
  expect(rig.published("order").map(({ visits }) => visits)).toEqual([[]]);
});

test("a ship that falls silent is taken off the order", () => {
  const { rig } = flying({});
  rig.ships.get(SHIP).speaks = false;
  rig.run(300);
  expect(rig.orderedShips()).toEqual([]);
  expect(rig.ship(SHIP).reason).toBe("Not heard for too long");
});

test("wind over the limit recalls, and holds launches until it has been calm for a while", () => {
  const { rig, drone, other } = flying();
  rig.wind(14);
  expect(rig.orderedShips(drone)).toEqual([]);
  rig.wind(5);
  rig.run(55);
  expect(rig.lastOrder(other)).toBeUndefined();
  rig.run(8);
  expect(rig.orderedShips(other)).toEqual([SHIP]);
  expect(rig.lastOrder(other).wind.speedMps).toBeCloseTo(5, 0);
});

test.each([
  [true, "config"],
  [false, "sensor"],
])("a wind reading dated yesterday, retained %s, leaves the wind to the %s", (retained, source) => {
  const rig = new Rig();
  const text = JSON.stringify({ speedMps: 3, fromDeg: 0, time: new Date(rig.nowMs - 86_400_000) });
  rig.handle(parseIncoming(rig.settings, "plumewatch/v1/station/wind", text, retained));
  expect(rig.view().wind.source).toBe(source);
});

test("with the disk full no receipt, alert or new route is published, and nothing is lost", () => {
  const { rig } = flying({ inspection: { priority: "equal" } });
  rig.diskError = "database or disk is full";
  const sentCount = rig.sent.length;
  const result = rig.result("d1", SHIP, { so2Ppb: 100 });
  rig.run(10);
  expect(rig.sent.slice(sentCount).filter(({ name }) => name !== "connection")).toEqual([]);
  expect(rig.view().hold).toBe("The database can't be written");
  rig.diskError = null;
  rig.run(2);
  expect(rig.published("receipt")).toEqual([{ resultId: result.resultId }]);
  rig.say("d1", "result", result);
  expect(rig.records("inspection")).toHaveLength(1);
  expect(rig.published("alert")).toHaveLength(1);
  expect(rig.orderedShips()).toEqual([]);
});

test("after an outage only a new revision goes out, from a new state", () => {
  const { rig } = flying({});
  Object.assign(rig.drones.d1, { speaks: false });
  rig.handle({ kind: "link", up: false });
  rig.run(100);
  const count = rig.published("order").length;
  rig.handle({ kind: "link", up: true });
  rig.run(3);
  expect(rig.published("order")).toHaveLength(count);
  rig.drones.d1.speaks = true;
  rig.run(1);
  expect(rig.lastOrder()).toMatchObject({ revision: 2, issuedAt: new Date(rig.nowMs).toISOString() });
  expect(rig.orderedShips()).toEqual([SHIP]);
});

test("without a solver, sorties are still corrected and none is launched", () => {
  const { rig, drone, other } = flying();
  rig.solverWorks = false;
  rig.addShip(211000002, 0, -4000);
  rig.run(15);
  expect(rig.lastOrder(drone).revision).toBeGreaterThan(1);
  expect(rig.orderedShips(drone)).toEqual([SHIP]);
  expect(rig.lastOrder(other)).toBeUndefined();
});

test.each([-86_400_000, 86_400_000])("a clock step of %i ms keeps the sortie", (byMs) => {
  const { rig, order } = flying({});
  rig.nowMs += byMs;
  rig.handle({ kind: "clockStepped", byMs });
  rig.run(2);
  expect(rig.lastOrder()).toMatchObject({ orderId: order.orderId, revision: 2, visits: [{ mmsi: SHIP }] });
  expect(Math.abs(Date.parse(rig.lastOrder().visits[0].eta) - byMs - Date.parse(order.visits[0].eta))).toBeLessThan(
    10_000,
  );
});

test.each([0, 15])("a state from before the launch is no landing, %i s after the clock stepped back", (afterS) => {
  const { rig } = flying({});
  rig.nowMs += 500 - 20_000;
  rig.drones.d1.clockMs = 20_000;
  rig.handle({ kind: "clockStepped", byMs: -20_000 });
  rig.run(afterS);
  rig.say("d1", "state", { time: new Date(rig.nowMs).toISOString(), status: "ready", ...BASE, enduranceS: 2400 });
  expect(rig.records("sortie").at(-1).closedAt).toBeNull();
});

describe("after a restart", () => {
  test("the sortie goes on under its id, with a higher revision", () => {
    const { rig, drone, other, order } = flying();
    rig.restart();
    rig.run(3);
    expect(rig.lastOrder(drone)).toMatchObject({ orderId: order.orderId, revision: 2, visits: [{ mmsi: SHIP }] });
    expect(rig.lastOrder(other)).toBeUndefined();
  });

  test("the drone isn't called home merely because the feed has yet to report its ship", () => {
    const { rig } = flying({});
    rig.ships.get(SHIP).speaks = false;
    rig.restart();
    rig.run(20);
    expect(rig.published("order")).toHaveLength(1);
    rig.ships.get(SHIP).speaks = true;
    rig.run(1);
    expect(rig.lastOrder()).toMatchObject({ revision: 2, visits: [{ mmsi: SHIP }] });
  });

  test("the drone isn't blamed for leaving unanswered a revision that has not been sent since", () => {
    const { rig, order } = flying({});
    Object.assign(rig.drones.d1, { orderId: order.orderId, revision: 1, answers: false });
    rig.ships.get(SHIP).cogDeg = 200;
    rig.run(1);
    expect(rig.lastOrder().revision).toBe(2);
    rig.ships.get(SHIP).speaks = false;
    rig.restart();
    rig.run(45);
    expect(rig.lastOrder()).toMatchObject({ revision: 2, visits: [{ mmsi: SHIP }] });
  });

  test("a merchant ship stays in the order although its type has yet to be heard again", () => {
    const rig = new Rig({ inspection: { shipTypes: "merchant" } });
    rig.addShip(SHIP, 0, 4000, { particulars: { shipType: 70 } });
    rig.launch();
    rig.restart();
    rig.run(3);
    expect(rig.lastOrder()).toMatchObject({ revision: 2, visits: [{ mmsi: SHIP }] });
  });

  test("a recall still stands", () => {
    const { rig } = flying({});
    rig.command({ name: "recall", drone: "d1" });
    rig.restart();
    rig.run(5);
    expect(rig.lastOrder()).toMatchObject({ revision: 3, visits: [] });
  });
});
