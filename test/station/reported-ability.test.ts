import { expect, test } from "vitest";
import { plane, Rig } from "./rig.js";

const [NEAR, FAR] = [211000001, 211000002];
const problems = (rig) => rig.view().problems;
const lengthS = ({ launchAt, home }) => (Date.parse(home.eta) - Date.parse(launchAt)) / 1000;

function withShips(state = {}) {
  const rig = new Rig({ inspection: { shipTypes: "any" } });
  Object.assign(rig.drones.d1, state);
  rig.addShip(NEAR, 0, 2000, { sogKn: 4 });
  rig.addShip(FAR, 0, 9000, { sogKn: 4 });
  return rig;
}

test("a drone that has found itself slower and shorter of battery is planned for so, and the operator is told", () => {
  const rig = withShips({ enduranceS: 1000, ability: { speedMps: 10, enduranceS: 1000, reserveS: 400 } });
  const { order } = rig.launch();
  expect(rig.orderedShips()).toEqual([NEAR]);
  expect(lengthS(order)).toBeGreaterThan(4000 / 10 + 120);
  expect(problems(rig).join()).toMatch(/d1.*10 m\/s, not 25.*1000 s, not 2400.*reserve of 400 s, not 300/);
  delete rig.drones.d1.ability;
  rig.run(1);
  expect(problems(rig)).toEqual([]);
});

test("one that claims to be better than its config is planned for by the config", () => {
  const boastful = withShips({ ability: { speedMps: 90, enduranceS: 9000, reserveS: 0 } });
  expect(boastful.launch().order).toEqual(withShips().launch().order);
  expect(problems(boastful)).toEqual([]);
});

test("one that finds out in flight loses the ships that it can no longer reach", () => {
  const rig = withShips();
  rig.launch();
  expect(rig.orderedShips()).toHaveLength(2);
  rig.drones.d1.ability = { speedMps: 8, enduranceS: 2400, reserveS: 300 };
  rig.run(3);
  expect(rig.orderedShips()).toEqual([NEAR]);
});

test("one whose battery is all reserve is given nothing, and breaks nothing", () => {
  const rig = withShips({ ability: { speedMps: 0.1, enduranceS: 100, reserveS: 900 } });
  rig.run(5);
  expect(rig.published("order")).toEqual([]);
  expect(problems(rig)).toEqual([expect.stringContaining("less able")]);
});

test("a drone's own reason holds its launch or recalls it, and is shown", () => {
  const held = withShips({ status: "fault", problem: "NAV_DLL_ACT is 0\u001b[2J" });
  held.run(3);
  expect([held.published("order"), problems(held)]).toEqual([
    [],
    ["Drone d1: It reports a fault: NAV_DLL_ACT is 0?[2J."],
  ]);

  const flying = withShips();
  flying.launch();
  flying.drones.d1.problem = "the autopilot reports a failsafe";
  flying.run(2);
  expect(flying.orderedShips()).toEqual([]);
});

test("a launch that never left the ground is no flight, and needs no turnaround", () => {
  const rig = withShips({ onGround: true });
  const { order } = rig.launch();
  rig.run(20);
  Object.assign(rig.drones.d1, { status: "fault", onGround: undefined });
  rig.run(30);
  rig.drones.d1.status = "ready";
  rig.run(10);
  const record = rig.records("sortie").findLast(({ orderId }) => orderId === order.orderId);
  expect(record).toMatchObject({ launchedAt: null, closedAt: expect.any(String) });
  expect(JSON.stringify(rig.notices)).toContain("d1 did not take off");
  expect(JSON.stringify(rig.notices)).not.toContain("has landed");
  expect(rig.lastOrder().orderId).not.toBe(order.orderId);
});

test("a ship that the aircraft would not fly to is not ordered again, as one that was only missed is", () => {
  const again = (cause) => {
    const rig = withShips();
    rig.launch();
    rig.run(5);
    rig.result("d1", NEAR, {
      outcome: "missed",
      so2Ppb: undefined,
      co2Ppm: undefined,
      cause,
      ...plane.toLatLon({ x: 0, y: -1000 }),
    });
    rig.run(30);
    return rig.orderedShips().includes(NEAR);
  };
  expect([again("no-plume"), again("unreachable")]).toEqual([true, false]);
});
