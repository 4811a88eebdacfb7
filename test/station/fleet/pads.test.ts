import { describe, expect, test } from "vitest";
import { freeLayerM } from "../../../src/station/fleet/layer-lending.js";
import { padSharers, turnOf } from "../../../src/station/fleet/pad-turns.js";
import { awaitsLaunch, Pads } from "../../../src/station/fleet/pads.js";
import { ceilingM, sharedLayersM } from "../../../src/station/site/layers.js";
import { at, ms, partsWith, place } from "../parts.js";
import { settingsWith } from "../rig.js";

// At 20 m/s: 10 s to lift off, 1 s for each 5 m of height, 6 s to the ring, and 4 s lost in gathering speed.
const HANDLING = { speedMps: 20, takeOffS: 10, climbMps: 5, accelerationMps2: 2.5, descentMps: 2, landingS: 25 };
const LAYERS_M = [70, 80, 90, 100];
const fleetOf = (count) => Array.from({ length: count }, (_, n) => ({ id: `d${n + 1}`, base: "b1", ...HANDLING }));

/** d1 needs 34 s to leave and 60 s to come down, and d2 36 s and 65 s. Their turns are at 0 s and 25 s of each minute. */
function pad(windMps = 0) {
  const parts = partsWith({ aircraft: "realistic", drones: fleetOf(2) });
  const startAt = (timeS) =>
    new Pads(parts.fleet.drones, () => LAYERS_M, { velocity: { x: windMps, y: 0 } }, parts.clock, ms(timeS));
  const pads = startAt(0);
  const freeS = (timeS, drone, wantedS = timeS) => (pads.freeMs(ms(timeS), drone, ms(wantedS)) - ms(0)) / 1000;
  const cleared = (timeS) => pads.clear(ms(timeS), () => true);
  return { ...parts, pads, startAt, freeS, cleared };
}

describe("the turns at a pad", () => {
  test("are shared by drones whose rings touch, however indirectly", () => {
    const fleet = [0, 239, 478, 718].map((x, n) => ({ id: `d${n}`, base: { x, y: 0 } }));
    expect([padSharers(fleet[2], fleet), padSharers(fleet[3], fleet)]).toEqual([fleet.slice(0, 3), [fleet[3]]]);
  });

  test("stay as they were when the base is mistyped, or the drones are listed anew", () => {
    const [old, typed] = [0, 28_000].map((x) => ({ base: { x, y: 0 } }));
    const [out, down, gone] = [
      { id: "a", ...old, configured: typed },
      { id: "b", ...typed, configured: typed },
      { id: "c", ...old, configured: null },
    ];
    for (const drone of [out, down, gone]) expect(padSharers(drone, [gone, down, out])).toEqual([out, down, gone]);
  });

  test("bring the touchdowns 30 s apart, by drone, or by layer where drones outnumber the layers", () => {
    const { drones } = partsWith({ aircraft: "realistic", drones: fleetOf(3) }).fleet;
    const turns = (layersM) => drones.map((drone) => Object.values(turnOf(drone, drones, layersM)));
    expect(turns([90, 100, 110])).toEqual([
      [90, 30, 6],
      [90, 55, 6],
      [90, 80, 6],
    ]);
    expect(turns([70, 80]).slice(0, 2)).toEqual([
      [60, 0, 6],
      [60, 25, 6],
    ]);
    expect(turns([80, 90])[1]).toEqual([60, 55, 6]);
  });

  test("are not needed alone, or by aircraft that land in no time", () => {
    const { drones } = partsWith({ drones: fleetOf(2) }).fleet;
    const { d1 } = pad();
    expect([turnOf(drones[0], drones, LAYERS_M), turnOf(d1, [d1], LAYERS_M)]).toEqual([undefined, undefined]);
  });
});

describe("a launch", () => {
  test.each([
    [100, 64, 64],
    [100, 64.001, 134],
    [100, 140, 140],
    [-5, 0, 34],
  ])("beside one that is ordered for %d s, wanted at %d s, is at %d s", (launchS, wantedS, expectedS) => {
    const { see, open, freeS, d1, d2 } = pad();
    see(d1, 0, "ready");
    open(d1, [1], { launchS });
    expect(freeS(0, d2, wantedS)).toBe(expectedS);
  });

  test.each([
    [0, 0, ["d1"]],
    [1, 0, ["d2"]],
    [0, 1, ["d1"]],
    [1.5, 9, ["d1"]],
    [1.501, 9, []],
  ])("of d1 at %d s and of d2 at %d s clears %j", (firstS, secondS, ids) => {
    const { see, open, cleared, d1, d2 } = pad();
    for (const drone of [d1, d2]) see(drone, 0, "ready");
    open(d1, [1], { launchS: firstS });
    open(d2, [2], { launchS: secondS });
    expect(cleared(0)).toEqual(ids);
  });

  test("that was cleared keeps the pad for 10 s, even from an earlier one", () => {
    const { see, open, pads, cleared, freeS, d1, d2 } = pad();
    see(d2, 0, "ready");
    open(d2, [2]);
    expect([pads.clear(ms(0), () => false), cleared(0)]).toEqual([[], ["d2"]]);
    open(d1, [1], { launchS: -1 });
    for (const drone of [d1, d2]) see(drone, 9, "ready");
    expect([freeS(9.999, d1), freeS(9.999, d2), freeS(10, d1)]).toEqual([45.999, 9.999, 10]);
    expect(cleared(10)).toEqual(["d1"]);
  });

  test("is cleared only on a state of the last 5 s", () => {
    const { see, open, cleared, d1 } = pad();
    see(d1, 0, "ready");
    open(d1, [1]);
    expect([cleared(5), cleared(4.999)]).toEqual([[], ["d1"]]);
  });

  test.each([
    [-10, 20, 24],
    [-100, 20, 5],
    [-10, 121, 0],
  ])("behind a drone that left at %d s and is %d m out is at %d s", (launchedS, y, expectedS) => {
    const { see, open, freeS, d1, d2 } = pad();
    open(d1, [1], { launchedS });
    see(d1, 0, "flying", { y });
    expect(freeS(0, d2)).toBeCloseTo(expectedS, 2);
  });

  test.each([
    ["returning", [1], 820, 0, 65],
    ["returning", [1], 860, 0, 0],
    ["returning", [1], 995, 5, 65],
    ["returning", [1], 50, 0, 30],
    ["flying", [], 820, 0, 65],
    ["flying", [1], 820, 0, 0],
    ["sampling", [1], 820, 0, 0],
    ["servicing", [1], 0, 0, 0],
  ])(
    "before a drone that is %s with %j, %d m out in %d m/s of wind, is at %d s",
    (status, ships, y, windMps, expectedS) => {
      const { see, open, freeS, d1, d2 } = pad(windMps);
      open(d1, ships, { launchedS: -100 });
      see(d1, 0, status, { y });
      expect(freeS(0, d2)).toBeCloseTo(expectedS, 2);
    },
  );

  // Each waits a minute for its turn, and then needs 75 s.
  test.each([
    ["returning", 0, 50 + 135],
    ["returning", 10, 100 + 135],
    ["flying", 0, 60 + 110 + 135],
  ])("waits for a silent drone that was %s 1 km out, in %d m/s of wind, until %d s", (status, windMps, untilS) => {
    const { see, open, freeS, d1, d2 } = pad(windMps);
    open(d1, [1], { launchS: -100, launchedS: -100 });
    see(d1, 0, status, { y: 1000 });
    expect([freeS(60, d2), freeS(untilS - 5, d2), freeS(untilS + 1, d2)].map(Math.round)).toEqual([
      90,
      untilS,
      untilS + 1,
    ]);
  });

  test.each([
    [{ launchedS: 50 }, 2450],
    [{ launchedS: -9000 }, 2400],
    [{ launchS: 7 }, 2407],
  ])(
    "waits for a drone that was never heard, opened at 0 s with %j, until its battery is empty at %d s",
    (times, emptyS) => {
      const { open, freeS, d1, d2 } = pad();
      open(d1, [1], times);
      expect([100, emptyS - 5, emptyS + 1].map((timeS) => freeS(timeS, d2))).toEqual([130, emptyS, emptyS + 1]);
    },
  );

  test.each([
    ["returning", 3029],
    ["ready", 3000],
  ])("beside an overdue drone that says %s by a wrong clock is at %d s", (status, expectedS) => {
    const { see, open, freeS, d1, d2 } = pad();
    open(d1, [1], { launchedS: 0 });
    see(d1, 2999, status, { time: at(0) });
    expect(freeS(3000, d2)).toBe(expectedS);
  });

  test("waits for a drone that was heard long ago, and still says by a wrong clock that it is in the air", () => {
    const { see, open, freeS, d1, d2 } = pad();
    open(d1, [1], { launchedS: 0 });
    see(d1, 0, "returning", { y: 1000 });
    see(d1, 899, "returning", { time: at(0) });
    expect(freeS(900, d2)).toBe(930);
  });

  test("is not awaited of a drone that was only sent home, or has flown", () => {
    const { open, d1, d2 } = pad();
    expect(awaitsLaunch(d1)).toBe(false);
    open(d1, []);
    open(d2, [1], { launchedS: 0 });
    expect([d1, d2].map(awaitsLaunch)).toEqual([false, false]);
  });
});

describe("a landing is cleared", () => {
  function returning(timeS, y, rival) {
    const { see, open, cleared, d1, d2 } = pad();
    open(d2, [], { launchedS: -100 });
    see(d2, timeS, "returning", { y });
    if (rival) {
      const { status, heardS = timeS, ...more } = rival;
      open(d1, [1], { launchS: -100, launchedS: -100 });
      see(d1, heardS, status, more);
    }
    return cleared(timeS).includes("d2");
  }

  test.each([
    [89, false],
    [91, true],
    [519, true],
    [521, false],
  ])("%d m out: %s", (y, isCleared) => {
    expect(returning(0, y)).toBe(isCleared);
  });

  test("not for 10 s after a restart, since the last run may have cleared another", () => {
    const { see, open, startAt, d1, d2 } = pad();
    for (const drone of [d1, d2]) open(drone, [], { launchedS: -100 });
    const restarted = startAt(11);
    for (const drone of [d1, d2]) see(drone, 20, "returning", { y: drone === d1 ? 5000 : 120 });
    expect([20.999, 21].map((timeS) => restarted.clear(ms(timeS), () => true))).toEqual([[], ["d2"]]);
  });

  test.each([
    ["flying", 0],
    ["returning", 5],
  ])("not for a drone that said %s, %d s ago", (status, timeS) => {
    const { see, open, cleared, d2 } = pad();
    open(d2, [], { launchedS: -100 });
    see(d2, 0, status, { y: 120 });
    expect(cleared(timeS)).toEqual([]);
  });

  test.each([
    [{ status: "servicing" }, true],
    [{ status: "returning", heightM: 50 }, true],
    [{ status: "returning", heightM: 51 }, false],
    [{ status: "returning" }, false],
    [{ status: "flying", heightM: 10 }, false],
    [{ status: "flying", y: 89 }, false],
    [{ status: "flying", y: 91 }, true],
  ])("beside a drone that says %j: %s", (rival, isCleared) => {
    expect(returning(20, 120, rival)).toBe(isCleared);
  });

  // d2 needs the pad for 35 s after it reaches the ring. d1's turn is from 60 s to 66 s, and it is seen 15 s later.
  test.each([
    [20, 120, { y: 600 }, false],
    [21, 120, { y: 600 }, true],
    [25, 110, { y: 600 }, true],
    [25.001, 110, { y: 600 }, false],
    [22, 170, { y: 600 }, true],
    [23, 170, { y: 600 }, false],
    [50, 110, { y: 810 }, false],
    [50, 110, { y: 830 }, true],
    [22, 120, { y: 600, heardS: 10 }, false],
  ])("at %d s, %d m out, before a drone that may take its own turn from %j: %s", (timeS, y, rival, isCleared) => {
    expect(returning(timeS, y, { status: "returning", ...rival })).toBe(isCleared);
  });
});

describe("a layer is lent", () => {
  const neighbour = (cruiseHeightM, x) => ({ cruiseHeightM, at: { x, y: 0 } });

  test.each([
    [[], 80],
    [[neighbour(80, 500)], 90],
    [[neighbour(80, 900), neighbour(90, 500), neighbour(100, 700)], 80],
    [[neighbour(80, 900), neighbour(80, 100), neighbour(90, 500), neighbour(100, 700)], 100],
  ])("beside the neighbours' %j: %d m", (neighbours, heightM) => {
    const { site, d1, d2 } = pad();
    expect(freeLayerM(d2, LAYERS_M, { active: [d1, d2], neighbours }, site.settings)).toBe(heightM);
  });

  test.each([
    [30_000, null],
    [70_000, 70],
  ])("that a drone %d m away has, as its only one: %s", (y, heightM) => {
    const bases = [0, y].map((each, n) => ({ id: `b${n + 1}`, ...place(0, each) }));
    const drones = fleetOf(2).map((drone, n) => ({ ...drone, base: `b${n + 1}`, cruiseHeightM: 70 }));
    const { site, d1, d2 } = partsWith({ bases, drones });
    expect(freeLayerM(d2, LAYERS_M, { active: [d1], neighbours: [] }, site.settings)).toBe(heightM);
  });

  test.each([
    [{}, [70, 80, 90, 100, 110, 120]],
    [{ safety: { ceilingM: 90 }, inspection: { sampleHeightM: 75 } }, [90]],
    [{ safety: { ceilingM: 70 }, inspection: { sampleHeightM: 70 } }, [70]],
    [{ safety: { ceilingM: 90 }, drones: [{ id: "d1", base: "b1", cruiseHeightM: 80 }] }, [70, 90]],
    [{ safety: { ceilingM: 110 }, cooperation: { neighbours: ["t", "u"] } }, [70, 80, 90, 100, 110]],
    [{ safety: { ceilingM: 110 }, cooperation: { neighbours: ["a", "u"] } }, [90, 80, 100, 70, 110]],
    [{ safety: { ceilingM: 110 }, cooperation: { neighbours: ["a", "b"] } }, [110, 100, 90, 80, 70]],
  ])("with %j from %j", (overrides, layersM) => {
    expect(sharedLayersM(settingsWith(overrides))).toEqual(layersM);
  });

  test.each([
    [{}, 120],
    [{ inspection: { sampleHeightM: 150 } }, 150],
    [{ drones: [{ id: "d1", base: "b1", cruiseHeightM: 140 }] }, 140],
    [{ safety: { lowestCruiseHeightM: 130 } }, 130],
  ])("with %j under a ceiling of %d m", (overrides, heightM) => {
    expect(ceilingM(settingsWith(overrides))).toBe(heightM);
  });
});
