import { describe, expect, test } from "vitest";
import { AbilityMeter } from "../../../src/drone/controller/ability-meter.js";
import { ProgressWatch } from "../../../src/drone/controller/progress-watch.js";
import { Random } from "../../../src/foundation/common/random.js";
import { advance, fromBearing, ZERO } from "../../../src/foundation/geo/vector.js";

const CONFIG = { speedMps: 25, enduranceS: 2400, reserveS: 300 };

/** An aircraft that is read five times a second. Its position is up to `lagS` old, and its gauge moves by 1 %. */
function flight({ lagS = 0.2, batteryS = 2400, ...more } = {}) {
  const meter = new AbilityMeter(CONFIG);
  const random = new Random(1);
  const state = { timeS: 0, position: ZERO, heightM: 70, share: 1, batteryS, latest: undefined };
  const read = (airborne, position, sent) => {
    const batteryShare = Math.ceil(state.share * 100) / 100;
    const reading = { airborne, heightM: state.heightM, batteryShare, enduranceS: batteryShare * 2400, ...more };
    state.latest = meter.take(state.timeS * 1000, reading, position, sent);
    return state.latest.ability;
  };
  return Object.assign(state, {
    fly(seconds, speedMps, { courseDeg = 45, goalM = 20_000, wind = ZERO, climbMps = 0 } = {}) {
      const goal = advance(state.position, fromBearing(courseDeg, goalM), 1);
      for (let step = 0; step < seconds * 5; step++) {
        const velocity = fromBearing(courseDeg, typeof speedMps === "function" ? speedMps(step / 5) : speedMps);
        state.position = advance(state.position, velocity, 0.2);
        state.heightM += climbMps * 0.2;
        state.timeS += 0.2;
        state.share -= 0.2 / state.batteryS;
        read(true, advance(state.position, velocity, (-lagS * random.below(100)) / 100), { goal, wind });
      }
      return state.latest.ability;
    },
    rest(seconds) {
      state.timeS += seconds;
      state.share = 1;
      return read(false, ZERO, undefined);
    },
  });
}

describe("an aircraft's ability", () => {
  test.each([0.2, 1])("is the config's while it does as well, with positions up to %d s old", (lagS) => {
    const aircraft = flight({ lagS });
    for (let leg = 0; leg < 30; leg++) expect(aircraft.fly(20, 25)).toEqual(CONFIG);
    expect(flight({ batteryS: 4000 }).fly(600, 30)).toEqual(CONFIG);
  });

  test("has a slower speed within 15 s of steady flight, and the faster one again when it manages that", () => {
    const aircraft = flight();
    expect(aircraft.fly(15, 10).speedMps).toBeCloseTo(10, 0);
    expect(aircraft.fly(20, 25).speedMps).toBe(25);
  });

  test("takes no speed from gathering way, braking, climbing, following a ship or a known headwind", () => {
    expect(flight().fly(45, (timeS) => 0.5 * timeS).speedMps).toBe(25);
    expect(flight().fly(20, 6, { goalM: 140 }).speedMps).toBe(25);
    expect(flight().fly(30, 8, { climbMps: 2 }).speedMps).toBe(25);
    expect(flight().fly(60, 15, { wind: fromBearing(45, -10) }).speedMps).toBe(25);
  });

  test("keeps the slower direction's speed in a wind that nobody knows of", () => {
    const aircraft = flight();
    aircraft.fly(30, 17);
    expect(aircraft.fly(60, 25, { courseDeg: 225 }).speedMps).toBeCloseTo(17, 0);
  });

  test("has the autopilot's speed limit before it flies, and no less for being held to it downwind", () => {
    const aircraft = flight({ topSpeedMps: 12 });
    expect(aircraft.rest(0).speedMps).toBe(12);
    expect(aircraft.fly(60, 12, { wind: fromBearing(45, 8) }).speedMps).toBe(12);
  });

  test("has a short battery within a minute, keeps it for the next flight, and forgets after two hours", () => {
    const aircraft = flight({ batteryS: 600 });
    expect(aircraft.fly(60, 25).enduranceS).toBeGreaterThanOrEqual(580);
    expect(aircraft.latest.ability.enduranceS).toBeLessThanOrEqual(600);
    expect(Math.abs(aircraft.latest.enduranceS - 540)).toBeLessThan(20);
    aircraft.fly(100, 10);
    expect(aircraft.rest(3600)).toMatchObject({
      speedMps: expect.closeTo(10, 0),
      enduranceS: expect.closeTo(600, -1.5),
    });
    expect(aircraft.latest.enduranceS).toBeLessThanOrEqual(600);
    expect(aircraft.rest(3700)).toEqual(CONFIG);
  });

  test("follows a drain that rises in flight, but not one jump of the gauge", () => {
    const aircraft = flight();
    aircraft.fly(400, 25);
    aircraft.share -= 0.2;
    expect(aircraft.fly(200, 25).enduranceS).toBe(2400);
    aircraft.batteryS = 1000;
    expect(aircraft.fly(100, 25).enduranceS).toBeCloseTo(1000, -1.5);
  });

  test.each([
    [12, 5, 0],
    [25, 10, 0],
    [12, 12, 6],
    [20, 5, 9],
  ])(
    "at %d m/s, leaves the reserve after the autopilot's own return at %d m/s, in %d m/s of wind",
    (speedMps, returnSpeedMps, windMps) => {
      const aircraft = flight({ topSpeedMps: speedMps, returnSpeedMps });
      const { enduranceS, reserveS } = aircraft.fly(1, 0, { wind: { x: windMps, y: 0 } });
      const leftS = Array.from({ length: 41 }, (_, step) => {
        const towardsHomeMps = windMps * (step / 20 - 1);
        const [outMps, backMps] = [speedMps - towardsHomeMps, speedMps + towardsHomeMps];
        const furthestM = (enduranceS - reserveS) / (1 / outMps + 1 / backMps);
        return enduranceS - furthestM / outMps - furthestM / Math.min(backMps, returnSpeedMps);
      });
      expect(Math.min(...leftS)).toBeCloseTo(300, -0.5);
    },
  );
});

describe("an aircraft has stalled", () => {
  const stallsS = (placeAt, goal) => {
    const watch = new ProgressWatch();
    return Array.from({ length: 50 }, (_, timeS) => timeS).filter((timeS) =>
      watch.hasStalled(timeS * 1000, placeAt(timeS), goal),
    );
  };
  const FAR = { x: 900, y: 0 };

  test("after 12 s of hovering away from its point, or 45 s if it may be climbing unseen", () => {
    expect(stallsS((timeS) => ({ position: { x: timeS % 3, y: 0 }, heightM: 70 }), FAR)).toEqual([13, 26, 39]);
    expect(stallsS(() => ({ position: ZERO }), FAR)).toEqual([46]);
  });

  test("not while it creeps, climbs, waits at its point or is sent nowhere", () => {
    expect(stallsS((timeS) => ({ position: { x: timeS, y: 0 }, heightM: 70 }), FAR)).toEqual([]);
    expect(stallsS((timeS) => ({ position: ZERO, heightM: timeS / 2 }), FAR)).toEqual([]);
    expect(stallsS(() => ({ position: ZERO, heightM: 70 }), { x: 20, y: 0 })).toEqual([]);
    expect(stallsS(() => ({ position: ZERO, heightM: 70 }), undefined)).toEqual([]);
  });
});
