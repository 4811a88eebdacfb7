import { describe, expect, test } from "vitest";
import { isoTime } from "../../../src/foundation/common/time.js";
import { fromBearing } from "../../../src/foundation/geo/vector.js";
import { settingsProblems } from "../../../src/station/site/settings-problems.js";
import { BASE, plane, Rig, settingsWith, TWO_DRONES } from "../rig.js";

const fleetOf = (count, more = {}) =>
  Array.from({ length: count }, (_, n) => ({ id: `d${n + 1}`, base: "b1", ...more }));
const latest = (rig) => rig.view().drones.flatMap(({ order }) => order ?? []);
const heights = (rig) => latest(rig).map(({ cruiseHeightM }) => cruiseHeightM);
const launchS = (rig, id) => (Date.parse(rig.lastOrder(id).launchAt) - rig.nowMs) / 1000;

/** Ships on all sides, so far apart and so soon gone that each needs a drone of its own. */
function busyRig(overrides) {
  const rig = new Rig({
    ...overrides,
    planning: { policy: "nearest" },
    inspection: { shipTypes: "any", ...overrides.inspection },
  });
  for (let n = 0; n < 10; n++) {
    const { x, y } = fromBearing(36 * n, 9000);
    rig.addShip(211_000_001 + n, x, y, { sogKn: 5 });
  }
  return rig;
}

describe("layers", () => {
  test("of eight drones stay under 120 m, and the two that have none wait for a landing", () => {
    const rig = busyRig({ drones: fleetOf(8) });
    rig.run(2);
    expect(heights(rig)).toEqual([70, 80, 90, 100, 110, 120]);
    expect(latest(rig).map(({ ceilingM }) => ceilingM)).toEqual(Array(6).fill(120));
    expect(
      rig
        .view()
        .drones.slice(6)
        .map(({ hold }) => hold),
    ).toEqual(Array(2).fill("Every layer is in use"));

    for (const [n, id] of ["d1", "d2", "d3", "d4", "d5", "d6"].entries())
      Object.assign(rig.drones[id], { status: "flying", x: 300, y: 100 * n });
    rig.run(2);
    Object.assign(rig.drones.d3, { status: "servicing", x: 0, y: 0 });
    rig.run(4);
    expect(rig.lastOrder("d7").cruiseHeightM).toBe(90);
    rig.restart();
    rig.run(4);
    expect([rig.lastOrder("d7").cruiseHeightM, rig.lastOrder("d8")]).toEqual([90, undefined]);
  });

  test.each([
    ["a raised ceiling", { safety: { ceilingM: 140 } }, [70, 80, 90, 100, 110, 120, 130, 140]],
    ["a lowered ceiling", { safety: { ceilingM: 95 } }, [70, 80, 90]],
    ["a sampling height among them", { inspection: { sampleHeightM: 80 } }, [70, 90, 100, 110, 120]],
    ["a lowest layer above 120 m", { safety: { lowestCruiseHeightM: 200 } }, [200]],
  ])("follow %s", (_, overrides, expected) => {
    const rig = busyRig({ drones: fleetOf(8), ...overrides });
    rig.run(2);
    expect([heights(rig), settingsProblems(rig.settings)]).toEqual([expected, []]);
  });

  test("keep away from a drone's own height", () => {
    const rig = busyRig({ drones: [...fleetOf(2), { id: "own", base: "b1", cruiseHeightM: 75 }] });
    rig.run(2);
    expect(heights(rig)).toEqual([90, 100, 75]);
  });

  test("are used twice by drones that can't meet", () => {
    const bases = [
      { id: "b1", ...BASE },
      { id: "b2", ...plane.toLatLon({ x: 90_000, y: 0 }) },
    ];
    const rig = busyRig({ bases, drones: [...fleetOf(1), { id: "d2", base: "b2" }], safety: { ceilingM: 70 } });
    rig.drones.d2.x = 90_000;
    rig.addShip(212_000_000, 92_000, 0);
    rig.run(2);
    expect(heights(rig)).toEqual([70, 70]);
  });

  test("above a ceiling that is set are a mistake", () => {
    const settings = settingsWith({
      drones: fleetOf(1, { cruiseHeightM: 130 }),
      inspection: { sampleHeightM: 125 },
      safety: { ceilingM: 120 },
    });
    expect(settingsProblems(settings).map(({ path }) => path.join("."))).toEqual([
      "inspection.sampleHeightM",
      "drones.0.cruiseHeightM",
    ]);
  });
});

describe("neighbouring stations", () => {
  const station = (id, neighbours) => busyRig({ station: { id }, cooperation: { neighbours } });
  const tell = (from, to) =>
    to.handle({
      kind: "neighbourDrones",
      station: from.settings.station.id,
      drones: from.published("share/drones").at(-1),
    });

  test("use different layers before they have spoken", () => {
    const chain = [station("a", ["b"]), station("b", ["a", "c"]), station("c", ["b"])];
    for (const rig of chain) rig.run(2);
    expect(chain.flatMap(heights)).toEqual([70, 100, 120]);
  });

  test("leave each other's layers alone, pass each other's drones on, and tell of a silence", () => {
    const [b, c] = [station("b", ["a", "c"]), station("c", ["b", "d"])];
    b.launch();
    Object.assign(b.drones.d1, { y: 400 });
    b.run(1);
    c.nowMs = b.nowMs;
    tell(b, c);
    c.run(2);
    expect([heights(b), heights(c)]).toEqual([[100], [90]]);
    expect(c.published("traffic").at(-1).contacts).toMatchObject([
      { id: "b/d1", kind: "drone", lowM: 100, highM: 100 },
    ]);
    c.run(30);
    expect(c.view().problems).toContainEqual(
      expect.stringMatching(/^Station b has stopped saying where its drones are/),
    );
    c.handle({ kind: "neighbourDrones", station: "b", drones: { time: isoTime(c.nowMs), drones: [] } });
    c.run(1);
    expect(c.view().problems.join()).not.toContain("Station b");
  });
});

describe("a shared pad", () => {
  const realistic = () => busyRig({ drones: TWO_DRONES, aircraft: "realistic" });
  const cleared = (rig) => rig.published("traffic").at(-1).cleared;

  test("launches the second drone only when the first has climbed and left", () => {
    const rig = realistic();
    rig.run(2);
    // 10 s to lift off and 23 s to climb.
    expect(launchS(rig, "d2") - launchS(rig, "d1")).toBeGreaterThan(33 + 120 / 25);
    expect(cleared(rig)).toEqual(["d1"]);
    rig.drones.d1.status = "flying";
    for (let second = 0; second < 90; second++) {
      rig.run(1);
      expect([launchS(rig, "d2") > 0, cleared(rig)]).toEqual([true, []]);
    }
    rig.drones.d1.x = 200;
    rig.run(7);
    expect([launchS(rig, "d2") <= 0, cleared(rig)]).toEqual([true, ["d2"]]);
  });

  test.each([
    ["is coming in", { status: "returning", x: 600 }],
    ["is unheard, and may be", { speaks: false }],
  ])("launches nothing while a drone %s", (_, change) => {
    const rig = realistic();
    rig.run(2);
    Object.assign(rig.drones.d1, { status: "flying", x: 400 });
    rig.run(2);
    Object.assign(rig.drones.d1, change);
    rig.run(100);
    expect(launchS(rig, "d2")).toBeGreaterThan(0);
    expect(rig.published("traffic").flatMap((each) => each.cleared)).not.toContain("d2");
  });

  test("spaces the drones' turns, so that they touch down 30 s apart", () => {
    const rig = busyRig({ drones: fleetOf(3), aircraft: "realistic" });
    rig.run(2);
    const touchdownsS = latest(rig).map(
      ({ home, cruiseHeightM }) => (home.turn.atS + cruiseHeightM / 2 + 30) % home.turn.everyS,
    );
    expect(touchdownsS).toEqual([0, 30, 60]);
  });

  test("is not one for a single drone", () => {
    const rig = busyRig({ aircraft: "realistic" });
    rig.launch();
    expect([rig.lastOrder().home.turn, rig.published("traffic")]).toEqual([undefined, []]);
  });
});
