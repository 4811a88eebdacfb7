import { describe, expect, test } from "vitest";
import { parseIncoming } from "../../src/station/contract/incoming.js";
import { PlainDrone } from "./plain-drone.js";
import { BASE, Rig, settingsWith, TWO_DRONES } from "./rig.js";

const [FIRST, SECOND] = [211000001, 211000002];

describe("a controller that does the least that the protocol asks", () => {
  function flown(overrides, habits, motion) {
    const rig = new Rig(overrides);
    rig.planEveryS = 60;
    const drone = new PlainDrone(rig, "d1", habits);
    rig.addShip(FIRST, 0, 2500, motion);
    rig.addShip(SECOND, -4000, 1000, motion);
    rig.run(900);
    return { rig, drone };
  }

  test.each([
    ["as it is", {}, {}, {}],
    ["with a state every 10 s", {}, { stateEveryS: 10 }, {}],
    ["with a state every 5 s, and fast ships", {}, { stateEveryS: 5 }, { sogKn: 22 }],
    ["with no dwell", { inspection: { dwellS: 0 } }, { stateEveryS: 3 }, {}],
    ["with orders that expire at once", { safety: { orderLifetimeS: 2 } }, { stateEveryS: 3 }, {}],
  ])("samples each ship once, on few revisions: %s", (_, overrides, habits, motion) => {
    const { rig, drone } = flown(overrides, habits, motion);
    expect(drone.sampled.toSorted()).toEqual([FIRST, SECOND]);
    expect(rig.records("order").length).toBeLessThan(12);
    expect(rig.notices.filter(({ level }) => level === "warn" || level === "error")).toEqual([]);
  });

  test.each([
    ["less", 2400, 750, 300],
    ["more", 750, 5000, 4550],
  ])("keeps its reserve if its battery holds %s than the config says", (_, enduranceS, fullS, leastS) => {
    const { drone } = flown({ drones: [{ id: "d1", base: "b1", enduranceS, turnaroundS: 0 }] }, { fullS });
    expect(drone.landedWithS).toHaveLength(2);
    expect(Math.min(...drone.landedWithS)).toBeGreaterThanOrEqual(leastS);
  });
});

describe("a drone that doesn't say which ship it is sampling", () => {
  function toTwoShips() {
    const rig = new Rig();
    rig.addShip(FIRST, 0, 4000);
    rig.addShip(SECOND, 0, 4800);
    rig.launch();
    const sampleAt = (mmsi) => {
      const { x, y } = rig.ships.get(mmsi);
      Object.assign(rig.drones.d1, { status: "sampling", x, y });
      rig.run(1);
    };
    return { rig, sampleAt, ships: rig.orderedShips() };
  }

  test("is not taken to be at its next ship when its result overtakes its state", () => {
    const { rig, sampleAt, ships } = toTwoShips();
    rig.result("d1", ships[0]);
    sampleAt(ships[0]);
    rig.drones.d1.status = "flying";
    rig.run(1);
    expect(rig.orderedShips()).toEqual([ships[1]]);
  });

  test.each([true, false])("is followed from one to the next with no state between (result sent: %s)", (sent) => {
    const { rig, sampleAt, ships } = toTwoShips();
    sampleAt(ships[0]);
    if (sent) rig.result("d1", ships[0]);
    else for (let second = 0; second < 120; second++) sampleAt(ships[0]);
    sampleAt(ships[1]);
    expect(rig.ship(ships[1]).reason).toBe("Being sampled by d1");
    expect(rig.orderedShips()).toEqual([ships[1]]);
  });
});

test("a drone whose battery drops while it samples is called off", () => {
  const rig = new Rig();
  rig.addShip(FIRST, 0, 4000);
  rig.launch();
  const { x, y } = rig.ships.get(FIRST);
  Object.assign(rig.drones.d1, { status: "sampling", x, y });
  rig.run(3);
  rig.drones.d1.enduranceS = 470;
  rig.run(1);
  expect(rig.orderedShips()).toEqual([]);
});

test("a drone found in the air with no order is called home when it has only the battery for that", () => {
  const rig = new Rig();
  Object.assign(rig.drones.d1, { status: "flying", x: 5000, enduranceS: 1000 });
  rig.run(3);
  expect(rig.lastOrder()).toBeUndefined();
  rig.drones.d1.enduranceS = 520;
  rig.run(1);
  expect(rig.orderedShips()).toEqual([]);
});

test("a drone that accepts a launch and stays on the ground gives its ship up", () => {
  const rig = new Rig({ drones: TWO_DRONES });
  rig.addShip(FIRST, 0, 4000);
  rig.run(2);
  const { drone } = rig.sent.find(({ name }) => name === "order");
  rig.planEveryS = 10;
  rig.run(170);
  expect(rig.orderedShips(drone)).toEqual([FIRST]);
  rig.run(15);
  expect(rig.orderedShips(drone)).toEqual([]);
  expect(rig.orderedShips(drone === "d1" ? "d2" : "d1")).toEqual([FIRST]);
});

const time = "2026-05-01T10:00:00Z";
test.each([
  ["state", { time, status: "ready", ...BASE, enduranceS: 9 }, { orderId: null, revision: null, simulated: null }],
  ["state", { time, status: "ready", ...BASE, enduranceS: 9 }, { orderId: "", mmsi: 0 }],
  ["result", { resultId: "r", orderId: "o", mmsi: FIRST, time, outcome: "missed" }, { lat: null, lon: null }],
])("a %s may spell out the fields that it has no value for: %#", (name, payload, blanks) => {
  const text = JSON.stringify({ ...payload, ...blanks });
  const event = parseIncoming(settingsWith(), `plumewatch/v1/station/drones/d1/${name}`, text, false);
  expect(event.message).toEqual({ name, payload });
});
