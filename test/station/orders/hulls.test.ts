import { describe, expect, test } from "vitest";
import { subtract } from "../../../src/foundation/geo/vector.js";
import { hullObjection } from "../../../src/station/orders/hull-check.js";
import { plane, Rig } from "../rig.js";

const [SHIP, _OTHER] = [211000001, 211000002];
const BULKER = { shipType: 70, lengthM: 200, beamM: 32, toSternM: 30, toPortM: 16 };
const CONTAINER = { shipType: 71, lengthM: 400, beamM: 60, toSternM: 250, toPortM: 30 };

/** The ship sails east, so x is ahead of its antenna and y to port. */
function firstOrder(particulars, overrides = {}) {
  const rig = new Rig({ aircraft: "realistic", ...overrides });
  rig.addShip(SHIP, 0, 3000, { particulars, headingDeg: 90 });
  rig.run(1);
  const order = rig.lastOrder();
  const [visit] = order.visits;
  const aim = { ...subtract(plane.toPlane(visit.sample), plane.toPlane(visit)), heightM: visit.sample.heightM };
  return { rig, order, visit, aim };
}

describe("the sampling point", () => {
  test("is behind a container ship's stern, far from its bridge, and higher than a bulker's", () => {
    const [bulker, container] = [firstOrder(BULKER).aim, firstOrder(CONTAINER).aim];
    expect([bulker.x < -60, bulker.x > -140, container.x < -280, container.x > -320]).toEqual([true, true, true, true]);
    expect(container.heightM).toBeGreaterThan(bulker.heightM + 15);
  });

  test("is never low ahead of a ship that the wind overtakes", () => {
    const { aim, order } = firstOrder(BULKER, { wind: { speedMps: 11, fromDeg: 270 } });
    expect(aim.x).toBeGreaterThan(0);
    expect(Math.abs(aim.y) > 46 || aim.heightM >= order.ships[0].heightM + 20).toBe(true);
  });

  test("obeys the config where that is safe, and moves out where it is not", () => {
    const far = firstOrder(BULKER, { inspection: { standOffM: 200, sampleHeightM: 33 } }).aim;
    expect([Math.round(far.x), far.heightM]).toEqual([-214, 33]);
    const near = firstOrder(CONTAINER, { inspection: { standOffM: 10, sampleHeightM: 33 } }).aim;
    expect([near.x < -280, near.heightM]).toEqual([true, 33]);
  });

  test("is clear of any hull that a ship of unknown size may have", () => {
    const { aim, order } = firstOrder(undefined);
    expect(order.ships[0]).toMatchObject({ lengthM: 500, heightM: 75 });
    expect(aim.x < -280 || aim.heightM >= 95).toBe(true);
  });
});

test("the last check objects to an order that leaves out the hull", () => {
  const { rig, order, visit } = firstOrder(CONTAINER);
  const objectionTo = (changed) => hullObjection(changed, visit, plane, rig.nowMs, Date.parse);
  expect([objectionTo(order), objectionTo({ ...order, ships: [] })]).toEqual([
    null,
    "it doesn't describe the ship's hull",
  ]);
});
