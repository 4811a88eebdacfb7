import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { classBStaticMessages, sentencesOf } from "../../../src/foundation/ais/encoder.js";
import { distanceM, fromBearing, magnitude } from "../../../src/foundation/geo/vector.js";
import { positionAt } from "../../../src/station/traffic/forecast.js";
import { EAST, MMSI, START_MS, waters } from "./waters.js";

const at = (timeS) => ({ x: 8 * timeS, y: 0 });
const ms = (timeS) => START_MS + timeS * 1000;
const OTHER_PORT = { x: 60_000, y: 40_000 };

describe("static data", () => {
  const ship = { mmsi: MMSI, name: "ANNA", callSign: "DA12", shipType: 37, lengthM: 12, beamM: 4 };
  const [name, hull] = classBStaticMessages(ship).map((message) => sentencesOf(message));

  test("joins the track, whether it comes before or after the position, and in halves", () => {
    const { hear, send, traffic } = waters();
    hear(0, name);
    expect(traffic.size).toBe(0);
    expect(send(1, at(1)).particulars).toMatchObject({ name: "ANNA", shipType: null });
    hear(2, hull);
    expect(traffic.get(MMSI).particulars).toMatchObject({ name: "ANNA", shipType: 37, lengthM: 12 });
  });

  test("outlasts the track, so that a ship which comes back is known at once", () => {
    const { hear, send, traffic } = waters();
    send(0, at(0));
    hear(1, name);
    traffic.expire(ms(7200));
    expect(traffic.size).toBe(0);
    expect(send(7200, at(0)).particulars.name).toBe("ANNA");
  });

  test("is forgotten in the end for ships that never give a position", () => {
    const { hear, send } = waters(undefined, { maxShips: 5 });
    hear(0, name);
    for (let index = 1; index <= 10; index++) {
      hear(0, sentencesOf(classBStaticMessages({ ...ship, mmsi: MMSI + index })[0]));
    }
    expect(send(1, at(1)).particulars.name).toBeNull();
  });
});

describe("the time of a fix", () => {
  test("is the report's own second, across the minute too", () => {
    const { send } = waters();
    expect(send(62, at(58), EAST, { second: 58 }).fixMs).toBe(ms(58));
    expect(send(71, at(68), EAST, { second: 8 }).fixMs).toBe(ms(68));
  });

  test("goes back farther when the track bears out the delay", () => {
    const { send } = waters();
    send(0, at(0));
    expect(send(45, at(10), EAST, { second: 10 }).fixMs).toBe(ms(10));
  });

  const wrongClocks = {
    "stuck at 0": () => 0,
    "stuck at 30": () => 30,
    "25 s slow": (timeS) => (timeS + 35) % 60,
    "2 s fast": (timeS) => (timeS + 2) % 60,
    absent: () => null,
  };
  test.each(Object.entries(wrongClocks))("is the receive time when the second is %s", (_, second) => {
    for (const everyS of [1, 2, 7, 10, 30, 60]) {
      const { send } = waters();
      for (let timeS = 15; timeS < 400; timeS += everyS) {
        expect(send(timeS, at(timeS), EAST, { second: second(timeS) })?.fixMs).toBe(ms(timeS));
      }
    }
  });

  test.each([5, 15, 50, 65, 130])("a report that is %i s older than the track is ignored", (lateS) => {
    const { send, traffic } = waters();
    send(290, at(290));
    send(300, at(300));
    expect(send(301, at(300 - lateS), EAST, { second: (300 - lateS) % 60 })).toBeUndefined();
    expect(traffic.get(MMSI).fixMs).toBe(ms(300));
  });

  test("a repeat is ignored, also after the ship has turned", () => {
    const { send } = waters();
    send(0, at(0));
    expect(send(1, at(0), EAST, { second: 0 })).toBeUndefined();
    send(10, { x: 40, y: 40 }, { x: 0, y: 8 });
    expect(send(12, at(0), EAST, { second: 0 })).toBeUndefined();
  });
});

describe("jumps", () => {
  test("one report from another port is rejected, however often it is repeated at once", () => {
    const { send, traffic } = waters();
    send(0, at(0));
    for (let copy = 0; copy < 4; copy++) expect(send(40, OTHER_PORT)).toBeUndefined();
    expect(send(50, at(50))).toBeDefined();
    expect(distanceM(traffic.get(MMSI).position, at(50))).toBeLessThan(1);
  });

  test("the track moves once the new place is confirmed, and derives no speed from the jump", () => {
    const { send } = waters();
    const there = (timeS) => send(timeS, { ...OTHER_PORT, x: 60_000 + 8 * timeS }, EAST, { sogKn: null, cogDeg: null });
    send(0, at(0));
    expect([there(5), there(15)]).toEqual([undefined, undefined]);
    expect(distanceM(there(25).velocity, EAST)).toBeLessThan(0.1);
  });

  test("two ships with one MMSI don't drag the track between them", () => {
    const { send } = waters();
    for (let timeS = 0; timeS < 300; timeS += 10) {
      expect(send(timeS, at(timeS))).toBeDefined();
      expect([send(timeS + 3, OTHER_PORT), send(timeS + 6, OTHER_PORT)]).toEqual([undefined, undefined]);
    }
  });

  test("a craft at 70 knots is no jump", () => {
    const { send } = waters();
    for (const timeS of [0, 60, 120]) expect(send(timeS, { x: 36 * timeS, y: 0 }, { x: 36, y: 0 })).toBeDefined();
  });

  test("a long-range report counts only when the precise ones have stopped", () => {
    const { send } = waters();
    send(0, at(0));
    expect(send(60, at(60), EAST, { coarse: true })).toBeUndefined();
    expect(send(600, at(600), EAST, { coarse: true })).toBeDefined();
    expect(send(602, at(602))).toBeDefined();
  });
});

describe("values that are not available", () => {
  test("latitude 91 and longitude 181 make no track and move none", () => {
    const { send, traffic } = waters();
    expect(send(0, at(0), EAST, { lat: null, lon: null })).toBeUndefined();
    expect(traffic.size).toBe(0);
    send(10, at(10));
    expect(send(20, at(20), EAST, { lat: null, lon: null })).toBeUndefined();
  });

  test.each([{ sogKn: null }, { cogDeg: null }, { sogKn: null, cogDeg: null }])("%o is derived", (missing) => {
    const { send } = waters();
    expect(send(0, at(0), EAST, missing)).toMatchObject({ motionKnown: false, headingDeg: null });
    const track = send(10, at(10), EAST, missing);
    expect(track.motionKnown).toBe(true);
    expect(distanceM(track.velocity, EAST)).toBeLessThan(0.1);
  });

  test("a ship at rest needs no course", () => {
    const track = waters().send(0, at(0), EAST, { sogKn: 0, cogDeg: null });
    expect(track).toMatchObject({ motionKnown: true, velocity: { x: 0, y: 0 } });
  });
});

describe("forgetting", () => {
  test("class A falls silent, and expires, before class B", () => {
    const { send, traffic } = waters();
    const tracks = [send(0, at(0)), send(0, at(0), EAST, { mmsi: MMSI + 1, aisClass: "B" })];
    const silent = (timeS) => tracks.map((track) => traffic.isSilent(track, ms(timeS)));
    expect([170, 190, 370].map(silent).join(" ")).toBe("false,false true,false true,true");
    traffic.expire(ms(1300));
    expect([...traffic.all()].map(({ aisClass }) => aisClass)).toEqual(["B"]);
    traffic.expire(ms(1900));
    expect(traffic.size).toBe(0);
    expect(positionAt(traffic.forecast(tracks[0], ms(1900)), 0).x / (8 * 1900)).toBeCloseTo(1, 1);
  });

  test("a feed that gives a ship every three minutes is not taken for silence", () => {
    const { send, traffic } = waters();
    const track = [0, 180, 360].map((timeS) => send(timeS, at(timeS))).at(-1);
    expect(traffic.isSilent(track, ms(360 + 380))).toBe(false);
    expect(traffic.isSilent(track, ms(360 + 610))).toBe(true);
  });

  test("a full table keeps the near ships, whichever came first", () => {
    const { send, traffic } = waters(undefined, { maxShips: 100 });
    for (let index = 0; index < 1000; index++) {
      const far = index % 20 === 0 ? {} : { lat: -60 + index / 10, lon: -179 + index / 3 };
      send(0, fromBearing(index, 10_000), EAST, { mmsi: MMSI + index, ...far });
      expect(traffic.size).toBeLessThanOrEqual(100);
    }
    expect([...traffic.all()].filter(({ position }) => magnitude(position) < 11_000)).toHaveLength(50);
  });
});

test.each([
  { lat: -17, lon: 179.99 },
  { lat: 70, lon: 20 },
  { lat: 70, lon: -179.99 },
])("a ship is followed through %o", (origin) => {
  const { send, forecast } = waters(origin);
  for (let timeS = 0; timeS <= 600; timeS += 10) expect(send(timeS, at(timeS - 300))).toBeDefined();
  expect(distanceM(positionAt(forecast(600), 600), at(900))).toBeLessThan(20);
});

test("any run of reports leaves finite tracks and forecasts, and time that never goes back", () => {
  const maybe = (arbitrary) => fc.option(arbitrary, { freq: 4 });
  const report = fc.record({
    gapS: fc.constantFrom(0, 0, 1, 10, 10, 30, 500),
    place: fc.record({ x: fc.integer({ min: -300, max: 300 }), y: fc.constantFrom(0, 0, 0, 100, 900_000) }),
    mmsi: fc.integer({ min: MMSI, max: MMSI + 2 }),
    sogKn: maybe(fc.constantFrom(0, 0.1, 2, 10, 10, 102)),
    cogDeg: maybe(fc.constantFrom(0, 85, 90, 270)),
    second: maybe(fc.nat(59)),
    coarse: fc.constantFrom(false, false, false, true),
  });
  const property = fc.property(fc.array(report, { minLength: 40, maxLength: 120 }), (reports) => {
    const { send, traffic, forecast } = waters();
    let timeS = 0;
    for (const { gapS, place, ...fields } of reports) {
      timeS += gapS;
      const beforeMs = traffic.get(fields.mmsi)?.fixMs ?? 0;
      send(timeS, place, EAST, fields);
      const { x, y, errorM, startS } = forecast(timeS, fields.mmsi);
      expect(traffic.get(fields.mmsi).fixMs).toBeGreaterThanOrEqual(beforeMs);
      expect(startS <= 0 && [x, y, errorM].every((values) => values.every(Number.isFinite))).toBe(true);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 100 });
});
