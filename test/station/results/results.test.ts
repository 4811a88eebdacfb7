import { describe, expect, test } from "vitest";
import { assessReading } from "../../../src/station/results/sulphur.js";
import { Rig, settingsWith } from "../rig.js";

const SHIP = 211000001;
const SUSPECT = { so2Ppb: 100, co2Ppm: 50 };

function flying(overrides) {
  const rig = new Rig(overrides);
  rig.addShip(SHIP, 0, 4000, { particulars: { name: "NORDLYS", imo: 9000001, shipType: 70 } });
  rig.launch();
  return rig;
}

test.each([
  // 4.3 and 21.7 ppm of SO2 per % of CO2 are the regulatory ratios for 0.10 % and 0.50 %.
  [43, 100, 0.0998, "compliant"],
  [217, 100, 0.5034, "suspect"],
  [60, 100, 0.1392, "inconclusive"],
  [78, 100, 0.181, "suspect"],
  [-2, 100, 0, "compliant"],
  [-200, 100, null, "inconclusive"],
  [50, 0, null, "inconclusive"],
  [50, 4, null, "inconclusive"],
  [null, 100, null, "inconclusive"],
  [1e308, 100, null, "inconclusive"],
])("%s ppb of SO2 in %s ppm of CO2 gives %s percent: %s", (so2Ppb, co2Ppm, sulphurPercent, verdict) => {
  expect(assessReading({ so2Ppb, co2Ppm }, settingsWith().sulphur)).toEqual({ sulphurPercent, verdict });
});

test.each([
  [0.05, 0.03, "compliant"],
  [0.062, 0.035, "inconclusive"],
  [0.08, 0.03, "inconclusive"],
  [0.17, 0.02, "inconclusive"],
  [0.19, 0.02, "suspect"],
  [0.3, 0.25, "inconclusive"],
  [-0.1, 0.15, "inconclusive"],
])("%s percent with an uncertainty of its own of %s is %s", (percent, uncertaintyPercent, verdict) => {
  const reading = { so2Ppb: 1000 * percent, co2Ppm: 232, uncertaintyPercent };
  const { cause, ...assessment } = assessReading(reading, settingsWith().sulphur);
  expect(assessment).toEqual({ sulphurPercent: Math.max(0, percent), verdict });
  expect(cause).toBe(verdict === "inconclusive" ? "near-limit" : undefined);
});

describe("a result", () => {
  test("is stored once with its ship and place, and confirmed every time", () => {
    const rig = flying();
    const result = rig.result("d1", SHIP, { simulated: true });
    rig.say("d1", "result", result);
    rig.restart();
    rig.say("d1", "result", result);
    expect(rig.records("inspection")).toMatchObject([
      { name: "NORDLYS", imo: 9000001, verdict: "compliant", simulated: true },
    ]);
    expect(rig.records("inspection")[0].lat).toBeCloseTo(54.509, 3);
    expect(rig.published("receipt")).toHaveLength(3);
  });

  test("keeps the ship from another visit, across a restart too", () => {
    const rig = flying();
    rig.result("d1", SHIP, { so2Ppb: undefined, co2Ppm: undefined });
    rig.restart();
    rig.run(30);
    expect(rig.orderedShips()).toEqual([]);
    expect(rig.ship(SHIP)).toMatchObject({ state: "inspected", reason: "Inspected: inconclusive" });
  });

  test.each([
    [true, []],
    [false, [SHIP]],
  ])("that was simulated leaves a later run, simulated %s, to visit %j", (simulated, ships) => {
    const rig = flying();
    rig.result("d1", SHIP, { simulated: true });
    rig.restart();
    rig.drones.d1.simulated = simulated;
    rig.run(3);
    expect(rig.orderedShips()).toEqual(ships);
  });

  test("that is late keeps the ship from another visit meanwhile", () => {
    const rig = flying();
    Object.assign(rig.drones.d1, { status: "sampling", mmsi: SHIP });
    rig.run(120);
    Object.assign(rig.drones.d1, { status: "returning", mmsi: null });
    rig.run(60);
    expect(rig.orderedShips()).toEqual([]);
    expect(rig.ship(SHIP).reason).toBe("Visited: waiting for the result");
  });

  test("that is a miss gets the ship tried again, up to a limit", () => {
    const rig = flying();
    const ordered = [1, 2, 3].map(() => {
      rig.result("d1", SHIP, { outcome: "missed" });
      rig.run(2);
      return rig.orderedShips();
    });
    expect(ordered).toEqual([[SHIP], [SHIP], []]);
  });

  test("that is suspect raises an alert, and gets one confirming visit", () => {
    const rig = flying();
    rig.say("d1", "result", rig.result("d1", SHIP, SUSPECT));
    rig.run(2);
    expect(rig.orderedShips()).toEqual([SHIP]);
    rig.result("d1", SHIP, SUSPECT);
    rig.run(2);
    expect(rig.orderedShips()).toEqual([]);
    expect(rig.published("alert")).toMatchObject([
      { mmsi: SHIP, sulphurPercent: 0.464, limitPercent: 0.1, confirmed: false },
      { mmsi: SHIP, confirmed: true },
    ]);
  });

  test.each([
    [5, 2],
    [70, 1],
  ])("that is suspect %i s before the link is found dead is alerted %i times", (seconds, count) => {
    const rig = flying();
    rig.result("d1", SHIP, SUSPECT);
    rig.run(seconds);
    for (const up of [false, true]) rig.handle({ kind: "link", up });
    expect(rig.published("alert")).toHaveLength(count);
  });

  test("that is suspect is alerted after a restart that came before the broker did", () => {
    const rig = flying();
    rig.handle({ kind: "link", up: false });
    rig.result("d1", SHIP, SUSPECT);
    rig.run(100);
    expect(rig.published("alert")).toEqual([]);
    rig.restart();
    expect(rig.published("alert")).toMatchObject([{ mmsi: SHIP, sulphurPercent: 0.464, confirmed: false }]);
    rig.run(70);
    rig.restart();
    expect(rig.published("alert")).toHaveLength(1);
  });

  test.each([{ mmsi: SHIP + 1 }, { orderId: "the next sortie" }])(
    "under a used id is stored if it has %j",
    (change) => {
      const rig = flying();
      const first = rig.result("d1", SHIP);
      rig.restart();
      for (const result of [{ ...first, ...change }, { ...first, ...change }, first]) rig.say("d1", "result", result);
      expect(rig.records("inspection")).toMatchObject([{ mmsi: SHIP, orderId: first.orderId }, change]);
    },
  );

  test("that is suspect gets no second visit under equal priority", () => {
    const rig = flying({ inspection: { priority: "equal" } });
    rig.result("d1", SHIP, SUSPECT);
    rig.run(2);
    expect(rig.orderedShips()).toEqual([]);
    expect(rig.published("alert")).toHaveLength(1);
  });
});
