import { describe, expect, test } from "vitest";
import { advance, distanceM, fromBearing, KNOT_MPS } from "../../../src/foundation/geo/vector.js";
import { box, plane, Rig, TWO_DRONES } from "../rig.js";

const SHIP = 211000001;
const secondsBetween = (from, to) => (Date.parse(to) - Date.parse(from)) / 1000;

function rigWithShip(overrides, fields) {
  const rig = new Rig(overrides);
  rig.addShip(SHIP, 0, 4000, fields);
  return rig;
}

describe("an order", () => {
  test("meets the ship where it will be, and is stored with its plan", () => {
    const rig = rigWithShip();
    rig.run(1);
    const order = rig.lastOrder();
    const [visit] = order.visits;
    const truth = advance(
      rig.ships.get(SHIP),
      fromBearing(90, 12 * KNOT_MPS),
      secondsBetween(order.issuedAt, visit.eta),
    );
    expect(distanceM(plane.toPlane(visit), truth)).toBeLessThan(5);
    expect(secondsBetween(order.launchAt, visit.eta) * 25).toBeCloseTo(
      distanceM(plane.toPlane(visit.sample), { x: 0, y: 0 }),
      -1,
    );
    expect(rig.stored.filter(({ kind }) => kind === "order")).toEqual([
      { kind: "order", drone: "d1", planId: 1, order },
    ]);
    expect(rig.records("plan")[0].ships).toEqual([
      { mmsi: SHIP, chosen: true, value: 0.5, reason: "Planned for d1: ship of unknown type" },
    ]);
  });

  test("puts the sampling point down the plume from the funnel", () => {
    const particulars = { lengthM: 200, beamM: 30, toSternM: 130, toPortM: 15, shipType: 70 };
    // The ship makes 6.17 m/s east, so an equal north wind sends the plume south-west.
    const rig = rigWithShip({ wind: { speedMps: 12 * KNOT_MPS, fromDeg: 0 } }, { particulars });
    rig.run(1);
    const [visit] = rig.lastOrder().visits;
    const expected = advance(plane.toPlane(visit), { x: -96 - 50 * Math.SQRT1_2, y: -50 * Math.SQRT1_2 }, 1);
    expect(distanceM(plane.toPlane(visit.sample), expected)).toBeLessThan(1);
    expect(visit.sample.heightM).toBe(50);
  });

  test("goes only to a drone with a fresh state", () => {
    const rig = rigWithShip();
    rig.drones.d1.clockMs = -60_000;
    rig.run(5);
    expect(rig.lastOrder()).toBeUndefined();
    expect(rig.view().drones[0].hold).toMatch(/clock is 60 s behind/);
    rig.drones.d1.clockMs = 0;
    rig.run(1);
    expect(rig.orderedShips()).toEqual([SHIP]);
  });

  test("is resent unchanged until it is answered", () => {
    const rig = rigWithShip();
    rig.drones.d1.answers = false;
    rig.run(6);
    const [first, ...repeats] = rig.published("order");
    expect(repeats).toEqual([first, first]);
    rig.say("d1", "ack", { orderId: first.orderId, revision: 1, accepted: true });
    rig.run(3);
    expect(rig.published("order").filter(({ revision }) => revision === 1)).toHaveLength(3);
  });

  test("is revised the moment that the ship turns, and not for a wobble", () => {
    const rig = rigWithShip();
    rig.run(1);
    rig.ships.get(SHIP).cogDeg = 90.3;
    rig.run(2);
    expect(rig.lastOrder().revision).toBe(1);
    rig.nowMs += 1000;
    rig.ships.get(SHIP).cogDeg = 130;
    rig.reportShip(SHIP);
    expect(rig.lastOrder().revision).toBe(2);
  });

  test("is revised once the drone is over 10 s late", () => {
    const rig = rigWithShip({}, { cogDeg: 180, sogKn: 4 });
    const { order } = rig.launch();
    rig.run(6);
    expect(rig.lastOrder().revision).toBe(1);
    rig.run(6);
    expect(rig.lastOrder().revision).toBe(2);
    expect(secondsBetween(order.visits[0].eta, rig.lastOrder().visits[0].eta)).toBeGreaterThan(10);
  });

  test("starts from where a drone in the air is, with the battery that it has", () => {
    const rig = new Rig();
    Object.assign(rig.drones.d1, { status: "flying", x: 6000, enduranceS: 800 });
    rig.addShip(SHIP, 6000, 500, { cogDeg: 270 });
    rig.addShip(211000002, -6000, 0, { cogDeg: 0 });
    rig.run(1);
    const order = rig.lastOrder();
    expect(rig.orderedShips()).toEqual([SHIP]);
    expect(secondsBetween(order.issuedAt, order.visits[0].eta)).toBeLessThan(25);
    expect(secondsBetween(order.issuedAt, order.home.eta)).toBeLessThanOrEqual(500);
  });

  test("keeps the visit that is being sampled, with the time that it began", () => {
    const rig = rigWithShip();
    rig.launch();
    const { x, y } = rig.ships.get(SHIP);
    Object.assign(rig.drones.d1, { status: "sampling", x, y });
    rig.run(1);
    const beganMs = rig.nowMs;
    rig.run(30);
    rig.ships.get(SHIP).cogDeg = 140;
    rig.run(1);
    expect(rig.lastOrder().visits).toMatchObject([{ mmsi: SHIP, eta: new Date(beganMs).toISOString(), dwellS: 120 }]);
    expect(Date.parse(rig.lastOrder().issuedAt)).toBe(rig.nowMs);
    expect(rig.ship(SHIP).reason).toBe("Being sampled by d1");
  });

  test("goes round a keep-out zone, out and home", () => {
    const rig = rigWithShip({ safety: { keepOut: box(-1000, 1500, 3000, 2000) } });
    rig.run(1);
    expect(rig.lastOrder().visits[0].via.length).toBeGreaterThan(0);
    expect(rig.lastOrder().home.via.length).toBeGreaterThan(0);
    expect(rig.view().counts.unsafeOrders).toBe(0);
    expect(rig.published("airspace")[0].keepOut[0].outline).toHaveLength(4);
  });

  test("gives each drone a height of its own", () => {
    const drones = [...TWO_DRONES, { id: "d3", base: "b1", cruiseHeightM: 75 }];
    expect(new Rig({ drones }).view().drones.map(({ cruiseHeightM }) => cruiseHeightM)).toEqual([90, 100, 75]);
  });

  test("for the next sortie has a new id, and waits for the turnaround", () => {
    const rig = rigWithShip({}, { sogKn: 4 });
    const { order } = rig.launch();
    rig.drones.d1.status = "ready";
    rig.run(299);
    expect(rig.lastOrder().orderId).toBe(order.orderId);
    rig.run(3);
    expect(rig.lastOrder().orderId).not.toBe(order.orderId);
    expect(rig.records("sortie").findLast(({ orderId }) => orderId === order.orderId).closedAt).not.toBeNull();
  });
});
