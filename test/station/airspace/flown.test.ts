import { describe, expect, test } from "vitest";
import { Random } from "../../../src/foundation/common/random.js";
import { ringContains } from "../../../src/foundation/geo/polygon.js";
import { advance, distanceM, fromBearing, KNOT_MPS } from "../../../src/foundation/geo/vector.js";
import { BASE, box, plane } from "../rig.js";
import { FlyingRig, watchGaps } from "./flying-rig.js";

const SHIP = 211_000_001;
const WELL_CLEAR_M = 610;
const fleetOf = (count) => Array.from({ length: count }, (_, n) => ({ id: `d${n + 1}`, base: "b1" }));
const sampled = (rig) => rig.records("inspection").filter(({ outcome }) => outcome === "sampled");
const isDown = (rig) => [...rig.flyers.values()].every(({ airborne, flights }) => !airborne && flights.length > 0);

describe("drones of one pad stay apart", () => {
  /** They are all sent out, and then hover at one distance from home, so that they come back together. */
  function allOut(count) {
    const rig = new FlyingRig({ drones: fleetOf(count), inspection: { dwellS: 900 } });
    for (let n = 0; n < count; n++) {
      const { x, y } = fromBearing((360 * n) / count, 3000);
      rig.addShip(SHIP + n, x, y, { sogKn: 3.2, cogDeg: ((360 * n) / count + 90) % 360 });
    }
    const least = watchGaps(rig);
    rig.runUntil(() => [...rig.flyers.keys()].every((id) => rig.status(id) === "sampling"));
    return { rig, least };
  }

  test.each([
    ["all are recalled at once", 4, (rig) => rig.command({ name: "recall" })],
    ["every link is lost at once", 4, (rig) => rig.flyers.forEach((_, id) => void rig.cutOff.add(id))],
    [
      "one is cut off as the others are recalled",
      3,
      (rig) => rig.cutOff.add("d2") && rig.run(29) === undefined && rig.command({ name: "recall" }),
    ],
    [
      "the broker lets no traffic message through",
      3,
      (rig) => Object.assign(rig, { passes: (_, name) => name !== "traffic" }).command({ name: "recall" }),
    ],
  ])("when %s", (_, count, mishap) => {
    const { rig, least } = allOut(count);
    mishap(rig);
    rig.command({ name: "pause" });
    rig.runUntil(() => isDown(rig), 500);
    expect(least.acrossM).toBeGreaterThan(40);
    expect(least.highestM).toBeLessThanOrEqual(120);
    const landingsMs = [...rig.flyers.values()].map(({ flights }) => flights[0].landMs).sort();
    expect(Math.min(...landingsMs.slice(1).map((atMs, index) => atMs - landingsMs[index]))).toBeGreaterThan(15_000);
  });

  test("and one that comes home alone doesn't wait for its turn", () => {
    const flightS = [1, 6].map((count) => {
      const rig = new FlyingRig({ drones: fleetOf(count) });
      rig.addShip(SHIP, 0, 2000);
      rig.runUntil(() => rig.notices.some(({ text }) => text.endsWith("has landed")));
      const [{ launchMs, landMs }] = [...rig.flyers.values()].flatMap(({ flights }) => flights);
      return (landMs - launchMs) / 1000;
    });
    expect(Math.abs(flightS[1] - flightS[0])).toBeLessThan(5);
  });
});

test.each([
  [true, []],
  [false, [expect.stringMatching(/d1 gets no traffic messages/)]],
])("a broker that lets traffic messages through (%s) leaves these problems: %j", (isAllowed, problems) => {
  const rig = new FlyingRig();
  rig.passes = (_, name) => isAllowed || name !== "traffic";
  rig.addShip(SHIP, 0, 3000);
  rig.run(60);
  expect(rig.view().problems).toEqual([]);
  rig.sendHelicopter({ x: 9000, y: 0 }, 100, 0);
  rig.run(15);
  expect(rig.view().problems).toEqual(problems);
});

describe("drones at ships stay apart", () => {
  test("when one ship overtakes another, and both are sampled in the end", () => {
    const rig = new FlyingRig({
      drones: fleetOf(2),
      inspection: { dwellS: 240, sampleHeightM: 110 },
    });
    rig.addShip(SHIP, 0, 2000, { sogKn: 6 });
    rig.addShip(SHIP + 1, -1100, 2010, { sogKn: 14 });
    const least = watchGaps(rig);
    rig.runUntil(() => sampled(rig).length === 2, 1500);
    expect(rig.records("inspection").map(({ cause }) => cause)).toContain("gave-way");
    expect(least.acrossM).toBeGreaterThan(30);
  });

  test.each(["d1", "d2"])(
    "when one cruises at the height at which the other samples, and %s hears no traffic",
    (deaf) => {
      const rig = new FlyingRig({
        drones: fleetOf(2).map((drone, n) => ({ ...drone, cruiseHeightM: [90, 70][n] })),
        inspection: { dwellS: 300, sampleHeightM: 70 },
      });
      rig.passes = (id, name) => id !== deaf || name !== "traffic";
      const least = watchGaps(rig);
      rig.command({ name: "ground", drone: "d2" });
      rig.addShip(SHIP, 0, 1500, { sogKn: 4, cogDeg: 0 });
      rig.runUntil(() => rig.status("d1") === "sampling");
      rig.command({ name: "unground", drone: "d2" });
      rig.addShip(SHIP + 1, 0, 5000, { sogKn: 4, cogDeg: 0 });
      rig.runUntil(() => rig.status("d2") === "sampling");
      expect(least.acrossM).toBeGreaterThan(25);
    },
  );
});

test("drones of neighbouring stations that have one layer between them pass each other", () => {
  const rigs = [
    ["a", "b", 0, 6000],
    ["b", "a", 5000, -1000],
  ].map(([id, other, x, shipX]) => {
    const bases = [{ id: "b1", ...(x ? plane.toLatLon({ x, y: 0 }) : BASE) }];
    const rig = new FlyingRig({
      station: { id },
      cooperation: { neighbours: [other] },
      bases,
      safety: { ceilingM: 70 },
    });
    rig.addShip(SHIP + x, shipX, 0, { sogKn: 4, cogDeg: x ? 270 : 90 });
    return rig;
  });
  const least = watchGaps(...rigs);
  for (let second = 0; second < 220; second++) {
    for (const [index, rig] of rigs.entries()) {
      rig.run(1);
      const drones = rig.published("share/drones").at(-1);
      rigs[1 - index].handle({ kind: "neighbourDrones", station: rig.settings.station.id, drones });
    }
  }
  expect(least.acrossM).toBeGreaterThan(50);
  expect(least.acrossM).toBeLessThan(300);
  expect(rigs.map((rig) => rig.aloft[0].x > 2500)).toEqual([true, false]);
});

describe("a drone stays well clear of a helicopter", () => {
  test.each([1, 2, 3, 4])("that flies at its ship, in any wind, and then takes its sample: %d", (seed) => {
    const random = new Random(seed);
    const rig = new FlyingRig({
      wind: { speedMps: random.between(0, 10), fromDeg: random.between(0, 360) },
      inspection: { dwellS: 120 },
    });
    const cogDeg = random.between(0, 360);
    rig.addShip(SHIP, 0, 3000, { cogDeg });
    const ship = rig.ships.get(SHIP);
    rig.runUntil(() =>
      seed % 2 ? rig.status("d1") === "sampling" : rig.aloft.some((drone) => distanceM(drone, ship) < 900),
    );
    rig.sendHelicopter(advance(ship, fromBearing(cogDeg, 12 * KNOT_MPS), 70), 70, random.between(0, 360), 65);
    rig.runUntil(() => sampled(rig).length === 1);
    expect(rig.helicopters[0].nearestM).toBeGreaterThan(WELL_CLEAR_M);
    expect(rig.helicopters[0].nearestM).toBeLessThan(1500);
  });

  test("on the side that has no zone", () => {
    const rig = new FlyingRig({ safety: { keepOut: box(300, 1000, 3000, 6000) } });
    rig.addShip(SHIP, 0, 9000, { sogKn: 4, cogDeg: 0 });
    rig.runUntil(() => rig.aloft[0]?.y > 1500);
    rig.sendHelicopter({ x: -150, y: 3000 }, 70, 180);
    const ring = rig.view().keepOut[0].outline.map((corner) => plane.toPlane(corner));
    rig.eachSecond.push(() => expect(ringContains(ring, rig.aloft[0])).toBe(false));
    rig.runUntil(() => rig.status("d1") === "sampling");
    expect(rig.helicopters[0].nearestM).toBeGreaterThan(WELL_CLEAR_M);
  });

  test("that will cross its base as it would land, even once its link is lost", () => {
    const rig = new FlyingRig();
    rig.addShip(SHIP, 0, 3000);
    rig.runUntil(() => rig.status("d1") === "returning" && distanceM(rig.aloft[0], { x: 0, y: 0 }) < 800);
    rig.sendHelicopter({ x: 0, y: 0 }, 60, 90);
    rig.run(3);
    rig.cutOff.add("d1");
    rig.runUntil(() => isDown(rig));
    expect(rig.helicopters[0].nearestM).toBeGreaterThan(WELL_CLEAR_M);
  });

  test("that hovers over its base, until the battery leaves no choice", () => {
    const rig = new FlyingRig({ drones: [{ id: "d1", base: "b1", enduranceS: 900 }] });
    rig.addShip(SHIP, 0, 2500, { sogKn: 4 });
    rig.runUntil(() => rig.status("d1") === "sampling");
    rig.sendHelicopter({ x: 0, y: 0 }, 0, 0, 0);
    rig.run(400);
    expect(rig.helicopters[0].nearestM).toBeGreaterThan(WELL_CLEAR_M);
    rig.runUntil(() => isDown(rig));
    expect(rig.flyers.get("d1").flights[0].ditched).toBeUndefined();
  });
});
