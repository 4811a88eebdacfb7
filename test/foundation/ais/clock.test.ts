import { describe, expect, test } from "vitest";
import { baseStationMessage, rmcSentence, sentencesOf } from "../../../src/foundation/ais/encoder.js";
import { SecondsClock } from "../../../src/foundation/ais/seconds-clock.js";
import { Random } from "../../../src/foundation/common/random.js";
import { decodeLines, NOON_MS, nmea, position, sentence } from "./samples.js";

const YEAR_S = 365 * 86_400;
const SHIP = sentence();
const atMs = (second) => NOON_MS + 1000 * second;
const every = (stepS, fromS, toS) =>
  Array.from({ length: (toS - fromS) / stepS + 1 }, (_, index) => fromS + index * stepS);
const station = (mmsi, second) => sentencesOf(baseStationMessage(mmsi, atMs(second)));
/** Each gives a reading of the clock, and then a report. */
const CLOCKS = {
  stamps: (second) => `${new Date(atMs(second)).toISOString()} ${SHIP}`,
  RMC: (second) => [rmcSentence(atMs(second)), SHIP],
  ZDA: (second) => {
    const [year, month, day, ...time] = new Date(atMs(second)).toISOString().split(/\D/);
    return [nmea(`GPZDA,${time.slice(0, 3).join("")}.00,${day},${month},${year},,`), SHIP];
  },
  "type 4": (second) => [station(2_110_001, second), SHIP],
};
const secondsIn = (...lines) => decodeLines(lines).reports.map(({ timeMs }) => timeMs && (timeMs - NOON_MS) / 1000);

describe.each(Object.entries(CLOCKS))("a log timed by %s", (_, timed) => {
  const secondsBy = (...readings) => secondsIn(readings.map(timed));

  test("follows it through midnight", () => {
    const seconds = every(10, 43_170, 43_230);
    expect(secondsBy(...seconds)).toEqual(seconds);
  });

  test.each([7 * YEAR_S, -27 * YEAR_S, 3600, 300])("is not moved by one reading that is %i s off", (offS) => {
    expect(secondsBy(0, 10, 20 + offS, 30, 40, 50)).toEqual([0, 10, 10, 30, 40, 50]);
  });

  test.each([7 * YEAR_S, -27 * YEAR_S])("is not moved by a first or last reading that is %i s off", (offS) => {
    expect(secondsBy(offS, 10, 20, 30, 40 + offS)).toEqual([null, 10, 20, 30, 30]);
  });

  test("takes a real gap at its first reading", () => {
    expect(secondsBy(0, 10, 1750, 1760, 90_000, 90_010)).toEqual([0, 10, 1750, 1760, 90_000, 90_010]);
  });

  test("follows a clock that was really set back", () => {
    expect(secondsBy(3600, 3610, 3620, 3630, 0, 10, 20).slice(3)).toEqual([3630, 0, 10, 20]);
  });

  test("is timed the same however long it is", () => {
    const seconds = [...every(1, 0, 2999), ...every(1, 9000, 12_000)];
    expect(secondsBy(...seconds)).toEqual(seconds);
  });
});

test("a log with no clock has no times", () => {
  expect(secondsIn(SHIP, SHIP)).toEqual([null, null]);
});

test("a GPS with no fix does not move time, by RMC or by ZDA", () => {
  const noFix = every(1, 900, 910).map((second) => [rmcSentence(atMs(second), "V"), CLOCKS.ZDA(second)]);
  expect(new Set(secondsIn(CLOCKS.RMC(0), noFix, nmea("GPRMC,,V,,,,,,,,,,N"), SHIP))).toEqual(new Set([0]));
});

test("an RMC with no date does not borrow today's", () => {
  expect(secondsIn(nmea("GPRMC,120000,A,,,,,,,,,"), nmea("GPZDA,120000,,,,,"), SHIP)).toEqual([null]);
});

test("a base station that says 1997 is passed over, though it is heard first and most", () => {
  const in1997 = (second) => station(2_110_009, second - 27 * YEAR_S);
  const seconds = every(10, 0, 100);
  expect(
    secondsIn(seconds.map((second) => [in1997(second), CLOCKS["type 4"](second), in1997(second + 5), SHIP])),
  ).toEqual(seconds.flatMap((second) => [second, second]));
});

test("a base station that is outvoted, or whose clock has stopped, is passed over", () => {
  const seconds = every(10, 0, 100);
  const good = (second) => [station(2_110_002, second), CLOCKS["type 4"](second)];
  expect(secondsIn(seconds.map((second) => [station(2_110_009, second + 7200), good(second)]))).toEqual(seconds);
  expect(secondsIn(seconds.map((second) => [station(2_110_009, 0), CLOCKS["type 4"](second)]))).toEqual(seconds);
});

test("time does not step back with a base station's small steps", () => {
  expect(secondsIn([0, 10, 5, 20, 15, 30].map(CLOCKS["type 4"]))).toEqual([0, 10, 10, 20, 20, 30]);
});

test("GPS time outranks a base station, and a few stamps that disagree", () => {
  const noise = (second) => [station(2_110_001, second + 600), nmea("PGHP,1,2024,5,17,10,10,0,0,219,2,1,1,0F")];
  const seconds = every(1, 0, 20);
  const lines = seconds.map((second) => [second % 5 === 1 ? noise(second) : [], CLOCKS.RMC(second)]);
  expect(secondsIn(lines)).toEqual(seconds);
});

test.each([600, 60_000])("a base station keeps time while the GPS is lost for %i s, despite its own error", (lostS) => {
  const seconds = every(10, 0, lostS + 200);
  const gps = (second) => (second > 100 && second < lostS + 100 ? [] : rmcSentence(atMs(second)));
  expect(secondsIn(seconds.map((second) => [gps(second), CLOCKS["type 4"](second + 3600)]))).toEqual(seconds);
});

test("a late report keeps its own stamp, and does not move the clock", () => {
  expect(secondsIn([0, 10, -7200].map(CLOCKS.stamps), SHIP, [20, 30].map(CLOCKS.stamps))).toEqual([
    0, 10, -7200, 10, 20, 30,
  ]);
});

test("the reports' own seconds time a log to within seconds, though some ships' are wrong", () => {
  const random = new Random(1);
  const errorsS = [];
  let trueS = 0;
  const clock = new SecondsClock(NOON_MS, ({ timeMs }) => errorsS.push(Math.abs((timeMs - NOON_MS) / 1000 - trueS)));
  for (; trueS < 7200; trueS += random.between(0, 3)) {
    const second =
      trueS > 0 && random.chance(0.05) ? random.below(60) : Math.floor(Math.max(0, trueS - random.below(3))) % 60;
    clock.report(position({ second, mmsi: errorsS.length % 12 }));
  }
  expect(errorsS.length).toBeGreaterThan(4000);
  expect(Math.max(...errorsS)).toBeLessThan(30);
});

test.each([2, 10, 30])("the seconds of one ship that reports every %i s time a log exactly", (stepS) => {
  const seconds = [];
  const clock = new SecondsClock(NOON_MS, ({ timeMs }) => seconds.push((timeMs - NOON_MS) / 1000));
  for (const second of every(stepS, 50, 650)) clock.report(position({ second: second % 60 }));
  expect(seconds).toEqual(every(stepS, 50, 650));
});

test("a clock that says 1997 for a while does not take the log there", () => {
  const lapse = every(10, 20, 90).map((second) => second - 27 * YEAR_S);
  expect(secondsIn([0, 10, ...lapse, 100].map(CLOCKS["type 4"]))).toEqual([0, 10, ...lapse.map(() => 10), 100]);
  expect(secondsIn([-27 * YEAR_S, 10].map(CLOCKS["type 4"]))).toEqual([null, 10]);
});

test("a base station that keeps jumping back is passed over", () => {
  const seconds = every(10, 0, 200);
  const fitful = (second) => station(2_110_009, second + (second % 40 < 20 ? 0 : 110));
  expect(secondsIn(seconds.map((second) => [fitful(second), CLOCKS["type 4"](second)]))).toEqual(seconds);
});

test("stamps in no order, as from satellites, are nearly all kept, and none is made later", () => {
  const random = new Random(3);
  const seconds = Array.from({ length: 1000 }, () => random.below(7200));
  const shifts = secondsIn(seconds.map(CLOCKS.stamps)).map((second, index) => (second ?? -1) - seconds[index]);
  expect(shifts.filter((shift) => shift !== 0).length).toBeLessThan(30);
  expect(Math.max(...shifts)).toBe(0);
});

describe("between the readings of a base station", () => {
  const heardAt = (timeS, ship = timeS % 3) => sentence({ mmsi: 211_000_100 + ship, second: timeS % 60 });

  test("the ships' own seconds carry the time on, over several minutes", () => {
    const timesS = every(4, 4, 236);
    const lines = timesS.map((timeS) => heardAt(timeS));
    const foundS = secondsIn(station(2_110_001, 0), lines, station(2_110_001, 240), station(2_110_001, 250));
    expect(Math.max(...foundS.map((timeS, index) => Math.abs(timeS - timesS[index])))).toBeLessThanOrEqual(12);
  });

  test("a ship with a wrong second can't take the time past the next reading", () => {
    const lines = every(10, 0, 40).map((timeS) => [station(2_110_001, timeS), heardAt(timeS + 30, 0)]);
    expect(secondsIn(lines, station(2_110_001, 50))).toEqual([0, 20, 30, 40, 50]);
  });
});
