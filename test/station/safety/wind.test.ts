import { describe, expect, test } from "vitest";
import { HOUR_MS, isoTime, MINUTE_MS } from "../../../src/foundation/common/time.js";
import { parseIncoming } from "../../../src/station/contract/incoming.js";
import { WindGate } from "../../../src/station/site/wind-gate.js";
import { Rig } from "../rig.js";
import { FULL, flying, holdOf, ready, SHIP, sortieIds } from "./scenes.js";

const TOO_STRONG = "The wind is too strong";
const wind = (rig) => rig.view().wind;

function byMqtt(rig, speedMps, { ageMs, retained = false } = {}) {
  const time = ageMs === undefined ? undefined : isoTime(rig.nowMs - ageMs);
  const text = JSON.stringify({ speedMps, fromDeg: 0, time });
  rig.handle(parseIncoming(rig.settings, "plumewatch/v1/station/wind", text, retained));
}

function skip(rig, spanMs) {
  rig.nowMs += spanMs - 1000;
  rig.run(1);
}

describe("when the sensor dies", () => {
  test("its last reading is planned with, and the operator is told its age", () => {
    const rig = new Rig();
    rig.wind(11, 90);
    skip(rig, 10 * MINUTE_MS);
    expect(rig.view().problems).toEqual([]);
    skip(rig, 50 * MINUTE_MS);
    expect(wind(rig)).toEqual({
      speedMps: 11,
      fromDeg: 90,
      source: "sensor",
      directionKnown: true,
      ageS: 3600,
      limitMps: 12,
    });
    expect(rig.view().problems).toEqual([expect.stringMatching(/silent for 60 min.*11\.0 m\/s/)]);
    rig.addShip(SHIP, 0, 4000);
    rig.run(2);
    expect(rig.lastOrder().wind).toEqual({ speedMps: 11, fromDeg: 90 });
  });

  test("launches are held after three hours, until the operator says to forget it", () => {
    const rig = new Rig({ wind: { speedMps: 2, fromDeg: 10 } });
    rig.wind(5);
    skip(rig, 3 * HOUR_MS);
    expect(rig.view().hold).toBeNull();
    rig.run(1);
    expect(rig.view().hold).toBe("The last wind reading is 3 h old");
    rig.diskError = FULL;
    expect([rig.command({ name: "forget-wind" }).failed, wind(rig).speedMps]).toEqual([true, 5]);
    rig.diskError = null;
    rig.run(1);
    rig.restart();
    expect(wind(rig).speedMps).toBe(5);
    rig.command({ name: "forget-wind" });
    for (const _ of ["before a restart", "after it"]) {
      expect(rig.view()).toMatchObject({
        hold: null,
        wind: { speedMps: 2, fromDeg: 10, source: "config", ageS: null },
      });
      rig.run(40);
      rig.restart();
    }
  });

  test("a gale never ends by itself", () => {
    const rig = new Rig();
    rig.wind(20);
    skip(rig, 2 * HOUR_MS);
    expect(rig.view().hold).toBe(TOO_STRONG);
  });
});

describe("after a restart", () => {
  test.each([
    ["a steady gale", [20]],
    ["a gale that has just risen", [3, 3, 20]],
    ["one that is only just over the limit", [11.9, 12.1]],
    ["a lull between gusts", [3, 20, 3, 3]],
  ])("%s is remembered", (_, speeds) => {
    const rig = ready();
    rig.drones.d1.speaks = false;
    for (const speedMps of speeds) {
      rig.wind(speedMps);
      rig.run(1);
    }
    rig.restart();
    rig.drones.d1.speaks = true;
    rig.run(59);
    expect([rig.view().hold, rig.lastOrder()]).toEqual([TOO_STRONG, undefined]);
  });

  test("so is a wind that has risen, or dropped, under the limit", () => {
    const rig = new Rig();
    const after = (speedMps, seconds) => {
      rig.wind(speedMps);
      rig.run(seconds);
      return rig.records("wind").at(-1).speedMps;
    };
    expect([after(3, 1), after(3.5, 1), after(4, 1), after(2, 28), after(1, 3), after(1, 31)]).toEqual([
      3, 3, 4, 4, 2, 1,
    ]);
  });

  test.each([
    [110, null],
    [130, "Waiting for a reading from the wind sensor"],
  ])("a calm that is %i s old gives the hold %s", (ageS, hold) => {
    const rig = new Rig();
    rig.wind(3);
    skip(rig, ageS * 1000);
    rig.restart();
    rig.run(119);
    expect(rig.view().hold).toBe(hold);
    rig.run(1);
    expect(rig.view().hold).toBeNull();
  });

  test("a fresh reading ends that wait, and an old one doesn't", () => {
    const rig = new Rig();
    rig.wind(3);
    skip(rig, HOUR_MS);
    rig.restart();
    byMqtt(rig, 2, { ageMs: 5 * MINUTE_MS, retained: true });
    expect(rig.view()).toMatchObject({ hold: expect.stringMatching(/Waiting/), wind: { speedMps: 2, ageS: 300 } });
    rig.wind(3);
    expect(rig.view().hold).toBeNull();
  });
});

test("a configured sensor must be heard before the first launch", () => {
  const rig = ready();
  rig.hasWindSensor = true;
  rig.restart();
  rig.run(200);
  expect([rig.lastOrder(), rig.view().problems]).toEqual([undefined, [expect.stringMatching(/not been heard yet/)]]);
  rig.wind(3);
  rig.run(2);
  expect(rig.orderedShips()).toEqual([SHIP]);
  rig.restart();
  expect(rig.view().hold).toBeNull();
});

describe("a reading that may be old", () => {
  test.each([
    { ageMs: 9 * MINUTE_MS, retained: true },
    { ageMs: 9 * MINUTE_MS },
    { ageMs: -HOUR_MS, retained: true },
    { retained: true },
  ])("%j doesn't end a gale", (how) => {
    const rig = new Rig();
    rig.wind(20);
    rig.run(5);
    byMqtt(rig, 1, how);
    rig.run(100);
    expect(rig.view()).toMatchObject({ hold: TOO_STRONG, wind: { speedMps: 20, ageS: 105 } });
  });

  test.each([
    [{ ageMs: MINUTE_MS, retained: true }, 20],
    [{ retained: true }, 20],
    [{ ageMs: 9 * MINUTE_MS, retained: true }, 3],
  ])("%j of 20 m/s leaves a calm at %i m/s", (how, speedMps) => {
    const rig = new Rig();
    rig.wind(3);
    rig.run(5);
    byMqtt(rig, 20, how);
    expect(wind(rig)).toMatchObject({ speedMps, ageS: 5 });
  });

  test("is believed from a sensor whose clock is slow, or has been set back for ten minutes", () => {
    const rig = new Rig();
    for (const speedMps of [8, 4]) {
      byMqtt(rig, speedMps, { ageMs: HOUR_MS });
      rig.run(1);
    }
    byMqtt(rig, 2, { ageMs: 2 * HOUR_MS });
    expect(wind(rig).speedMps).toBe(4);
    skip(rig, 10 * MINUTE_MS);
    byMqtt(rig, 2, { ageMs: 2 * HOUR_MS });
    expect(wind(rig)).toMatchObject({ speedMps: 2, ageS: 0 });
  });
});

describe("a speed with no direction", () => {
  test("counts towards the limit", () => {
    const rig = flying();
    rig.wind(13, null);
    expect(rig.orderedShips()).toEqual([]);
  });

  test("is a head wind on every leg, and the operator is told", () => {
    const rig = ready();
    rig.wind(5, 90);
    rig.wind(10, null);
    rig.run(1);
    expect(rig.requests[0]).toMatchObject({ drones: [{ speedMps: 15 }], conditions: { wind: { x: 0, y: 0 } } });
    expect(rig.view()).toMatchObject({
      wind: { directionKnown: false },
      problems: [expect.stringMatching(/direction/)],
    });
  });
});

describe("a slow drone", () => {
  const SLOW = { drones: [{ id: "d1", base: "b1", speedMps: 12, turnaroundS: 0 }] };

  test.each([
    [9.5, null],
    [9.7, TOO_STRONG],
  ])("in %d m/s has the hold %s, and the station none", (speedMps, hold) => {
    const rig = new Rig(SLOW);
    rig.wind(speedMps);
    rig.run(1);
    expect([holdOf(rig), rig.view().hold]).toEqual([hold, null]);
  });

  test("is not launched into every lull between gusts", () => {
    const rig = new Rig(SLOW);
    rig.addShip(SHIP, 0, 1500, { sogKn: 4, cogDeg: 180 });
    rig.eachSecond.push(() => rig.wind((rig.nowMs / 1000) % 40 < 30 ? 8 : 11));
    rig.run(300);
    expect(sortieIds(rig)).toHaveLength(1);
  });
});

test("a limit that is passed again soon needs twice the calm each time, up to 16 times, and less after a long calm", () => {
  const gate = new WindGate(10, 60_000);
  let nowMs = 0;
  const calmAfterGustS = (afterS) => {
    nowMs += afterS * 1000;
    expect([gate.note(nowMs, 11), gate.note(nowMs, 11), gate.note(nowMs, 10)]).toEqual([true, false, false]);
    const gustMs = nowMs;
    while (gate.isShut(nowMs)) nowMs += 1000;
    return (nowMs - gustMs) / 1000;
  };
  expect([0, 5, 599, 5, 5, 5, 600].map(calmAfterGustS)).toEqual([60, 120, 240, 480, 960, 960, 60]);
});

test("routes follow a change of wind over some seconds", () => {
  const rig = ready();
  rig.wind(0);
  rig.wind(10, 270);
  rig.run(6);
  expect(rig.requests.at(-1).conditions.wind.x).toBeCloseTo(10 * (1 - Math.exp(-0.5)));
});
