import { describe, expect, test } from "vitest";
import { SteadyClock } from "../../../src/foundation/common/steady-clock.js";
import { Weather } from "../../../src/station/site/weather.js";
import { WindGate } from "../../../src/station/site/wind-gate.js";
import { at, ms } from "../parts.js";
import { settingsWith } from "../rig.js";

function started(overrides, last = null) {
  const [stored, notices] = [[], []];
  const store = ({ wind }) => stored.push(wind?.speedMps);
  const journal = { store, storeSoon: store, notify: (_nowMs, _level, text) => notices.push(text) };
  const weather = new Weather(settingsWith(overrides), journal, new SteadyClock(), ms(0), last);
  const read = (timeS, speedMps, more) => weather.observe(ms(timeS), { speedMps, fromDeg: 270, timeMs: null, ...more });
  return { weather, read, stored, notices };
}

test("a gate shuts above its limit, and opens after its calm", () => {
  const gate = new WindGate(12, 60_000);
  expect([gate.isShut(0), gate.note(0, 12), gate.note(0, 12.1), gate.note(1000, 13)]).toEqual([
    false,
    false,
    true,
    false,
  ]);
  expect(gate.isShut(900_000)).toBe(true);
  gate.note(2000, 3);
  expect([gate.isShut(60_999), gate.isShut(61_000)]).toEqual([true, false]);
});

test.each([
  [659_999, 120_000],
  [660_000, 60_000],
])("a gate that opened at 60 s and shuts again at %d ms needs a calm of %d ms", (timeMs, calmMs) => {
  const gate = new WindGate(12, 60_000);
  for (const each of [0, timeMs]) for (const speedMps of [13, 3]) gate.note(each, speedMps);
  expect([gate.isShut(timeMs + calmMs - 1), gate.isShut(timeMs + calmMs)]).toEqual([true, false]);
});

test("the wind is described by its source and age", () => {
  const { weather, read } = started({ wind: { speedMps: 4, fromDeg: 90 } });
  const described = () => Object.values(weather.describe(ms(20)));
  expect([described(), weather.problems(ms(20))]).toEqual([[4, 90, "config", true, null, 12], []]);
  read(5, 6);
  expect(described()).toEqual([6, 270, "sensor", true, 15, 12]);
  read(6, 7, { fromDeg: null });
  expect(described()).toEqual([7, 90, "sensor", false, 14, 12]);
});

test("a wind with no direction is taken off the airspeed, down to a fifth of it", () => {
  const { weather, read } = started();
  const usableAfter = (speedMps, fromDeg) => {
    read(0, speedMps, { fromDeg });
    return [weather.usableSpeedMps(25), weather.velocity.x].map(Math.round);
  };
  expect([usableAfter(10, 270), usableAfter(10, null), usableAfter(24, null), usableAfter(8, 270)]).toEqual([
    [25, 10],
    [15, 0],
    [5, 0],
    [25, 8],
  ]);
});

test("routes have followed 63 % of a change after 10 s", () => {
  const { weather, read } = started();
  read(0, 2);
  read(1, 12);
  for (const timeS of [-5, 5]) weather.tick(ms(timeS));
  expect(weather.velocity.x).toBeCloseTo(2 + 10 * (1 - 1 / Math.E));
});

test.each([
  [10_800, 600],
  [100, 100],
])("with readings good for %d s, the sensor is silent after %d s", (maxWindAgeS, silentS) => {
  const { weather, read } = started({ safety: { maxWindAgeS } });
  read(0, 3);
  expect([silentS, silentS + 0.001].map((timeS) => weather.problems(ms(timeS)).length)).toEqual([0, 1]);
  expect([maxWindAgeS, maxWindAgeS + 0.001].map((timeS) => weather.doubt(ms(timeS)) !== null)).toEqual([false, true]);
});

test.each([
  [120, 0, false],
  [120.001, 119.999, true],
  [120.001, 120, false],
])("a station that starts on a reading %d s old, after %d s, waits for its sensor: %s", (ageS, timeS, waits) => {
  const { weather } = started({}, { time: at(-ageS), speedMps: 3, fromDeg: 0 });
  weather.expectSensor();
  expect(weather.doubt(ms(timeS)) !== null).toBe(waits);
});

describe("a reading", () => {
  test.each([
    [119.999, 0, null],
    [120, 119.999, "Waiting for a reading from the wind sensor"],
    [120, 120, null],
    [10_800, 0, "Waiting for a reading from the wind sensor"],
  ])("that is the first, and %d s old, leaves after %d s the doubt %s", (ageS, timeS, doubt) => {
    const { weather, read } = started();
    weather.expectSensor();
    expect(weather.problems(ms(0))).toEqual([expect.stringMatching(/not been heard yet/)]);
    read(0, 3, { timeMs: ms(-ageS) });
    expect([weather.doubt(ms(timeS)), weather.describe(ms(0)).source]).toEqual([doubt, "sensor"]);
  });

  test.each([
    [{ timeMs: ms(0) }, 5, 3, 3, 5],
    [{ timeMs: ms(-1) }, 5, 3, 6, 5],
    [{ timeMs: ms(-120) }, 5, 9, 9, 5],
    [{ timeMs: ms(-120.001) }, 5, 9, 6, 5],
    [{ retained: true }, 5, 3, 6, 5],
    [{ retained: true, timeMs: ms(5.001) }, 5, 3, 6, 5],
    [{ retained: true, timeMs: ms(5) }, 5, 3, 3, 0],
    [{ retained: false, timeMs: ms(9) }, 5, 3, 3, 0],
    [{ stampMs: ms(0) }, 5, 3, 3, 0],
    [{ stampMs: ms(-1) }, 599, 3, 6, 599],
    [{ stampMs: ms(-1) }, 600, 3, 3, 0],
  ])(
    "with %j, heard %d s after one of 6 m/s, of %d m/s, leaves %d m/s that are %d s old",
    (how, timeS, given, speedMps, ageS) => {
      const { weather, read } = started();
      read(0, 6);
      expect(read(timeS, given, how)).toBe(false);
      expect(weather.describe(ms(timeS))).toMatchObject({ speedMps, ageS });
    },
  );

  test("is stored every 30 s, or when it has risen by 1 m/s, and a gust is stored before the lull after it", () => {
    const { weather, read, stored } = started();
    for (const [timeS, speedMps] of [5, 5.9, 6, 6.5, 4].entries()) read(timeS, speedMps);
    weather.tick(ms(31.999));
    expect(stored).toEqual([5, 6]);
    for (const timeS of [32, 62, 92]) weather.tick(ms(timeS));
    expect(stored).toEqual([5, 6, 6.5, 4]);
  });

  test("that shuts a gate is stored at once, and says whom it stops", () => {
    const { read, stored, notices } = started({ drones: [{ id: "d1", base: "b1", speedMps: 10 }] });
    expect([7.9, 8.1, 8.2, 12.1].map((speedMps, timeS) => read(timeS, speedMps))).toEqual([false, true, false, true]);
    expect(stored).toEqual([7.9, 8.1, 12.1]);
    expect(notices).toEqual([/8.1 m.*slower drones/, /12.1 m.*no drone/].map((each) => expect.stringMatching(each)));
  });

  test("that was forgotten can be brought back", () => {
    const { weather, read, stored } = started();
    read(0, 5);
    const undo = weather.toUndo();
    weather.forget();
    expect(weather.describe(ms(0)).source).toBe("config");
    undo();
    expect([weather.describe(ms(0)).speedMps, stored]).toEqual([5, [5, undefined, 5]]);
  });
});
