import { describe, expect, test } from "vitest";
import { isoTime } from "../../../src/foundation/common/time.js";
import { BASE, plane, TWO_DRONES } from "../rig.js";
import { flying, holdOf, ready, SHIP, sortieIds } from "./scenes.js";

const baseAt = (y) => [{ id: "b1", ...plane.toLatLon({ x: 0, y }) }];

test("a flying drone that is taken out of the config is sent home, keeps its ship until then, and is heard out", () => {
  const rig = ready({ drones: TWO_DRONES });
  const { drone, other, order } = rig.launch();
  rig.drones[drone].answers = false;
  rig.restart({ drones: [{ id: other, base: "b1" }] });
  rig.run(10);
  expect(rig.lastOrder(drone)).toMatchObject({ orderId: order.orderId, visits: [], home: BASE });
  expect(rig.lastOrder(other)).toBeUndefined();
  expect(rig.view().problems).toContain(`Drone ${drone}: It is no longer in the config.`);
  expect(rig.command({ name: "recall" }).message).toContain(`Recalling ${drone}`);
  rig.command({ name: "resume" });
  rig.result(drone, SHIP, { outcome: "missed" });
  Object.assign(rig.drones[drone], { answers: true, status: "ready" });
  rig.run(400);
  expect(rig.records("inspection")).toMatchObject([{ drone, doubt: null }]);
  expect(rig.published("order", drone).every(({ orderId }) => orderId === order.orderId)).toBe(true);
  expect(rig.published("order", other)[0].visits).toHaveLength(1);
});

describe("a sortie keeps its home", () => {
  test.each([25, 70])("when the base is mistyped by %i km, and the drone is then held", (km) => {
    const rig = flying();
    rig.restart({ bases: baseAt(km * 1000) });
    rig.run(2);
    expect(rig.lastOrder()).toMatchObject({ revision: 2, visits: [], home: BASE });
    expect(holdOf(rig)).toBe(`Its base in the config is ${km}.0 km from the one that it left`);
    rig.drones.d1.status = "ready";
    rig.run(2);
    expect(holdOf(rig)).toBe(`It is on the ground ${km}.0 km from its base`);
  });

  test("and its zones, which a station with a mistyped base has not loaded", () => {
    const rig = flying();
    rig.restart({ bases: baseAt(70_000) });
    rig.run(5);
    expect(rig.published("airspace")).toHaveLength(1);
    rig.drones.d1.status = "ready";
    rig.run(3);
    expect(rig.published("airspace")).toHaveLength(2);
  });

  test("and its height and its ships, when the base is corrected a little", () => {
    const rig = flying();
    const { cruiseHeightM } = rig.lastOrder();
    rig.restart({ bases: baseAt(40), drones: [{ id: "d1", base: "b1", cruiseHeightM: cruiseHeightM + 20 }] });
    rig.run(2);
    expect(rig.lastOrder()).toMatchObject({ revision: 2, visits: [{ mmsi: SHIP }], home: BASE, cruiseHeightM });
  });
});

describe("a drone on the ground", () => {
  test.each([
    [490, null],
    [510, "It is on the ground 0.51 km from its base"],
    [14_000, "It is on the ground 14.0 km from its base"],
  ])("%i m from its base has the hold %s", (y, hold) => {
    const rig = ready();
    rig.drones.d1.y = y;
    rig.run(3);
    expect([holdOf(rig), rig.lastOrder() === undefined]).toEqual([hold, hold !== null]);
    expect(rig.view().problems).toEqual(hold ? [`Drone d1: ${hold}.`] : []);
  });

  test("at 0,0 is held with the distance", () => {
    const rig = ready();
    rig.drones.d1.speaks = false;
    rig.say("d1", "state", { time: isoTime(rig.nowMs), status: "servicing", lat: 0, lon: 0, enduranceS: 2400 });
    expect(holdOf(rig)).toMatch(/on the ground \d{4}\.\d km from its base/);
  });
});

describe("a controller that never says servicing gets its turnaround", () => {
  const land = (rig) => {
    rig.drones.d1.status = "ready";
    rig.run(1);
  };
  test.each([
    ["after a plain landing", [land]],
    ["after a fault in the air", [(rig) => Object.assign(rig.drones.d1, { status: "fault" }) && rig.run(5), land]],
    ["after a restart just before the landing", [(rig) => rig.restart(), land]],
    ["after a restart just after it", [land, (rig) => rig.restart()]],
  ])("%s", (_, steps) => {
    const rig = flying();
    for (const step of steps) step(rig);
    rig.run(295);
    expect(sortieIds(rig)).toHaveLength(1);
    rig.run(10);
    expect(sortieIds(rig)).toHaveLength(2);
  });

  test("after a whole flight that the station didn't see", () => {
    const rig = ready();
    rig.run(2);
    rig.nowMs += 600_000;
    rig.restart();
    rig.run(200);
    expect(rig.published("order").filter(({ visits }) => visits.length > 0)).toHaveLength(1);
  });
});

describe("just after a restart", () => {
  test("pause leaves a flying drone on its sortie", () => {
    const rig = flying();
    rig.restart();
    expect(rig.command({ name: "pause" }).accepted).toBe(true);
    rig.run(3);
    expect(rig.orderedShips()).toEqual([SHIP]);
  });

  test("a launch that was called off stays open while the drone says that it holds it", () => {
    const rig = ready();
    rig.run(2);
    const { orderId, revision } = rig.lastOrder();
    Object.assign(rig.drones.d1, { answers: false, orderId, revision });
    rig.command({ name: "pause" });
    rig.restart();
    rig.run(170);
    expect(rig.records("sortie").at(-1).closedAt).toBeNull();
    rig.run(20);
    expect(rig.records("sortie").at(-1).closedAt).not.toBeNull();
  });

  test("no other drone is launched until the one in the air has shown which order it holds", () => {
    const rig = ready({ drones: TWO_DRONES });
    const { drone, other } = rig.launch();
    rig.drones[drone].answers = false;
    rig.restart();
    rig.addShip(SHIP + 1, 0, -9000, { cogDeg: 180 });
    rig.run(15);
    expect(rig.lastOrder(other)).toBeUndefined();
    rig.drones[drone].answers = true;
    rig.run(30);
    expect(rig.lastOrder(other).visits).toHaveLength(1);
  });
});

describe("the battery that a drone has left", () => {
  const leftS = (rig) => rig.requests.at(-1).drones[0].leftS;

  test("runs down between its reports", () => {
    const rig = flying();
    rig.drones.d1.enduranceS = 1500;
    rig.run(1);
    expect(leftS(rig)).toBe(1200);
    rig.drones.d1.speaks = false;
    rig.run(20);
    expect(leftS(rig)).toBe(1180);
  });

  test("runs down though its gauge is stuck", () => {
    const rig = flying();
    rig.run(20);
    expect(leftS(rig)).toBe(2080);
  });
});
