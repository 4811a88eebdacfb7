import { expect, test } from "vitest";
import { isoTime } from "../../../src/foundation/common/time.js";
import { Rig } from "../rig.js";

const SHIP = 211000001;

function station(id, neighbours) {
  const rig = new Rig({ station: { id }, cooperation: { neighbours } });
  rig.addShip(SHIP, 0, 4000);
  return rig;
}

/** Hands over what is retained, as a broker does when a bridge comes up. */
function tell(from, to) {
  const station = from.settings.station.id;
  to.handle({ kind: "inspections", station, inspections: from.published("share/inspections").at(-1) });
  to.handle({ kind: "claims", station, claims: from.published("share/claims").at(-1) });
}

test.each([
  [0, "west", "east"],
  [1, "east", "west"],
])("when west claims %i s before east, %s gives way to %s", (headStartS, loserId, winnerId) => {
  const rigs = { west: station("west", ["east"]), east: station("east", ["west"]) };
  rigs.east.nowMs += headStartS * 1000;
  for (const rig of Object.values(rigs)) rig.run(1);
  tell(rigs.west, rigs.east);
  tell(rigs.east, rigs.west);
  expect(rigs[winnerId].orderedShips()).toEqual([SHIP]);
  expect(rigs[loserId].orderedShips()).toEqual([]);
  expect(rigs[loserId].ship(SHIP).reason).toBe(`Claimed by station ${winnerId}`);
});

test("the claim of a station that is cut off expires", () => {
  const [west, east] = [station("west", ["east"]), station("east", ["west"])];
  west.run(1);
  tell(west, east);
  east.run(85);
  expect(east.lastOrder()).toBeUndefined();
  east.run(10);
  expect(east.orderedShips()).toEqual([SHIP]);
});

test("news of an inspection follows the ship past the next station, and outlasts a restart", () => {
  const [a, b, c] = [station("a", ["b"]), station("b", ["a", "c"]), station("c", ["b"])];
  a.launch();
  a.result("d1", SHIP);
  tell(a, b);
  b.run(12);
  tell(b, c);
  c.run(1);
  c.restart();
  c.run(5);
  expect([b.lastOrder(), c.lastOrder()]).toEqual([undefined, undefined]);
  expect(c.ship(SHIP).reason).toBe("Inspected by station a: compliant");
});

test("a suspect is confirmed by the next station, and by no further one", () => {
  const [a, b, c] = [station("a", ["b"]), station("b", ["a", "c"]), station("c", ["b"])];
  a.launch();
  a.result("d1", SHIP, { so2Ppb: 100 });
  a.command({ name: "recall" });
  a.run(2);
  for (const rig of [b, c]) rig.nowMs = a.nowMs;
  tell(a, b);
  b.launch();
  expect(b.orderedShips()).toEqual([SHIP]);
  b.result("d1", SHIP, { so2Ppb: 100 });
  expect(b.published("alert")).toMatchObject([{ confirmed: true }]);
  tell(b, c);
  c.run(5);
  expect(c.lastOrder()).toBeUndefined();
});

test("a neighbour with a clock years ahead keeps no ship for long", () => {
  const rig = station("west", ["east"]);
  const time = isoTime(rig.nowMs + 1e11);
  const inspection = { station: "east", mmsi: SHIP, time, verdict: "compliant", simulated: false };
  rig.handle({ kind: "inspections", station: "east", inspections: { time, inspections: [inspection] } });
  rig.handle({
    kind: "claims",
    station: "east",
    claims: { time, claims: [{ mmsi: SHIP, since: time, expiresAt: time }] },
  });
  rig.run(605);
  expect(rig.orderedShips()).toEqual([SHIP]);
});
