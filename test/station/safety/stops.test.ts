import { describe, expect, onTestFinished, test, vi } from "vitest";
import { DAY_MS } from "../../../src/foundation/common/time.js";
import * as lastCheck from "../../../src/station/orders/order-check.js";
import { box, Rig, TWO_DRONES } from "../rig.js";
import { FULL, flying, ready, SHIP } from "./scenes.js";

const RECALL = { name: "recall", drone: "d1" };
const ZONE = { safety: { keepOut: box(3000, 1500, 4000, 2000) } };

describe("with the database failing", () => {
  test.each([RECALL, { name: "recall" }, { name: "ground", drone: "d1" }, { name: "ignore", mmsi: SHIP }])(
    "%j sends the drone home at once, and a restart doesn't undo it",
    (command) => {
      const rig = flying();
      rig.diskError = FULL;
      const outcome = rig.command(command);
      expect(outcome).toEqual({ accepted: true, message: expect.stringContaining("kept in a file beside it") });
      expect(rig.orderedShips()).toEqual([]);
      const { revision } = rig.lastOrder();

      rig.diskError = null;
      rig.restart();
      rig.run(20);
      const later = rig.published("order").filter((order) => order.revision >= revision);
      expect(later.flatMap(({ visits }) => visits)).toEqual([]);
      expect(rig.view().paused).toBe(command.name === "recall" && !command.drone);
      expect(rig.view().drones[0].grounded).toBe(command.name === "ground");
      expect(rig.ship(SHIP).command).toBe(command.name === "ignore" ? "ignore" : null);
      expect(rig.keptStops).toBeUndefined();
    },
  );

  test("a recall that a ship's report brings about is kept before it goes out", () => {
    const rig = flying();
    rig.diskError = FULL;
    rig.result("d1", SHIP + 1);
    rig.nowMs += 15_000;
    rig.reportShip(SHIP);
    expect(rig.orderedShips()).toEqual([]);
    expect(rig.keptStops.recalled).toEqual({ [rig.lastOrder().orderId]: "The database can't be written" });
  });

  test("stops that were stored before are kept with those that weren't", () => {
    const rig = ready({ drones: TWO_DRONES });
    for (const command of [{ name: "ground", drone: "d2" }, { name: "ignore", mmsi: 5 }, { name: "pause" }])
      rig.command(command);
    for (const mmsi of [SHIP, 6]) rig.command({ name: "inspect", mmsi });
    rig.keptStops = { controls: { paused: false, grounded: ["d1"], ignored: [SHIP], requested: [] }, recalled: {} };
    rig.restart();
    rig.run(1);
    const controls = { paused: true, grounded: ["d2", "d1"], ignored: [5, SHIP], requested: [6] };
    expect(rig.records("controls").at(-1)).toEqual(controls);
  });

  test("a stop that can be kept nowhere is sent, and reported as a failure until it can be", () => {
    const rig = flying();
    Object.assign(rig, { diskError: FULL, stopFileError: "read-only file system" });
    expect(rig.command(RECALL)).toMatchObject({
      failed: true,
      message: expect.stringMatching(/again after any restart/),
    });
    expect(rig.orderedShips()).toEqual([]);
    rig.stopFileError = null;
    rig.run(1);
    expect(rig.keptStops.recalled).toEqual({ [rig.lastOrder().orderId]: "Recalled by the operator" });
  });

  test("and even then, the drone's own revision shows a restarted station that it was recalled", () => {
    const rig = flying();
    Object.assign(rig, { diskError: FULL, stopFileError: "read-only file system" });
    rig.command(RECALL);
    const { orderId, revision } = rig.lastOrder();
    Object.assign(rig.drones.d1, { status: "returning", orderId, revision: revision + 3 });
    rig.diskError = null;
    rig.restart();
    rig.run(5);
    expect(rig.lastOrder()).toMatchObject({ orderId, revision: revision + 4, visits: [] });
  });

  test("stops that can't be read back stop everything", () => {
    const rig = flying();
    rig.keptStops = "unreadable";
    rig.restart();
    rig.run(1);
    expect([rig.view().paused, rig.orderedShips(), rig.keptStops]).toEqual([true, [], undefined]);
  });

  test("a restart with no stop given holds nothing back", () => {
    const rig = flying();
    rig.diskError = FULL;
    rig.result("d1", SHIP);
    rig.run(2);
    expect(rig.keptStops).toBeUndefined();
  });

  test("a gale sends the drone home", () => {
    const rig = flying();
    rig.diskError = FULL;
    rig.wind(20);
    expect(rig.orderedShips()).toEqual([]);
  });

  test("a short failure recalls nobody, and one of 15 s recalls all", () => {
    const rig = flying();
    const fail = (seconds) => {
      rig.diskError = FULL;
      rig.command({ name: "pause" });
      rig.run(seconds);
    };
    fail(13);
    rig.diskError = null;
    rig.run(3);
    fail(14);
    expect(rig.orderedShips()).toEqual([SHIP]);
    rig.run(1);
    expect(rig.orderedShips()).toEqual([]);
  });

  test.each([
    [{ name: "pause" }, { name: "resume" }],
    [
      { name: "ground", drone: "d1" },
      { name: "unground", drone: "d1" },
    ],
    [
      { name: "ignore", mmsi: SHIP },
      { name: "clear", mmsi: SHIP },
    ],
    [
      { name: "ignore", mmsi: SHIP },
      { name: "inspect", mmsi: SHIP },
    ],
  ])("after %j, %j fails and changes nothing", (stop, permit) => {
    const rig = ready();
    rig.command(stop);
    rig.diskError = FULL;
    for (const _ of ["as the first to find out", "once it is known"])
      expect(rig.command(permit)).toEqual({ accepted: false, failed: true, message: expect.stringContaining(FULL) });
    rig.diskError = null;
    rig.run(5);
    rig.restart();
    rig.run(5);
    expect(rig.lastOrder()).toBeUndefined();
    expect(rig.records("command")).toEqual([stop]);
    expect(rig.command(permit).accepted).toBe(true);
    rig.run(2);
    expect(rig.orderedShips()).toEqual([SHIP]);
  });

  test("an approval that can't be stored launches nothing, then or later", () => {
    const rig = ready({ planning: { launch: "approve" } });
    rig.run(3);
    rig.diskError = FULL;
    expect(rig.command({ name: "approve", drone: "d1" }).failed).toBe(true);
    rig.diskError = null;
    rig.run(10);
    expect(rig.published("order").flatMap(({ visits }) => visits)).toEqual([]);
  });
});

describe("with the drone's clock wrong", () => {
  const stops = { "a recall": (rig) => rig.command(RECALL), "a gale": (rig) => rig.wind(20) };

  test.each(Object.keys(stops).flatMap((name) => [15_000, -15_000, 3650 * DAY_MS].map((ms) => [name, ms])))(
    "%s gets through at %i ms, round a zone from where the drone says that it is",
    (name, clockMs) => {
      const rig = flying(ZONE);
      Object.assign(rig.drones.d1, { clockMs, x: 4500, y: 2300 });
      rig.run(5);
      stops[name](rig);
      const { visits, expiresAt, home } = rig.lastOrder();
      expect([visits, home.via.length > 0]).toEqual([[], true]);
      expect(Date.parse(expiresAt)).toBeGreaterThan(rig.nowMs + clockMs + 365 * DAY_MS);
    },
  );

  test.each(Object.keys(stops))("%s reaches one that was never believed", (name) => {
    const rig = new Rig();
    Object.assign(rig.drones.d1, { clockMs: 60_000, status: "flying", y: 2000 });
    rig.run(2);
    stops[name](rig);
    expect(rig.orderedShips()).toEqual([]);
  });

  test("one late state from the air doesn't make a drone on the ground recallable", () => {
    const rig = new Rig();
    rig.run(1);
    Object.assign(rig.drones.d1, { clockMs: -60_000, status: "flying" });
    rig.run(1);
    expect(rig.command(RECALL).message).toBe("d1 is not out.");
  });

  test("an order with ships still expires", () => {
    const { issuedAt, expiresAt } = flying().lastOrder();
    expect(Date.parse(expiresAt) - Date.parse(issuedAt)).toBe(30_000);
  });
});

describe("a recall", () => {
  test("of a silent drone that may be behind a zone is sent, and not called a success", () => {
    const rig = flying({ safety: { keepOut: box(-1000, 1500, 3000, 2000) } });
    Object.assign(rig.drones.d1, { speaks: false, answers: false });
    rig.run(40);
    expect(rig.command(RECALL)).toMatchObject({
      failed: true,
      message: expect.stringMatching(/nothing is heard back/),
    });
    expect(rig.orderedShips()).toEqual([]);
  });

  test("that the drone has confirmed is a success, whatever has failed since", () => {
    const rig = flying();
    expect(rig.command(RECALL)).toEqual({ accepted: true, message: "Recalling d1." });
    rig.handle({ kind: "link", up: false });
    expect(rig.command(RECALL).accepted).toBe(true);
  });

  test("with the broker down fails only for the drones that it concerns", () => {
    const rig = ready({ drones: TWO_DRONES });
    const { drone, other } = rig.launch();
    rig.handle({ kind: "link", up: false });
    expect(rig.command({ name: "pause" }).accepted).toBe(true);
    expect(rig.command({ name: "ignore", mmsi: 5 }).accepted).toBe(true);
    expect(rig.command({ name: "ignore", mmsi: SHIP }).failed).toBe(true);
    expect(rig.command({ name: "recall", drone }).failed).toBe(true);
    expect(rig.command({ name: "ground", drone: other }).accepted).toBe(true);
    expect(rig.command({ name: "recall" }).failed).toBe(true);
  });

  test("of a stray drone with the broker down is sent after a restart", () => {
    const rig = new Rig();
    Object.assign(rig.drones.d1, { status: "flying", y: 2000 });
    rig.run(1);
    rig.handle({ kind: "link", up: false });
    rig.command(RECALL);
    rig.run(40);
    expect([rig.records("order").length, rig.lastOrder()]).toEqual([1, undefined]);
    rig.restart();
    rig.run(1);
    expect(rig.orderedShips()).toEqual([]);
  });

  test("needs no solver", () => {
    const rig = flying();
    rig.solverWorks = false;
    rig.run(5);
    rig.command(RECALL);
    expect(rig.orderedShips()).toEqual([]);
  });
});

describe("the heartbeat", () => {
  const online = (rig) => rig.published("connection").at(-1).online;

  test("comes every 3 s, and at once on a new connection", () => {
    const rig = new Rig();
    rig.run(10);
    expect(rig.published("connection")).toEqual(Array(4).fill({ online: true, heartbeatS: 3 }));
    for (const up of [false, true]) rig.handle({ kind: "link", up });
    expect(rig.sent.filter(({ name, retain }) => name === "connection" && retain)).toHaveLength(5);
  });

  test("waits for the disk only when it says online", () => {
    const rig = flying();
    rig.diskError = FULL;
    rig.command({ name: "pause" });
    const beats = rig.sent.filter(({ name }) => name === "connection");
    expect(beats.map(({ urgent }) => urgent)).toEqual(beats.map(({ payload }) => !payload.online));
  });

  test("says offline, with the cause, while the database fails", () => {
    const rig = flying();
    rig.diskError = FULL;
    rig.command({ name: "pause" });
    expect(rig.published("connection").at(-1)).toMatchObject({ online: false, reason: expect.stringContaining(FULL) });
    rig.diskError = null;
    rig.run(1);
    expect(online(rig)).toBe(true);
  });

  test("says offline from the solver's third failure in a row", () => {
    const rig = flying();
    rig.solverWorks = false;
    rig.run(2);
    expect([online(rig), rig.view().problems]).toEqual([true, ["The solver gave no plan the last time."]]);
    rig.run(1);
    expect(online(rig)).toBe(false);
    rig.solverWorks = true;
    rig.run(1);
    expect([online(rig), rig.view().problems]).toEqual([true, []]);
  });
});

test("a route that fails the last check is not ordered, and a way home that fails it still is", () => {
  const spy = vi.spyOn(lastCheck, "checkOrder");
  onTestFinished(() => spy.mockRestore());
  const rig = flying();
  spy.mockImplementation(({ visits }) => ({ mmsi: visits[0]?.mmsi ?? null, text: "it is wrong" }));
  const count = rig.published("order").length;
  rig.ships.get(SHIP).cogDeg = 180;
  rig.run(10);
  expect([rig.published("order").length, rig.view().counts.unsafeOrders > 0]).toEqual([count, true]);
  rig.command(RECALL);
  expect([rig.orderedShips(), rig.view().unfit]).toEqual([[], null]);
});
