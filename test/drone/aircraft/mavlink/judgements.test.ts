import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { reviewArdupilot } from "../../../../src/drone/aircraft/mavlink/ardupilot-setup.js";
import { BatteryGauge } from "../../../../src/drone/aircraft/mavlink/battery-gauge.js";
import { countShapes, fenceTest, fenceWith } from "../../../../src/drone/aircraft/mavlink/fence-shapes.js";
import { LeadPoint } from "../../../../src/drone/aircraft/mavlink/lead-point.js";
import { reviewPx4 } from "../../../../src/drone/aircraft/mavlink/px4-setup.js";
import { LocalPlane } from "../../../../src/foundation/geo/plane.js";
import { distanceToRingM } from "../../../../src/foundation/geo/polygon.js";
import { advance, distanceM, fromBearing, magnitude, ZERO } from "../../../../src/foundation/geo/vector.js";
import { DEFAULTS, SAFE } from "./mock-parameters.js";

const HANDLING = { climbMps: 2.5, descentMps: 1.5, accelerationMps2: 2.5 };

describe("parameters", () => {
  const review = (firmware, values, more) =>
    ({ px4: reviewPx4, ardupilot: reviewArdupilot })[firmware](
      new Map(Object.entries({ ...DEFAULTS[firmware], ...values }).filter(([, value]) => value !== undefined)),
      { ...HANDLING, speedMps: 25, cruiseAboveHomeM: 68, fenced: false, ...more },
    );
  const named = ({ findings }, wanted) =>
    findings.filter(({ level }) => level === wanted).map((each) => each.parameter);

  test("both firmwares' defaults are unsafe, and their slow returns are warned of", () => {
    const [px4, ardupilot] = [review("px4"), review("ardupilot")];
    expect(named(px4, "unsafe")).toEqual(["NAV_DLL_ACT", "COM_OBL_RC_ACT", "COM_LOW_BAT_ACT", "RTL_RETURN_ALT"]);
    expect(named(px4, "warn")).toEqual(["COM_RC_OVERRIDE", "MPC_XY_VEL_MAX", "MPC_XY_CRUISE", "GF_ACTION"]);
    expect(named(ardupilot, "unsafe")).toEqual(["FS_GCS_ENABLE", "BATT_FS_LOW_ACT", "RTL_ALT"]);
    expect(named(ardupilot, "warn")).toEqual(["WPNAV_SPEED", "FENCE_ENABLE"]);
  });

  test.each([
    ["px4", { NAV_DLL_ACT: 3 }],
    ["px4", { NAV_DLL_ACT: undefined }],
    ["px4", { COM_DL_LOSS_T: 60 }],
    ["px4", { COM_DLL_EXCEPT: 2 }],
    ["px4", { COM_OBL_RC_ACT: 5 }],
    ["px4", { COM_OF_LOSS_T: 60 }],
    ["px4", { NAV_RCL_ACT: 1 }],
    ["px4", { COM_LOW_BAT_ACT: 2 }],
    ["px4", { GF_ACTION: 2 }],
    ["px4", { GF_MAX_VER_DIST: 60 }],
    ["ardupilot", { FS_GCS_ENABLE: 5 }],
    ["ardupilot", { FS_GCS_TIMEOUT: 120 }],
    ["ardupilot", { MAV_GCS_SYSID: 250 }],
    ["ardupilot", { FS_THR_ENABLE: 3 }],
    ["ardupilot", { RTL_ALT_FINAL: 500 }],
    ["ardupilot", { BATT_FS_LOW_ACT: 1 }],
    ["ardupilot", { BATT_LOW_VOLT: 0 }],
    ["ardupilot", { FENCE_ACTION: 4, FENCE_ENABLE: 1 }],
    ["ardupilot", { FENCE_ALT_MAX: 60, FENCE_ENABLE: 1 }],
  ])("on %s, %o is unsafe", (firmware, values) => {
    const setup = review(firmware, { ...SAFE[firmware], ...values }, { fenced: true });
    expect(named(setup, "unsafe")).toEqual([Object.keys(values)[0]]);
  });

  test("ArduPilot's names in metres count as its older ones in centimetres", () => {
    const old = [
      "RTL_ALT",
      "RTL_ALT_FINAL",
      "RTL_SPEED",
      "WPNAV_SPEED",
      "WPNAV_SPEED_UP",
      "WPNAV_SPEED_DN",
      "WPNAV_ACCEL",
    ];
    const renamed = {
      RTL_ALT_M: 15,
      RTL_ALT_FINAL_M: 0,
      RTL_SPEED_MS: 8,
      WP_SPD: 10,
      WP_SPD_UP: 2,
      WP_SPD_DN: 1,
      WP_ACC: 9,
    };
    const setup = review("ardupilot", {
      ...SAFE.ardupilot,
      ...Object.fromEntries(old.map((name) => [name])),
      ...renamed,
    });
    expect(setup).toMatchObject({ returnSpeedMps: 8, climbMps: 2, descentMps: 1, accelerationMps2: 2.5 });
    expect(setup.findings.filter(({ level }) => level === "unsafe")).toMatchObject([
      { parameter: "RTL_ALT_M", meaning: expect.stringMatching(/Set it to 68$/) },
    ]);
  });
});

describe("the battery", () => {
  const VOLTS = { full: 25.2, empty: 19.8, low: 21 };
  const resting = (volts) => {
    const gauge = new BatteryGauge(2000);
    gauge.take(1, { armed: false, airborne: false, batteryShare: 1, volts }, VOLTS);
    return gauge;
  };
  const flown = (gauge, seconds, readingAt) => {
    for (let timeS = 0; timeS <= seconds; timeS++)
      gauge.take(timeS * 1000, { armed: true, airborne: true, batteryShare: 1, ...readingAt(timeS) }, VOLTS);
    return gauge.enduranceS(seconds * 1000);
  };

  test("that is half charged and reads full is believed by its voltage, for the whole flight", () => {
    expect(resting(25).share).toBe(1);
    expect(flown(resting(22.5), 0, () => ({ batteryShare: 0.9, volts: 22 }))).toBeCloseTo(800);
  });

  test("follows the clock when its gauge sticks or stops", () => {
    expect(flown(resting(25.2), 500, () => ({}))).toBe(1500);
    expect(flown(resting(25.2), 500, (timeS) => ({ batteryShare: timeS < 9 ? 1 : undefined }))).toBe(1500);
  });

  test("follows a voltage that is running down to the failsafe, but not one that sags under load or is still high", () => {
    expect(flown(resting(25.2), 200, (timeS) => ({ volts: 24 - timeS / 100 }))).toBeCloseTo(100, -0.5);
    expect(flown(resting(25.2), 200, (timeS) => ({ volts: timeS < 150 ? 23 : 22 }))).toBe(1800);
    expect(flown(resting(25.2), 100, (timeS) => ({ volts: 25 - timeS / 100 }))).toBe(1900);
  });
});

describe("the fence", () => {
  const plane = new LocalPlane({ lat: -33.85, lon: -71.25 });
  const circle = (x, radiusM, corners) =>
    Array.from({ length: corners }, (_, n) => advance({ x, y: 0 }, fromBearing((360 * n) / corners, radiusM), 1));
  const zones = (...rings) => ({
    clearanceM: 100,
    outlines: rings.map((ring) => ring.map((each) => plane.toLatLon(each))),
  });

  test("takes a zone of many corners to within a quarter of the clearance", () => {
    const ring = circle(3000, 1000, 400);
    const { items } = fenceWith([], zones(ring), plane);
    const outline = items.map(({ x, y }) => plane.toPlane({ lat: x / 1e7, lon: y / 1e7 }));
    expect(items.length).toBeLessThanOrEqual(20);
    expect(Math.max(...ring.map((corner) => distanceToRingM(outline, corner)))).toBeLessThanOrEqual(25);
  });

  test("takes the nearest zones that fit, and none that would keep the aircraft from arming", () => {
    const far = Array.from({ length: 20 }, (_, n) => circle(21_000 - 1000 * n, 200, 4));
    const { items, leftOut } = fenceWith([], zones(circle(0, 500, 4), circle(220, 200, 4), ...far), plane);
    expect([items.length, leftOut]).toEqual([64, 6]);
    const isOpen = fenceTest(items, plane);
    expect([2000, 17_000, 18_000].map((x) => isOpen({ x, y: -500 }, { x, y: 500 }))).toEqual([false, false, true]);
    expect(isOpen({ x: 2000, y: 0 }, { x: 2000, y: 500 })).toBe(true);
  });

  test("drops its own old zones, and keeps a keep-out polygon that someone else drew", () => {
    const theirs = fenceWith([], zones(circle(900, 100, 5)), plane).items.map((item) => ({ ...item, x: item.x + 1 }));
    const both = fenceWith(theirs, zones(circle(3000, 300, 4)), plane).items;
    expect(countShapes(both)).toEqual({ zones: 1, others: 1 });
    expect(fenceWith(both, zones(), plane).items).toEqual(theirs);
  });
});

test("the lead point reaches any goal that it can outfly, within its speed and acceleration, and stays with it", () => {
  const vector = (most) =>
    fc.tuple(fc.integer({ min: 0, max: 359 }), fc.integer({ min: 0, max: most })).map((each) => fromBearing(...each));
  const property = fc.property(vector(600), vector(12), vector(20), (start, velocity, own) => {
    const lead = new LeadPoint({ at: ZERO, velocity: own, heightM: 70 });
    let goal;
    for (let step = 1; step <= 1500; step++) {
      const before = lead.velocity;
      goal = { at: advance(start, velocity, step / 10), velocity, heightM: 40 };
      lead.step(0.1, goal, 20, { ...lead }, HANDLING);
      if (magnitude(lead.velocity) > 20.001 || distanceM(before, lead.velocity) > 0.251 || lead.heightM < 39.9)
        return false;
    }
    return distanceM(lead.at, goal.at) < 0.01 && Math.abs(lead.heightM - 40) < 0.01;
  });
  fc.assert(property, { seed: 1, numRuns: 40 });
});
