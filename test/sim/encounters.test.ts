import { describe, expect, test } from "vitest";
import { flyEncounter } from "../../bench/encounters/fly.mjs";
import { CONDITIONS, MMSI, openWater } from "../../bench/encounters/open-water.mjs";
import { advance, distanceM, fromBearing } from "../../src/foundation/geo/vector.js";

// The station and the pilot, in a world that they know only by AIS, telemetry and the sniffer.

const TANKER = { kind: "tanker", lengthM: 240, sogKn: 12, cogDeg: 0, at: { x: 1200, y: -900 }, sulphurPercent: 1.2 };
/** From the west, so that the plume lies to starboard, on the far side from the base. */
const BEAM_WIND = { speedMps: 9, fromDeg: 270 };
const tanker = (given = {}) => openWater(1, "ordinary", { ...TANKER, wind: BEAM_WIND, ...given });
const untilResult = ({ inspections }) => inspections.length > 0;
const heightM = (world) => world.situation().heightM;

test.each(CONDITIONS)("ships are measured, and kept clear of: %s", (condition) => {
  for (const seed of [1, 2]) {
    const world = openWater(seed, condition);
    const { sulphurPercent, uncertaintyPercent } = flyEncounter(world).inspections.at(-1);
    const errorPercent = Math.abs(sulphurPercent - world.ships[0].sulphurPercent);
    expect(errorPercent, `seed ${seed}`).toBeLessThan(1.5 * uncertaintyPercent);
    expect(uncertaintyPercent).toBeLessThan(0.08 + 0.1 * sulphurPercent);
    expect(world.closestM).toBeGreaterThan(25);
  }
});

describe("the search", () => {
  test("finds a plume that the station's wind puts elsewhere, leaves early, and corrects the next aim", () => {
    const world = tanker({ shoreWind: { speedMps: 7, fromDeg: 310 } });
    world.addShip(MMSI + 1, { ...TANKER, at: { x: 2500, y: -4500 } });
    const run = flyEncounter(world, { isOver: ({ inspections }) => inspections.length === 2 });
    expect(run.inspections.map(({ verdict }) => verdict)).toEqual(["suspect", "suspect"]);
    expect(run.samplingS).toBeLessThan(120);
    const toSecond = run.orders.flatMap(({ visits }) => visits.filter(({ mmsi }) => mmsi === MMSI + 1));
    const [first, last] = [toSecond[0], toSecond.at(-1)];
    expect(first.plume.wind).toEqual({ speedMps: 7, fromDeg: 310 });
    expect(last.plume.wind.fromDeg).toBeLessThan(302);
    expect(Date.parse(last.eta)).toBeLessThan(Date.parse(first.eta) - 30_000);
  });

  test("keeps to a height and a stand-off that the config sets", () => {
    const world = tanker({ funnelM: 35 });
    const heightsM = [];
    const each = ({ pilot, samplingS }) =>
      pilot.status === "sampling" && samplingS > 5 && heightsM.push(heightM(world));
    const run = flyEncounter(world, { config: { inspection: { sampleHeightM: 52, standOffM: 150 } }, each });
    expect(new Set(heightsM)).toEqual(new Set([52]));
    expect(run.inspections[0].verdict).toBe("suspect");
    expect(world.closestM).toBeGreaterThan(50);
  });

  test("gives up after the dwell at a ship whose engine is stopped", () => {
    const run = flyEncounter(tanker({ co2KgS: 1e-6 }), { isOver: untilResult });
    expect(run.inspections).toMatchObject([{ outcome: "missed", cause: "no-plume", verdict: null, hasEvidence: true }]);
    expect(run.samplingS).toBeCloseTo(120, -1);
  });
});

describe("a drone breaks off, climbs, and keeps its distance, when", () => {
  /** `start` is called once the drone is beside the ship, where it would otherwise search for two minutes. */
  function disturbed(start, more = {}) {
    const world = tanker({ co2KgS: 1e-6 });
    const seen = { highestM: 0 };
    const each = (run) => {
      if (run.samplingS < 10) return;
      if (!seen.fromS) start(world, run);
      seen.fromS ??= run.timeS;
      if (run.pilot.status !== "sampling") seen.afterS ??= run.timeS - seen.fromS;
      if (seen.afterS) seen.highestM = Math.max(seen.highestM, heightM(world));
    };
    const isOver = ({ timeS }) => timeS > seen.fromS + seen.afterS + 50;
    const { inspections } = flyEncounter(world, { each, isOver, ...more });
    expect(world.closestM).toBeGreaterThan(25);
    return { ...seen, ...inspections[0] };
  }

  test("the ship turns towards it", () => {
    const seen = disturbed(({ ships }) => Object.assign(ships[0], { turnDegPerS: 1.2 }));
    expect(seen).toMatchObject({ outcome: "missed", cause: "ship-turned" });
    expect([seen.afterS < 15, seen.highestM > 80]).toEqual([true, true]);
  });

  test("the ship falls silent", () => {
    const seen = disturbed(({ ships }) => Object.assign(ships[0], { heard: false }));
    expect(seen).toMatchObject({ outcome: "missed", cause: "ship-unheard" });
    expect([seen.afterS < 27, seen.highestM > 80]).toEqual([true, true]);
  });

  test("another ship bears down on it", () => {
    const seen = disturbed((world) => {
      const at = advance(world.situation().position, fromBearing(0, 1), 900);
      world.addShip(MMSI + 1, { kind: "ferry", cogDeg: 180, at, co2KgS: 1e-6 });
    });
    expect(seen).toMatchObject({ outcome: "missed", cause: "too-close" });
  });

  test("its sniffer falls silent", () => {
    const seen = disturbed(() => {}, { sniff: (sample, run) => (run.samplingS < 10 ? sample : undefined) });
    expect(seen).toMatchObject({ verdict: "inconclusive", cause: "gap", sulphurPercent: null });
    expect([seen.afterS < 8, seen.highestM > 80]).toEqual([true, true]);
  });

  test("it is recalled", () => {
    const seen = disturbed((_, { station, nowMs }) => station.command(nowMs, { name: "recall" }, "the test"));
    expect(seen).toMatchObject({ outcome: "missed", cause: "called-away" });
    expect([seen.afterS < 2, seen.highestM >= 70]).toEqual([true, true]);
  });
});

describe("another ship", () => {
  test("whose exhaust blows over a clean one doesn't get it accused", () => {
    const world = tanker({ sulphurPercent: 0.03 });
    world.addShip(MMSI + 1, { ...TANKER, type: 70, co2KgS: 2.5, sulphurPercent: 3, at: { x: 950, y: -730 } });
    const [inspection] = flyEncounter(world, { isOver: untilResult }).inspections;
    expect(inspection).toMatchObject({ verdict: "inconclusive", cause: "shared", sulphurPercent: null });
  });

  test("downwind is no reason to refuse a reading", () => {
    const world = tanker();
    world.addShip(MMSI + 1, { ...TANKER, type: 70, at: { x: 1900, y: -900 } });
    expect(flyEncounter(world, { isOver: untilResult }).inspections[0].verdict).toBe("suspect");
  });

  test.each([
    ["at anchor", { sogKn: 0, cogDeg: 0, at: { x: 1200, y: 130 } }],
    ["crossing", { sogKn: 12, cogDeg: 0, at: { x: 1200, y: -400 } }],
    ["head on", { sogKn: 16, cogDeg: 270, at: { x: 2200, y: 0 } }],
  ])("that is taller than the drone flies is gone round at that height: %s", (_, motion) => {
    const world = tanker({ at: { x: 4000, y: 0 }, cogDeg: 90, sogKn: 5, wind: { speedMps: 5, fromDeg: 0 } });
    const tall = world.addShip(MMSI + 1, { kind: "cruise", lengthM: 340, funnelM: 64, mastM: 72, ...motion });
    let [nearestM, highestM] = [Infinity, 0];
    const each = () => {
      nearestM = Math.min(nearestM, tall.gapM({ ...world.situation().position, heightM: 0 }));
      highestM = Math.max(highestM, heightM(world));
    };
    const run = flyEncounter(world, { each, isOver: ({ samplingS }) => samplingS > 0 });
    expect([nearestM > 30, nearestM < 120, highestM, run.samplingS > 0]).toEqual([true, true, 70, true]);
  });

  test("that sails beside it doesn't use up the tries in a moment", () => {
    const world = tanker();
    world.addShip(MMSI + 1, { ...TANKER, type: 70, at: { x: 1300, y: -960 }, co2KgS: 1e-6 });
    const timesMs = flyEncounter(world).inspections.map(({ time }) => Date.parse(time));
    const gapsS = timesMs.slice(1).map((timeMs, index) => (timeMs - timesMs[index]) / 1000);
    expect(gapsS.filter((gapS) => gapS < 60)).toEqual([]);
    expect(world.closestM).toBeGreaterThan(25);
  });

  test("moored over the base doesn't keep the drone from leaving or landing", () => {
    const world = tanker({ at: { x: 2500, y: -900 } });
    world.addShip(MMSI + 1, { kind: "cruise", lengthM: 300, sogKn: 0, cogDeg: 0, at: { x: 48, y: 100 }, co2KgS: 1e-6 });
    const run = flyEncounter(world, { isOver: (each) => untilResult(each) && !world.situation().airborne });
    expect([run.inspections[0].verdict, run.timeS < 600]).toEqual(["suspect", true]);
    expect(distanceM(world.situation().position, { x: 0, y: 0 })).toBeLessThan(5);
  });
});

test("a drone that is early waits beside the ship's track, and not on it", () => {
  const world = tanker({ at: { x: 300, y: -3600 }, wind: { speedMps: 5, fromDeg: 0 } });
  let leastAsideM = Infinity;
  const each = () => {
    const { x, y } = world.situation().position;
    if (heightM(world) < 69 && y < -300 && y > world.ships[0].at.y)
      leastAsideM = Math.min(leastAsideM, Math.abs(x - 300));
  };
  const run = flyEncounter(world, { config: { area: { radiusKm: 1.5 } }, each });
  expect([run.inspections[0].verdict, leastAsideM > 45, world.closestM > 25]).toEqual(["suspect", true, true]);
});

test("a sensor that only averages is held at the expected plume for the whole dwell, on an aircraft that gives no height", () => {
  const world = tanker();
  const { situation } = world;
  world.situation = () => ({ ...situation(), heightM: undefined });
  const run = flyEncounter(world, { sniff: null, isOver: untilResult });
  expect([run.inspections[0].outcome, Math.round(run.samplingS), world.closestM > 25]).toEqual(["sampled", 120, true]);
});

test.each([
  ["head on", { x: 100, y: -2500 }],
  ["from the side", { x: 1500, y: -1500 }],
  ["from astern", { x: 100, y: 900 }],
])("a controller written for the last release is kept above a ship that it meets %s, and then samples", (_, at) => {
  const world = tanker({ at, funnelM: 42, mastM: 50, wind: { speedMps: 4, fromDeg: 0 } });
  let sampledAtM;
  const each = ({ pilot }) => {
    if (pilot.status === "sampling") sampledAtM = heightM(world);
  };
  const run = flyEncounter(world, { asFirstRelease: true, sniff: null, each, isOver: untilResult });
  expect([run.inspections[0].outcome, sampledAtM < 60, world.closestM > 20]).toEqual(["sampled", true, true]);
  expect(run.orders.length).toBeLessThan(20);
  expect(run.notices.filter(({ level }) => level === "warn" || level === "error")).toEqual([]);
});

test("a stuck cell gives no verdict, shows in health, and the ship is tried again", () => {
  const sniff = (sample, { inspections }) => sample && (inspections.length === 0 ? { ...sample, so2Ppb: 4 } : sample);
  const { inspections, station, nowMs } = flyEncounter(tanker(), { sniff });
  expect(inspections).toMatchObject([{ verdict: "inconclusive", cause: "stuck" }, { verdict: "suspect" }]);
  expect(station.summary(nowMs).problems.join()).toContain("a cell of the sensor was stuck");
});
