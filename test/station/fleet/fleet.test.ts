import { describe, expect, test } from "vitest";
import { clockFault, Fleet } from "../../../src/station/fleet/fleet.js";
import { at, ms, orderOf, partsWith } from "../parts.js";
import { TWO_DRONES } from "../rig.js";

describe("a state is believed", () => {
  test.each([
    [10, true],
    [10.001, false],
    [-10, true],
    [-10.001, false],
  ])("from a clock that is %d s ahead: %s", (aheadS, isBelieved) => {
    const { see, d1 } = partsWith();
    expect(see(d1, 50, "ready", { time: at(50 + aheadS) })).toBe(isBelieved);
    expect(d1.sighting?.trueAtMs).toBe(isBelieved ? ms(Math.min(50, 50 + aheadS)) : undefined);
  });

  test.each([
    ["flying", "ready", false],
    ["flying", "servicing", true],
    ["flying", "flying", true],
    ["sampling", "flying", false],
    ["sampling", "returning", true],
    ["ready", "ready", true],
    ["ready", "flying", true],
  ])("when %s is followed by %s with the same time: %s", (first, second, isBelieved) => {
    const { see, d1 } = partsWith();
    see(d1, 0, first);
    expect(see(d1, 0, second)).toBe(isBelieved);
  });

  test("though it is older than the last, only if that was heard before an outage", () => {
    const { see, fleet, d1 } = partsWith();
    see(d1, 0, "flying");
    expect(see(d1, 1, "flying", { time: at(-1) })).toBe(false);
    fleet.startListening(ms(1));
    expect([fleet.isInTouch(ms(1), d1), see(d1, 2, "flying", { time: at(-1) })]).toEqual([false, true]);
  });

  test.each([
    [12, 14.999, "ready", false],
    [12, 15, "ready", true],
    [12, 6, "flying", true],
    [-12, 6, "ready", true],
  ])("after one at 5 s from %d s ahead, at %d s and %s: %s", (aheadS, timeS, status, isBelieved) => {
    const { see, d1 } = partsWith();
    see(d1, 0, "flying");
    see(d1, 5, "flying", { time: at(5 + aheadS) });
    expect(see(d1, timeS, status)).toBe(isBelieved);
  });

  test("from the ground at once, after one from ahead, unless the drone has a sortie", () => {
    const { see, open, d1, d2 } = partsWith({ drones: TWO_DRONES });
    open(d2, [1]);
    for (const drone of [d1, d2]) {
      see(drone, 0, "ready");
      see(drone, 1, "ready", { time: at(60) });
    }
    expect([see(d1, 2, "ready"), see(d2, 2, "ready")]).toEqual([true, false]);
  });

  test.each([
    [2, 599, true],
    [2, 601, false],
    [2.499, 3000, false],
    [2.5, 3000, true],
  ])("of a landing %d s after the last state and %d m from it: %s", (timeS, y, isBelieved) => {
    const { see, fleet, d1 } = partsWith();
    see(d1, 0, "flying", { y });
    expect(see(d1, timeS, "ready")).toBe(isBelieved);
    const heldAt = (laterS) => fleet.heldLanding(ms(timeS + laterS), d1)?.status;
    expect([heldAt(10), heldAt(10.001)]).toEqual([isBelieved ? undefined : "ready", undefined]);
  });

  test.each([
    [1, 9.999, false],
    [1, 10, true],
    [0, 2, true],
  ])("of a landing after a reconnection at %d s, at %d s: %s", (connectedS, timeS, isBelieved) => {
    const { see, fleet, d1 } = partsWith();
    see(d1, 0, "flying");
    fleet.hearPresence(ms(connectedS), d1, true);
    expect(see(d1, timeS, "ready")).toBe(isBelieved);
  });

  test.each([
    [0, 9.999, false],
    [0, 10, true],
    [2000, 79, false],
    [2000, 81, true],
  ])("of a landing among twins, by a drone that was %d m out, %d s later: %s", (y, timeS, isBelieved) => {
    const { see, fleet, d1 } = partsWith();
    for (const connectedS of [-5, -4, -3, -2, -1]) fleet.hearPresence(ms(connectedS), d1, true);
    see(d1, 0, "flying", { y });
    expect(see(d1, timeS, "ready")).toBe(isBelieved);
  });
});

test("a wrong clock is named once, with its size and its side", () => {
  const { see, rig, d1 } = partsWith();
  for (const timeS of [0, 1]) see(d1, timeS, "ready", { time: at(timeS + 42) });
  expect(rig.notices).toMatchObject([{ drone: "d1", text: expect.stringContaining("42 s ahead") }]);
  expect(clockFault(-42_000)).toMatch(/42 s behind/);
});

test("a drone is silent after 30 s, counted from when the station could last listen", () => {
  const { see, fleet, d1 } = partsWith();
  const looks = (timeS) => [
    fleet.isInTouch(ms(timeS), d1),
    fleet.isSilent(ms(timeS), d1),
    !fleet.lastWord(ms(timeS), d1),
  ];
  expect(looks(30)).toEqual([false, false, true]);
  see(d1, 5, "flying");
  expect([looks(35), looks(35.001)]).toEqual([
    [true, false, false],
    [false, true, true],
  ]);
  fleet.startListening(ms(20));
  expect(looks(50)).toEqual([false, false, true]);
});

test.each([
  [2.499, false],
  [2.5, true],
])("an untimely state from the air, %d s after a timely one from the ground, counts: %s", (timeS, counts) => {
  const { see, fleet, d1 } = partsWith();
  see(d1, 0, "ready");
  see(d1, timeS, "flying", { time: at(-60) });
  expect([fleet.mayBeAirborne(ms(3), d1), fleet.mayBeAirborne(ms(60), d1)]).toEqual([counts, false]);
});

test("a drone that was last believed in the air may be there still, however long ago", () => {
  const { see, fleet, d1 } = partsWith();
  see(d1, 0, "flying");
  expect(fleet.mayBeAirborne(ms(600), d1)).toBe(true);
});

test("a drone on an unknown order holds every ship against the others, but for those that they have", () => {
  const { open, fleet, d1, d2 } = partsWith({ drones: TWO_DRONES });
  open(d1, [1], { uncertain: true });
  open(d2, [2]);
  const held = (drone) => [1, 2, 3].map((mmsi) => fleet.isHeldByOther(drone, mmsi));
  expect([held(d1), held(d2), [...fleet.heldShips()]]).toEqual([
    [false, true, false],
    [true, false, true],
    [1, 2],
  ]);
});

describe("the flight time that a drone has left", () => {
  test("is the lesser of its own report and the clock's, less the reserve", () => {
    const { see, open, d1 } = partsWith();
    expect(d1.leftS(ms(0))).toBe(2100);
    see(d1, 0, "servicing", { enduranceS: 10 });
    expect(d1.leftS(ms(0))).toBe(2100);
    see(d1, 1, "ready", { enduranceS: 2000 });
    expect(d1.leftS(ms(11))).toBe(1700);
    open(d1, [1], { launchedS: 20 });
    see(d1, 30, "flying", { enduranceS: 2000 });
    expect(d1.leftS(ms(40))).toBe(1690);
    see(d1, 50, "flying", { enduranceS: 9000 });
    expect([d1.leftS(ms(60)), d1.leftS(ms(10))]).toEqual([2060, 2100]);
  });

  test("ends at the curfew, from its launch if it is on the ground", () => {
    const { see, open, d1 } = partsWith();
    d1.setCurfew(ms(1000));
    see(d1, 0, "servicing");
    expect(d1.leftS(ms(10))).toBe(700);
    open(d1, [1], { launchS: 400 });
    expect([d1.leftS(ms(10)), d1.leftS(ms(500)), d1.leftS(ms(1200))]).toEqual([600, 500, 0]);
    see(d1, 20, "flying");
    expect(d1.leftS(ms(20))).toBe(980);
  });
});

test.each([
  [["flying", "ready", "ready"], 301],
  [["flying", "fault", "ready"], 302],
  [["ready", "servicing", "servicing"], 301],
  [["lifting", "ready", "ready"], -Infinity],
  [["flying", "lifting", "ready"], 302],
  [["ready", "fault", "ready"], -Infinity],
])("after %j, a second apart, the turnaround ends at %d s", (statuses, readyS) => {
  const { see, d1 } = partsWith();
  for (const [timeS, status] of statuses.entries())
    see(d1, timeS, status === "lifting" ? "flying" : status, { onGround: status === "lifting" });
  expect([d1.readyMs(), d1.stayedDown]).toEqual([ms(readyS), statuses[0] === "lifting"]);
});

test("a drone has one sortie at a time, and gives up an old home when that ends", () => {
  const { open, d1 } = partsWith();
  const sortie = open(d1, [1]);
  expect(() => d1.open(sortie)).toThrow(/one sortie at a time/);
  d1.close();
  d1.borrowLayer(90);
  d1.resume(sortie, { home: { lat: 1, lon: 2 }, base: { x: 5, y: 0 }, cruiseHeightM: 110 }, true);
  expect([d1.home.lat, d1.base.x, d1.cruiseHeightM]).toEqual([1, 5, 110]);
  d1.close();
  expect([d1.base.x, d1.cruiseHeightM]).toEqual([0, 90]);
});

describe("a drone is held", () => {
  test.each([
    ["ready", 15, null],
    ["ready", 15.001, "Not heard lately"],
    ["ready", 31, "Not heard lately"],
    ["fault", 1, "It reports a fault"],
  ])("when it said %s, %d s ago: %s", (status, timeS, hold) => {
    const { see, rules, d1 } = partsWith();
    expect(rules.droneHold(ms(0), d1)).toBe("Not heard yet");
    see(d1, 0, status);
    expect(rules.droneHold(ms(timeS), d1)).toBe(hold);
  });

  test("after its last will, unless it is on a sortie or has spoken since", () => {
    const { see, open, fleet, rules, d1 } = partsWith();
    const holdAfterWill = () => {
      fleet.hearPresence(ms(1), d1, false);
      return rules.droneHold(ms(1), d1);
    };
    see(d1, 0, "ready");
    expect(holdAfterWill()).toBe("Not heard lately");
    see(d1, 1, "ready");
    expect(rules.droneHold(ms(1), d1)).toBeNull();
    open(d1, [1]);
    expect(holdAfterWill()).toBeNull();
  });

  test("for 30 s after it is benched", () => {
    const { see, rules, d1 } = partsWith();
    d1.bench(ms(0), "Why");
    see(d1, 29, "ready");
    expect([29.999, 30].map((timeS) => rules.droneHold(ms(timeS), d1))).toEqual(["Why", null]);
  });

  test("once its servicing is a minute overdue", () => {
    const { see, rules, d1 } = partsWith();
    for (const timeS of [0, 359]) see(d1, timeS, "servicing");
    expect([360, 360.001].map((timeS) => rules.droneHold(ms(timeS), d1))).toEqual([null, "Its turnaround is overdue"]);
  });

  test.each([
    [499, null],
    [750, "It is on the ground 0.75 km from its base"],
    [1500, "It is on the ground 1.5 km from its base"],
  ])("%d m from its base: %s", (y, hold) => {
    const { see, rules, d1 } = partsWith();
    see(d1, 0, "ready", { y });
    expect([rules.droneHold(ms(0), d1), rules.droneProblem(ms(0), d1)]).toEqual([hold, hold]);
  });

  test.each([
    [500, null],
    [501, "Its base in the config is 0.50 km from the one that it left"],
  ])("when its base has moved by %d m: %s", (x, reason) => {
    const { open, rules, d1 } = partsWith();
    const sortie = open(d1, [1]);
    d1.close();
    d1.resume(sortie, { ...d1.configured, base: { x, y: 0 } }, true);
    expect(rules.recallReason(ms(0), d1)).toBe(reason);
  });
});

test.each([
  [{ launchedAt: at(-900), closedAt: at(-100) }, 200],
  [{ launchedAt: at(-900), closedAt: at(5000) }, 300],
  [{ launchedAt: null, closedAt: at(-100) }, -Infinity],
  [{ launchedAt: at(-900), closedAt: null }, -Infinity],
  [{ launchedAt: at(-900), closedAt: at(-100), drone: "gone" }, -Infinity],
])("after a restart with the sortie %j, the turnaround ends at %d s", (record, readyS) => {
  const { site, journal, refusals, clock } = partsWith();
  const memory = { openSorties: [], sorties: [{ drone: "d1", ...record }] };
  expect(new Fleet(site, journal, refusals, clock, ms(0), memory).get("d1").readyMs()).toBe(ms(readyS));
});

test.each([
  [0, [-100, 20, 30]],
  [86_400, [5, 25, 35]],
])("after a restart at 5 s, a sortie that was stored by a clock %d s ahead has the times %j", (aheadS, timesS) => {
  const { site, journal, refusals, clock } = partsWith();
  const [launchedAt, issuedAt, launchAt, expiresAt] = [-100, 0, 20, 30].map((timeS) => at(timeS + aheadS));
  const stored = {
    sortie: { orderId: "o1", drone: "d1", openedAt: at(-110), launchedAt, closedAt: null, recalled: null },
    order: orderOf(1, [1], { issuedAt, launchAt, expiresAt }),
  };
  const { sortie } = new Fleet(site, journal, refusals, clock, ms(5), { sorties: [], openSorties: [stored] }).get("d1");
  expect([sortie.launchedMs, sortie.launchMs, sortie.revisions.shipsExpireMs]).toEqual(timesS.map(ms));
});

test("after a restart, a ship that two stored orders have stays with the later", () => {
  const { site, journal, refusals, clock } = partsWith({ drones: TWO_DRONES });
  const stored = (drone, ships, issuedS) => ({
    sortie: { orderId: drone, drone, openedAt: at(0), launchedAt: at(0), closedAt: null, recalled: null },
    order: orderOf(1, ships, { issuedAt: at(issuedS) }),
  });
  const memory = { sorties: [], openSorties: [stored("d1", [1, 2], 0), stored("d2", [2], 9)] };
  const { drones } = new Fleet(site, journal, refusals, clock, ms(10), memory);
  expect(drones.map(({ sortie }) => [sortie.wanted, [...sortie.revisions.heldShips()]])).toEqual([
    [[1], [1]],
    [[2], [2]],
  ]);
});
