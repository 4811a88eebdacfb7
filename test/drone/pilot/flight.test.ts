import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { ringContains } from "../../../src/foundation/geo/polygon.js";
import { distanceM } from "../../../src/foundation/geo/vector.js";
import { stateSchema } from "../../../src/foundation/protocol/messages.js";
import { at, BASE, box, place, plane, rig, secondsOf, visit } from "./rig.js";

const statuses = (r) =>
  r
    .named("state")
    .map(({ status }) => status)
    .filter((each, i, all) => each !== all[i - 1]);
const entered = (r, zone) => {
  const ring = zone.outline.map((corner) => plane.toPlane(corner));
  return r.track.some((point) => ringContains(ring, point));
};

describe("a sortie", () => {
  test.each([1, 0.2, 7, 1000])("takes exactly its flight time when stepped every %d s", (stepS) => {
    const r = rig();
    r.order(1, [visit(1, 110.5, 2500, 0), visit(2, 270.5, 2500, 2500)], { launchAt: at(10.5) });
    r.runTo(1000, stepS);
    expect(secondsOf(r.drone.flights[0].launchMs)).toBe(10.5);
    expect(r.dwells).toEqual([
      [1, true, 110.5, 170.5],
      [2, true, 270.5, 330.5],
    ]);
    expect(r.landedS).toBeCloseTo(330.5 + 100 * Math.SQRT2, 1);
    expect(statuses(r).join(" ")).toBe("ready flying sampling flying sampling returning servicing ready");
    expect(r.state.enduranceS).toBe(1200);
  });

  test("names its order from acceptance to landing, and the ship that it is after", () => {
    const r = rig();
    r.order(4, [visit(7, 50, 1000, 0)], { launchAt: at(10) });
    r.runTo(200);
    const seen = new Set(
      r
        .named("state")
        .slice(1)
        .map((s) => [s.status, s.orderId, s.revision, s.mmsi].join()),
    );
    expect([...seen]).toEqual(["ready,o1,4,7", "flying,o1,4,7", "sampling,o1,4,7", "returning,o1,4,", "servicing,,,"]);
    for (const state of r.named("state")) expect(stateSchema.parse(state).simulated).toBe(true);
  });

  test("intercepts a ship that it is late for, in a straight line, and then travels with it", () => {
    const r = rig();
    r.order(1, [visit(1, 0, 2000, 0, { vy: 15 })]);
    r.runTo(400);
    expect(r.dwells).toEqual([[1, true, 100, 160]]);
    for (const { timeMs, ...where } of r.finished[0].path) {
      expect(distanceM(plane.toPlane(where), { x: 2000, y: 15 * secondsOf(timeMs) })).toBeLessThan(1);
    }
  });

  test("waits when early, and starts 10 s before the eta at the sampling point", () => {
    const r = rig();
    r.order(1, [visit(1, 200, 1000, 0, { vx: 5, sample: { ...place(1000, 80), heightM: 40 } })]);
    r.runTo(400);
    expect(r.dwells).toEqual([[1, true, 190, 250]]);
    expect(distanceM(plane.toPlane(r.finished[0].path[0]), { x: 950, y: 80 })).toBeLessThan(1);
  });

  test("is slowed and sped by the wind", () => {
    const r = rig();
    r.blow(-10, 0);
    r.order(1, [visit(1, 0, 2100, 0)]);
    r.runTo(400);
    expect(r.dwells).toEqual([[1, true, 140, 200]]);
    expect(r.landedS).toBeCloseTo(260, 1);
  });
});

describe("a revision", () => {
  test("for the ship being sampled moves the point, and the dwell goes on", () => {
    const r = rig();
    r.order(1, [visit(1, 40, 1000, 0)]);
    r.runTo(60);
    r.order(2, [visit(1, 40, 1000, 300)]);
    r.runTo(300);
    expect(r.dwells).toEqual([[1, true, 40, 100]]);
    expect(plane.toPlane(r.finished[0].path.at(-1)).y).toBeCloseTo(300, 0);
  });

  test("that removes that ship ends the visit unfinished", () => {
    const r = rig();
    r.order(1, [visit(1, 40, 1000, 0)]);
    r.runTo(60);
    r.order(2, [visit(2, 100, 2000, 0)]);
    r.runTo(300);
    expect(r.dwells).toEqual([
      [1, false, 40, 60],
      [2, true, 100, 160],
    ]);
  });

  test.each([60, 4, 0])("that crossed with the end of a %d s dwell does not repeat it, but a retry does", (dwellS) => {
    const r = rig();
    r.order(1, [visit(1, 60, 1000, 0, { dwellS })]);
    r.runTo(61 + dwellS);
    expect(r.order(2, [visit(1, 60, 1000, 0, { dwellS })])).toBe("accepted");
    expect(r.state.status).toBe("returning");
    r.order(3, [visit(1, 80 + dwellS, 1000, 0, { dwellS })]);
    r.runTo(400);
    expect(r.finished.map(({ completed }) => completed)).toEqual([true, true]);
  });

  test("that still lists a waypoint just passed does not turn the drone back", () => {
    const r = rig();
    const visits = [visit(1, 80, 1000, 1000, { via: [place(1000, 0)] })];
    r.order(1, visits);
    r.runTo(43);
    r.order(2, visits);
    r.runTo(300);
    expect(r.dwells).toEqual([[1, true, 80, 140]]);
  });

  test("may lead home by the waypoint just passed", () => {
    const r = rig();
    r.order(1, [visit(1, 80, 1000, 1000, { via: [place(1000, 0)] })]);
    r.runTo(60);
    r.order(2, [], { home: { ...BASE, eta: at(120), via: [place(1000, 0)] } });
    r.runTo(300);
    expect(r.landedS).toBeCloseTo(120, 1);
  });
});

describe("coming home unbidden", () => {
  test("cuts a dwell short to land with the reserve when the wind gets up", () => {
    const r = rig();
    r.order(1, [visit(1, 320, 8000, 0, { dwellS: 300 })]);
    r.runTo(330);
    r.blow(7, 0);
    r.runTo(1100);
    expect(r.finished.map(({ completed }) => completed)).toEqual([false]);
    expect(r.landedS).toBeLessThanOrEqual(1000);
    expect(r.landedS).toBeGreaterThan(999);
  });

  test("follows 30 s without the link, and not 29", () => {
    const r = rig();
    r.order(1, [visit(1, 400, 10_000, 0)]);
    for (const [timeS, up] of [
      [10, false],
      [39, true],
      [50, false],
    ]) {
      r.runTo(timeS);
      r.drone.setLink(r.nowMs, up);
    }
    const said = r.messages.length;
    r.runTo(300);
    expect(r.landedS).toBeCloseTo(160, 1);
    expect(r.messages.slice(said).filter(({ payload }) => payload.time > at(50))).toEqual([]);
  });

  test("goes round a keep-out zone", () => {
    const r = rig();
    const zone = box(1000, -500, 2000, 500);
    r.send("airspace", { keepOut: [zone], clearanceM: 100 });
    r.order(1, [visit(1, 200, 3000, 0, { via: [place(900, 700), place(2100, 700)] })]);
    r.runTo(200);
    r.drone.setLink(r.nowMs, false);
    r.runTo(600);
    expect(r.landedS).toBeLessThan(370);
    expect(entered(r, zone)).toBe(false);
  });

  test("goes to its own base if the order's home is out of reach", () => {
    const r = rig();
    r.order(1, [visit(1, 100, 2500, 0)]);
    r.runTo(50);
    expect(r.order(2, [], { home: { lat: 0, lon: 0, eta: at(100) } })).toBe("accepted");
    r.runTo(200);
    expect(r.landedS).toBeCloseTo(100, 1);
  });

  test("an aircraft blown away comes down with its battery and reports a fault", () => {
    const r = rig();
    r.order(1, [visit(1, 100, 2500, 0)]);
    r.runTo(50);
    r.blow(30, 0);
    r.runTo(2000);
    expect(r.drone.flights[0].ditched).toBe(true);
    expect(r.state.status).toBe("fault");
  });
});

test("a ship that is only just leaving a zone is met at its eta and no sooner", () => {
  const r = rig();
  r.send("airspace", { keepOut: [box(1000, -500, 2000, 500)], clearanceM: 100 });
  expect(r.order(1, [visit(1, 100, 895, 0, { vx: -14 })])).toBe("accepted");
  r.runTo(300);
  expect(r.dwells).toEqual([[1, true, 100, 160]]);
});

test("a dwell spent far behind its ship is not completed", () => {
  const r = rig();
  r.order(1, [visit(1, 40, 1000, 0)]);
  r.runTo(41);
  expect(r.order(2, [visit(1, 40, 1400, 0, { vx: 35 })])).toBe("accepted");
  r.runTo(300);
  expect(r.dwells).toEqual([[1, false, 40, 100]]);
});

test("a ship that sails into a zone is not followed there", () => {
  const r = rig();
  const zone = box(1300, -500, 2000, 500);
  r.send("airspace", { keepOut: [zone], clearanceM: 100 });
  r.order(1, [visit(1, 40, 1000, 0, { vx: 8 })]);
  r.runTo(300);
  expect(r.finished.map(({ completed }) => completed)).toEqual([false]);
  expect(Math.max(...r.track.map(({ x }) => x))).toBeLessThan(1251);
});

test("whatever it is told, it keeps to its speed, its battery and open air, and lands at its base", () => {
  const number = (min, max) => fc.integer({ min, max });
  const ship = fc.tuple(
    number(1, 3),
    number(-30, 300),
    number(-4000, 4000),
    number(-4000, 4000),
    number(-9, 9),
    number(-9, 9),
  );
  const revisions = fc.array(fc.tuple(number(1, 200), fc.array(ship, { maxLength: 3 })), {
    minLength: 1,
    maxLength: 8,
  });
  // The last zone may lie a few metres from the base.
  const zones = fc.tuple(fc.array(fc.tuple(number(300, 2500), number(-2500, 2000)), { maxLength: 3 }), number(5, 300));
  let completed = 0;
  const property = fc.property(
    revisions,
    zones,
    number(-8, 8),
    number(300, 900),
    (orders, [corners, gapM], windX, enduranceS) => {
      const r = rig({ enduranceS, reserveS: 0 });
      const keepOut = [...corners.map(([x, y]) => box(x, y, x + 700, y + 900)), box(-900, -600, -gapM, 600)];
      r.send("airspace", { keepOut, clearanceM: 100 });
      r.blow(windX, 0);
      for (const [index, [waitS, ships]] of orders.entries()) {
        r.order(
          index,
          ships.map(([mmsi, inS, x, y, vx, vy]) => visit(mmsi, r.timeS + inS, x, y, { vx, vy })),
        );
        r.runTo(r.timeS + waitS);
      }
      r.runTo(r.timeS + enduranceS);
      expect(distanceM(r.track.at(-1), { x: 0, y: 0 })).toBeLessThan(0.1);
      for (const { launchMs, landMs } of r.drone.flights)
        expect(landMs - launchMs).toBeLessThanOrEqual(enduranceS * 1000);
      const airspeeds = r.track.slice(1).map((point, i) => distanceM({ x: point.x - windX, y: point.y }, r.track[i]));
      expect(Math.max(...airspeeds)).toBeLessThan(25.01);
      expect(keepOut.filter((zone) => entered(r, zone))).toEqual([]);
      for (const { path } of r.finished.filter((each) => each.completed)) {
        expect(path.at(-1).timeMs - path[0].timeMs).toBeGreaterThan(59_999);
        completed++;
      }
    },
  );
  fc.assert(property, { seed: 8, numRuns: Number(process.env.RUNS ?? 100) });
  expect(completed).toBeGreaterThan(20);
});
