import { expect, test } from "vitest";
import { Rig, TWO_DRONES } from "./rig.js";

const SHIP = 211000001;

function rigWithShip(overrides) {
  const rig = new Rig(overrides);
  rig.addShip(SHIP, 0, 4000);
  return rig;
}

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
])("%j stops the launch, across a restart, until %j", (command, opposite) => {
  const rig = rigWithShip();
  rig.command(command);
  rig.restart();
  rig.run(5);
  expect(rig.lastOrder()).toBeUndefined();
  rig.command(opposite);
  rig.run(1);
  expect(rig.orderedShips()).toEqual([SHIP]);
  expect(rig.records("command")).toEqual([command, opposite]);
  expect(rig.stored.find(({ kind }) => kind === "command")).toMatchObject({
    origin: "test",
    time: "2026-05-01T10:00:00.000Z",
  });
});

test("pause cancels a launch that is ordered, and leaves a drone in the air alone", () => {
  const ordered = rigWithShip();
  ordered.run(1);
  ordered.command({ name: "pause" });
  expect(ordered.orderedShips()).toEqual([]);

  const flying = rigWithShip();
  flying.launch();
  flying.command({ name: "pause" });
  flying.run(3);
  expect(flying.orderedShips()).toEqual([SHIP]);
});

test("recalling all sends every drone home at once, and launches no other", () => {
  const rig = rigWithShip({ drones: TWO_DRONES });
  const { drone, other } = rig.launch();
  expect(rig.command({ name: "recall" }).message).toBe(`Recalling ${drone}. Launches are paused.`);
  expect(rig.orderedShips(drone)).toEqual([]);
  rig.run(10);
  expect(rig.orderedShips(drone)).toEqual([]);
  expect(rig.lastOrder(other)).toBeUndefined();
});

test("a recall during an outage says so, and goes out afterwards", () => {
  const rig = rigWithShip();
  rig.launch();
  rig.handle({ kind: "link", up: false });
  expect(rig.command({ name: "recall", drone: "d1" })).toEqual({
    accepted: false,
    failed: true,
    message: expect.stringMatching(/d1 may not have been told, since the broker is not connected/),
  });
  rig.handle({ kind: "link", up: true });
  rig.run(1);
  expect(rig.orderedShips()).toEqual([]);
});

test("a ship that the operator asks for goes first, whatever its type, and once", () => {
  const rig = rigWithShip();
  rig.addShip(211000002, 0, -7000, { aisClass: "B" });
  rig.launch();
  rig.command({ name: "inspect", mmsi: 211000002 });
  rig.run(2);
  expect(rig.orderedShips()[0]).toBe(211000002);
  rig.result("d1", 211000002);
  rig.run(2);
  expect(rig.orderedShips()).toEqual([SHIP]);
});

test("with approval on, a launch waits for a person", () => {
  const rig = rigWithShip({ planning: { launch: "approve" } });
  expect(rig.command({ name: "approve", drone: "d1" }).accepted).toBe(false);
  rig.run(20);
  expect(rig.lastOrder()).toBeUndefined();
  expect(rig.view().drones[0].awaitingApproval).toEqual([SHIP]);
  expect(rig.command({ name: "approve", drone: "d1" }).accepted).toBe(true);
  expect(rig.orderedShips()).toEqual([SHIP]);
});

test("a command for an unknown drone is refused and not stored", () => {
  const rig = new Rig();
  expect(rig.command({ name: "recall", drone: "d9" })).toEqual({
    accepted: false,
    message: 'There is no drone "d9". The drones are d1.',
  });
  expect(rig.stored).toEqual([]);
});
