import { describe, expect, test } from "vitest";
import { plane, Rig } from "../rig.js";

const SHIP = 211_000_001;
const feet = (count, over = "pressure") => ({ metres: count * 0.3048, over });

function hear(rig, x, y, fields = {}) {
  const usual = { id: "4B0001", name: "RESCUE1", ageS: 0, altitude: feet(400), onGround: false, climbMps: null };
  const report = { ...usual, ...plane.toLatLon({ x, y }), sogKn: 100, cogDeg: 270, ...fields };
  rig.handle({ kind: "aircraft", report });
}

function rigWithShip() {
  const rig = new Rig({ inspection: { shipTypes: "any" } });
  rig.addShip(SHIP, 0, 4000);
  return rig;
}

describe("a launch", () => {
  test.each([
    ["is coming", 6000, {}],
    ["hovers near by", 1500, { sogKn: 0 }],
    ["gives no altitude", 3000, { altitude: null }],
    ["may be lower than its pressure altitude", 3000, { altitude: feet(1200) }],
    ["is coming down", 3000, { altitude: feet(2500), climbMps: -8 }],
  ])("is held for an aircraft that %s, until it has gone", (_, x, fields) => {
    const rig = rigWithShip();
    hear(rig, x, 0, fields);
    rig.run(5);
    expect([rig.published("order"), rig.view().drones[0].hold]).toEqual([[], "The aircraft RESCUE1 is near"]);
    hear(rig, -2500, 0);
    rig.run(2);
    expect(rig.orderedShips()).toEqual([SHIP]);
  });

  test.each([
    ["is an airliner far above", 0, { altitude: feet(35_000), sogKn: 450 }],
    ["is well above by GNSS", 0, { altitude: feet(1200, "ellipsoid") }],
    ["is on the ground", 500, { onGround: true }],
    ["is going away", 2500, { cogDeg: 90 }],
    ["was last seen minutes ago", 500, { ageS: 200, sogKn: 0 }],
  ])("goes ahead if the aircraft %s", (_, x, fields) => {
    const rig = rigWithShip();
    hear(rig, x, 0, fields);
    rig.run(2);
    expect(rig.orderedShips()).toEqual([SHIP]);
  });

  test("that is ordered already is put off", () => {
    const rig = rigWithShip();
    rig.run(2);
    hear(rig, 3000, 0);
    rig.run(1);
    expect(Date.parse(rig.lastOrder().launchAt) - rig.nowMs).toBeGreaterThan(15_000);
  });

  test("is held for a minute after an aircraft was last heard", () => {
    const rig = rigWithShip();
    hear(rig, 500, 0, { sogKn: 0 });
    rig.run(58);
    expect([rig.published("order"), rig.view().aircraft.length]).toEqual([[], 1]);
    rig.run(4);
    expect([rig.orderedShips(), rig.view().aircraft]).toEqual([[SHIP], []]);
  });
});

describe("a drone in the air", () => {
  test("is told of the low aircraft, with a course worked out if none is given, even while the disk fails", () => {
    const rig = rigWithShip();
    rig.launch();
    rig.diskError = "disk full";
    rig.command({ name: "pause" });
    hear(rig, 0, 3000, { id: "AAAAAA", altitude: feet(30_000) });
    hear(rig, 8000, 0, { sogKn: null, cogDeg: null });
    rig.run(2);
    hear(rig, 7900, 0, { sogKn: null, cogDeg: null });
    rig.run(1);
    const told = rig
      .published("traffic")
      .at(-1)
      .contacts.filter(({ kind }) => kind === "aircraft");
    expect(told).toMatchObject([
      { id: "4B0001", ageS: 1, sogKn: expect.closeTo(97.2, 0), cogDeg: expect.closeTo(270, 0), lowM: 0 },
    ]);
    expect(rig.view().aircraft.map(({ id, low }) => [id, low])).toEqual([
      ["AAAAAA", false],
      ["4B0001", true],
    ]);
  });

  test("is not moved back by a feed that lags", () => {
    const rig = rigWithShip();
    hear(rig, 5000, 0);
    hear(rig, 5500, 0, { ageS: 10, cogDeg: 0 });
    expect(rig.view().aircraft[0].cogDeg).toBeCloseTo(270, 0);
  });
});
