import { describe, expect, test } from "vitest";
import { MEMORY_ALARMS } from "../../src/station/contract/records.js";
import { plane, Rig, TWO_DRONES } from "./rig.js";

const SHIP = 211000001;
const DIRTY = { so2Ppb: 125, co2Ppm: 50 };
const PARTICULARS = { name: "EXAMPLE", callSign: "DABC", shipType: 80, lengthM: 180, beamM: 30 };
const OPEN = { inspection: { shipTypes: "any", priority: "equal" } };

function flying(overrides = {}, particulars = undefined) {
  const rig = new Rig({ ...OPEN, ...overrides });
  rig.addShip(SHIP, 0, 2000, { particulars });
  rig.launch();
  return rig;
}

const kinds = (rig) => rig.view().alarms.map(({ kind }) => kind);

describe("an alarm", () => {
  test("for a suspect comes once, stays through a restart, and goes for good when it is acknowledged", () => {
    const rig = flying({}, { ...PARTICULARS, destination: "KIEL", eta: "05-02T06:00" });
    const result = rig.result("d1", SHIP, DIRTY);
    rig.say("d1", "result", result);
    rig.restart();
    rig.run(2);
    const message = "EXAMPLE (211000001), bound for KIEL, shows 0.58 % sulphur against a limit of 0.10 %.";
    expect(rig.view().alarms).toMatchObject([{ kind: "suspect", message }]);
    expect(rig.alarms).toEqual([rig.published("alert")[0]]);
    expect(rig.alarms[0]).toMatchObject({ flag: "DE", callSign: "DABC", eta: "2026-05-02T06:00:00.000Z" });

    const command = { name: "acknowledge", alarms: [rig.view().alarms[0].id] };
    expect(rig.command({ name: "acknowledge", alarms: ["another"] }).accepted).toBe(false);
    expect(rig.command(command).accepted).toBe(true);
    expect(rig.records("alarm").at(-1)).toMatchObject({ acknowledgedBy: "test" });
    rig.restart();
    expect(kinds(rig)).toEqual([]);
    expect(rig.command(command).accepted).toBe(false);
  });

  test("is not raised by a clean or a doubted reading, or by a drone that is switched off on the ground", () => {
    const rig = flying({ drones: TWO_DRONES });
    const [flier, other] = rig.lastOrder("d1") ? ["d1", "d2"] : ["d2", "d1"];
    rig.result(flier, SHIP);
    rig.result(flier, SHIP, { ...DIRTY, resultId: "x", orderId: "never given" });
    rig.drones[other].speaks = false;
    rig.run(90);
    expect(rig.alarms).toEqual([]);
  });

  test("for a lost drone gives its last place, and is not raised again by a restart or an empty battery", () => {
    const rig = flying();
    Object.assign(rig.drones.d1, { y: 500 });
    rig.run(1);
    Object.assign(rig.drones.d1, { speaks: false, answers: false });
    rig.run(29);
    expect(kinds(rig)).toEqual([]);
    rig.run(3);
    expect(rig.alarms).toMatchObject([{ kind: "lost-drone", drone: "d1" }]);
    expect(rig.alarms[0].lat).toBeCloseTo(plane.toLatLon({ x: 0, y: 500 }).lat, 4);
    rig.restart();
    rig.planEveryS = 600;
    rig.run(3000);
    expect(rig.alarms).toHaveLength(1);
    expect(rig.view().alarms).toMatchObject([{ endedAt: null }]);
    Object.assign(rig.drones.d1, { speaks: true, status: "ready", y: 0 });
    rig.run(70);
    expect(rig.view().alarms[0].endedAt).not.toBeNull();
  });

  test("for a gale comes once for all its gusts, and again for the next gale", () => {
    const rig = new Rig({ safety: { windCalmS: 10 } });
    for (const speedMps of [20, 3, 21, 3, 22]) {
      rig.wind(speedMps);
      rig.run(20);
    }
    expect(rig.alarms).toMatchObject([{ kind: "gale", message: expect.stringContaining("20.0 m/s") }]);
    rig.command({ name: "acknowledge" });
    rig.run(100);
    expect(kinds(rig)).toEqual([]);
    rig.wind(3);
    rig.run(200);
    rig.wind(25);
    rig.run(1);
    expect(kinds(rig)).toEqual(["gale"]);
  });

  test("is raised by a low aircraft that is heading for a drone, and by no other", () => {
    const rig = flying();
    const hear = (id, x, metres, cogDeg) => {
      const motion = { sogKn: 120, cogDeg, climbMps: 0, ageS: 0, onGround: false };
      const report = {
        id,
        name: null,
        ...plane.toLatLon({ x, y: 0 }),
        ...motion,
        altitude: { metres, over: "pressure" },
      };
      rig.handle({ kind: "aircraft", report });
    };
    hear("high", 1000, 3000, 270);
    hear("leaving", 4000, 150, 90);
    hear("coming", 4000, 150, 270);
    rig.run(2);
    expect(rig.alarms).toMatchObject([{ kind: "aircraft", drone: "d1", message: expect.stringContaining("coming") }]);
  });

  test("for a failing disk is raised and acknowledged with no disk, and stored when it is back", () => {
    const rig = flying();
    rig.diskError = "disk I/O error";
    rig.command({ name: "pause" });
    rig.run(6);
    expect(rig.alarms).toMatchObject([{ kind: "disk", message: expect.stringContaining("disk I/O error") }]);
    expect(kinds(rig)).toEqual(["disk"]);
    expect(rig.command({ name: "acknowledge" })).toMatchObject({
      accepted: true,
      message: expect.stringContaining("not stored"),
    });
    expect([kinds(rig), rig.records("alarm")]).toEqual([[], []]);
    rig.diskError = null;
    rig.run(1);
    expect(rig.records("alarm").at(-1)).toMatchObject({ kind: "disk", acknowledgedBy: "test" });
  });

  test("is not raised by a lock that is held for a moment", () => {
    const rig = flying();
    rig.diskError = "database is locked";
    rig.command({ name: "pause" });
    rig.run(2);
    rig.diskError = null;
    rig.run(10);
    expect(rig.alarms).toEqual([]);
  });

  test("makes way for newer ones at a station that nobody attends, but a suspect's goes last", () => {
    const rig = flying();
    rig.result("d1", SHIP, DIRTY);
    for (let count = 0; count < MEMORY_ALARMS + 5; count++) {
      rig.handle({ kind: "disk", trouble: "It is full.", isFatal: true });
      rig.nowMs += 61_000;
      rig.handle({ kind: "disk", trouble: null, isFatal: true });
    }
    expect(kinds(rig)).toHaveLength(MEMORY_ALARMS);
    expect(kinds(rig)[0]).toBe("suspect");
  });
});

describe("a restart", () => {
  test("keeps the events, and a ship's name, and its destination while that is fresh", () => {
    const rig = flying({}, { ...PARTICULARS, destination: "KIEL", eta: null });
    rig.addShip(SHIP + 1, 0, 90_000, { sogKn: 0, particulars: { name: "FAR AWAY" } });
    rig.run(1);
    const { notices } = rig.view();
    rig.restart();
    expect(rig.view().notices).toEqual(notices);
    rig.run(1);
    expect(rig.ship(SHIP)).toMatchObject({ ...PARTICULARS, destination: "KIEL" });
    expect(rig.ship(SHIP + 1).name).toBe("FAR AWAY");
    rig.nowMs += 7 * 3_600_000;
    rig.restart();
    rig.run(1);
    expect(rig.ship(SHIP)).toMatchObject({ ...PARTICULARS, destination: null });
  });

  test("is prepared for with no write for a ship that only repeats itself", () => {
    const rig = flying({}, PARTICULARS);
    for (const name of ["EXAMPLE", "EXAMPLE", "RENAMED"]) {
      rig.run(10);
      rig.addShip(SHIP, 0, 2000, { particulars: { ...PARTICULARS, name } });
    }
    rig.run(10);
    expect(rig.records("ship").map(({ particulars }) => particulars.name)).toEqual(["EXAMPLE", "RENAMED"]);
  });
});

describe("a launch that waits for a person", () => {
  function waiting() {
    const rig = new Rig({ ...OPEN, drones: TWO_DRONES, planning: { launch: "approve" } });
    rig.addShip(SHIP, 0, 2000, { sogKn: 4 });
    rig.run(3);
    return { rig, launch: rig.view().launches[0] };
  }

  test("shows the route that approving it then orders", () => {
    const { rig, launch } = waiting();
    expect(rig.published("order")).toEqual([]);
    rig.command({ name: "approve", drone: launch.drone });
    const { visits, home } = rig.lastOrder(launch.drone);
    expect(launch.visits).toEqual(visits);
    expect(launch.home).toEqual(home);
    expect(rig.view().launches).toEqual([]);
  });

  test.each(["approve", "reject"])("takes no %s that was meant for other ships", (name) => {
    const rig = new Rig({ ...OPEN, planning: { launch: "approve" } });
    rig.planEveryS = 1;
    rig.addShip(SHIP, 0, 2000, { sogKn: 4 });
    rig.run(3);
    const seen = rig.view().drones[0].awaitingApproval;
    rig.addShip(SHIP + 1, 500, 2000, { sogKn: 4 });
    rig.run(5);
    const waiting = rig.view().drones[0].awaitingApproval;
    expect([seen, waiting.toSorted()]).toEqual([[SHIP], [SHIP, SHIP + 1]]);
    for (const ships of [seen, [], [...waiting, SHIP + 2]]) {
      const refusal = { accepted: false, message: expect.stringContaining("for other ships") };
      expect(rig.command({ name, drone: "d1", ships })).toEqual(refusal);
    }
    expect([rig.published("order"), rig.view().drones[0].awaitingApproval]).toEqual([[], waiting]);
    expect(rig.command({ name, drone: "d1", ships: waiting.toReversed() }).accepted).toBe(true);
    expect(rig.published("order")).toHaveLength(name === "approve" ? 1 : 0);
  });

  test("doesn't come back once rejected, with any drone or after a restart, until its time is up", () => {
    const { rig, launch } = waiting();
    expect(rig.command({ name: "reject", drone: launch.drone }).accepted).toBe(true);
    expect(rig.command({ name: "approve", drone: launch.drone }).accepted).toBe(false);
    rig.restart();
    rig.planEveryS = 10;
    rig.eachSecond.push(() => expect(rig.view().launches).toEqual([]));
    rig.run(890);
    expect(rig.ship(SHIP).reason).toBe("Its launch was rejected by test: set aside until 10:15 UTC");
    rig.eachSecond.length = 0;
    rig.run(30);
    expect(rig.view().launches).toHaveLength(1);
    expect(rig.published("order")).toEqual([]);
  });

  test("comes back when its ship is asked for", () => {
    const { rig, launch } = waiting();
    rig.command({ name: "reject", drone: launch.drone });
    rig.command({ name: "inspect", mmsi: SHIP });
    rig.run(2);
    expect(rig.view().launches).toMatchObject([{ visits: [{ mmsi: SHIP }] }]);
    expect(rig.view().launches[0].drone).not.toBe(launch.drone);
  });

  test("is the only kind that can be rejected", () => {
    expect(flying().command({ name: "reject", drone: "d1" }).accepted).toBe(false);
  });
});
