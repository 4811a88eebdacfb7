import { describe, expect, test } from "vitest";
import { LocalPlane } from "../../../src/foundation/geo/plane.js";
import { settingsSchema } from "../../../src/station/contract/settings.js";
import { Site } from "../../../src/station/site/site.js";
import { ExpectedTraffic } from "../../../src/station/targets/expected-traffic.js";
import { positionAt } from "../../../src/station/traffic/forecast.js";
import { prospectAt } from "../../../src/station/traffic/prospects.js";
import { Traffic } from "../../../src/station/traffic/traffic.js";
import { Water } from "../../../src/station/traffic/water.js";

const plane = new LocalPlane({ lat: 54, lon: 12 });
const SPEED_MPS = 6;
const MIN_SPEED_MPS = 1.5;
const EAST = { x: SPEED_MPS, y: 0 };

/** What a ship that sails east from x = 0 does once it has come 6 km, after 1,000 s. Null is unheard. */
const FATES = {
  "sails on": (sinceS) => ({ at: { x: 6000 + SPEED_MPS * sinceS, y: 0 }, velocity: EAST }),
  turns: (sinceS) => ({ at: { x: 6000, y: SPEED_MPS * sinceS }, velocity: { x: 0, y: SPEED_MPS } }),
  stops: () => ({ at: { x: 6000, y: 0 }, velocity: { x: 0, y: 0 } }),
  fades: () => null,
};

function waters(options = {}) {
  const water = new Water(options);
  const traffic = new Traffic(plane, { water });
  let [nowMs, mmsi] = [0, 211_000_000];
  const report = (id, { at, velocity }) => {
    const place = plane.toLatLon(at);
    const fix = { ...place, ...plane.toCourse(place, velocity), second: null, coarse: false, aisClass: "A" };
    return traffic.update({ kind: "position", timeMs: nowMs, mmsi: id, ...fix }, nowMs);
  };
  const sail = (fate, forS, isFeedUp = true) => {
    let track;
    mmsi++;
    for (let timeS = 0; timeS < forS; timeS += 20) {
      nowMs += 20_000;
      const state = FATES[timeS < 1000 ? "sails on" : fate](timeS - 1000);
      if (state) track = report(mmsi, state);
      if (isFeedUp) report(219_000_001, { at: { x: -9000, y: 0 }, velocity: { x: 0, y: 0 } });
      traffic.expire(nowMs);
    }
    return track;
  };
  return {
    water,
    watch(fate, { ships = 4, isFeedUp = true } = {}) {
      for (let ship = 0; ship < ships; ship++) sail(fate, 2400, isFeedUp);
      return this;
    },
    /** For a new ship that is 200 s along the lane. */
    next() {
      mmsi = 212_000_000;
      const forecast = traffic.forecast(sail("sails on", 200), nowMs);
      const prospects = traffic.prospects(forecast, MIN_SPEED_MPS);
      return { soon: prospectAt(prospects, 120), beyond: prospectAt(prospects, 1200), at: positionAt(forecast, 1200) };
    },
  };
}

describe("a ship's prospects", () => {
  test("are good where earlier ships were heard all the way", () => {
    expect(waters().watch("sails on").next().beyond).toBeGreaterThan(0.9);
  });

  test("are poor beyond where earlier ships faded out, and good before it", () => {
    const { soon, beyond } = waters().watch("fades").next();
    expect(soon).toBeGreaterThan(0.9);
    expect(beyond).toBeLessThan(0.6);
  });

  test("are not spoiled by the whole feed having failed", () => {
    expect(waters().watch("fades", { isFeedUp: false }).next().beyond).toBeGreaterThan(0.75);
  });

  test("recover once ships are heard there again", () => {
    expect(waters().watch("fades").watch("sails on", { ships: 30 }).next().beyond).toBeGreaterThan(0.85);
  });

  test("where a ship fades are as in unknown water unless reception is learned", () => {
    const beyond = (lessons) => waters({ lessons }).watch("fades").next().beyond;
    expect(beyond([])).toBeGreaterThan(0.75);
    expect(beyond(["reception"])).toBeLessThan(beyond([]) - 0.15);
  });
});

describe("what is kept of the water", () => {
  test.each(["turns", "stops", "fades"])("teaches it all again, where a ship %s", (fate) => {
    const pieces = [];
    const first = waters({ keep: (piece) => pieces.push(structuredClone(piece)) }).watch(fate);
    first.water.endAll();
    const second = waters();
    second.water.recall(pieces);
    const [before, after] = [first.next(), second.next()];
    expect(after.beyond).toBeCloseTo(before.beyond, 2);
    expect(Math.hypot(after.at.x - before.at.x, after.at.y - before.at.y)).toBeLessThan(10);
    expect(after).not.toEqual(waters().next());
  });

  test("leaves out places that are not to be learned, and ships at rest", () => {
    const pieces = [];
    waters({ keep: (piece) => pieces.push(piece), isLearnt: ({ x }) => x < 3000 }).watch("fades", { ships: 1 });
    expect(pieces.map(({ end, samples }) => [end, samples.length])).toEqual([["ended", 16]]);
  });
});

describe("the traffic to expect", () => {
  const site = new Site(
    settingsSchema.parse({ bases: [{ id: "b1", lat: 54, lon: 12 }], drones: [{ id: "d1", base: "b1" }] }),
  );
  const outlookOf = (water, worthIfHeard) => new ExpectedTraffic(site, water, { worthIfHeard }).outlook(5 * 2_400_000);

  test("is strangers at the rate at which they came, without the ship that was there at the start", () => {
    const { voyages, spanS } = outlookOf(waters().watch("sails on", { ships: 5 }).water, () => 1);
    expect(voyages.map(({ mmsi }) => mmsi)).toEqual([0, 0, 0, 0]);
    expect(spanS / 2400).toBeCloseTo(5, 1);
    expect(voyages[0].speedMps).toBeCloseTo(SPEED_MPS, 1);
  });

  test("counts a ship's later passages only while it is due, and no time in which nobody listened", () => {
    const samples = Array.from({ length: 20 }, (_, step) => ({ position: { x: 180 * step, y: 0 }, velocity: EAST }));
    const water = new Water();
    const hours = [-100, -99, -98, 0, 1, 2];
    water.recall(hours.map((hour) => ({ mmsi: 7, kind: {}, startMs: hour * 3_600_000, samples, end: "ended" })));
    const { voyages, spanS } = outlookOf(water, () => 1);
    expect(voyages.map(({ mmsi }) => mmsi)).toEqual([7, 7, 7, 7]);
    expect(spanS / 3600).toBeCloseTo(5.5, 1);
    expect(outlookOf(water, (_, mmsi) => (mmsi === 7 ? 0 : 1))).toBeUndefined();
  });
});
