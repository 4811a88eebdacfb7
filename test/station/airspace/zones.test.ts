import { describe, expect, test } from "vitest";
import { isoTime } from "../../../src/foundation/common/time.js";
import { collection, ed269Zone, ed318Zone, lonLat, polygon, rectangle } from "../../foundation/geo/zone-files.js";
import { Rig, START_MS } from "../rig.js";

const SHIP = 211_000_001;
/** Across the straight way from the base to the ship. */
const WALL = polygon(rectangle(-1000, 1500, 3000, 2000));
const inMinutes = (minutes) => isoTime(START_MS + minutes * 60_000);
const between = (from, to) => [{ startDateTime: inMinutes(from), endDateTime: inMinutes(to) }];
const ed269 = (fields, shape = WALL) => ({ UASZoneList: [ed269Zone("Z1", shape, fields)] });
const ed318 = (fields) => collection(ed318Zone("Z1", WALL, fields));

function rigWith(safety) {
  const rig = new Rig({ safety, inspection: { shipTypes: "any" } });
  rig.addShip(SHIP, 0, 4000, { sogKn: 4 });
  rig.run(2);
  return rig;
}

describe("a published zone", () => {
  test.each([
    ["is prohibited", ed269()],
    ["needs authorisation", ed269({ restriction: "REQ_AUTHORISATION" })],
    ["is conditional", ed318({ type: "CONDITIONAL" })],
    ["has a restriction that is not known", ed269({ restriction: "ASK_FIRST" })],
    ["is in force now", ed318({ limitedApplicability: between(-5, 5) })],
    ["begins before a sortie could end", ed269({ applicability: between(20, 90) })],
    [
      "is in its daily hours",
      ed318({ limitedApplicability: [{ schedule: [{ day: ["FRI"], startTime: "09:00Z", endTime: "11:00Z" }] }] }),
    ],
    ["starts below the ceiling", ed318({ layer: { lower: 300, uom: "ft" } })],
    ["starts below a raised ceiling", ed318({ layer: { lower: 150 } }), { ceilingM: 200 }],
    ["is not the authorised one", ed269(), { authorisedZones: ["Z2"] }],
  ])("is obeyed if it %s", (_, keepOut, more = {}) => {
    const rig = rigWith({ keepOut, ...more });
    expect(rig.lastOrder().visits[0].via.length).toBeGreaterThan(0);
    expect([rig.published("airspace").at(-1).keepOut, rig.view().keepOut]).toMatchObject([
      [{ name: "Z1 range" }],
      [{}],
    ]);
  });

  test.each([
    ["has no restriction", ed318({ type: "NO_RESTRICTION" })],
    ["is authorised", ed269(), { authorisedZones: ["Z1"] }],
    ["is over", ed318({ limitedApplicability: between(-60, -1) })],
    ["begins after any sortie would end", ed269({ applicability: between(40, 90) })],
    [
      "holds on other days",
      ed318({ limitedApplicability: [{ schedule: [{ day: ["MON"], startTime: "09:00Z", endTime: "11:00Z" }] }] }),
    ],
    ["starts at the ceiling", ed269({ volume: { lowerLimit: 120 } })],
    ["starts above the ceiling, in feet", ed318({ layer: { lower: 500, upper: 3000, uom: "ft" } })],
    ["starts above a lowered ceiling", ed318({ layer: { lower: 100 } }), { ceilingM: 90 }],
  ])("is ignored if it %s", (_, keepOut, more = {}) => {
    const rig = rigWith({ keepOut, ...more });
    expect(rig.lastOrder().visits).toHaveLength(1);
    expect([rig.lastOrder().visits[0].via, rig.published("airspace").at(-1).keepOut]).toEqual([undefined, []]);
  });

  test("that closes during a sortie is published, and the order goes round it", () => {
    const rig = rigWith({ keepOut: ed269({ applicability: between(35.2, 90) }) });
    Object.assign(rig.drones.d1, { status: "flying", y: 300 });
    rig.run(8);
    expect(rig.lastOrder().visits[0].via).toBeUndefined();
    rig.run(3);
    expect(rig.lastOrder().visits[0].via.length).toBeGreaterThan(0);
    expect(rig.published("airspace").map(({ keepOut }) => keepOut.length)).toEqual([0, 1]);
  });

  test("opens at its end, also when the clock is set", () => {
    const rig = rigWith({ keepOut: ed269({ applicability: between(-60, 0.1) }) });
    rig.run(5);
    expect(rig.view().keepOut).toEqual([]);
    rig.nowMs -= 600_000;
    rig.handle({ kind: "clockStepped", byMs: -600_000 });
    rig.run(1);
    expect(rig.published("airspace").at(-1).keepOut).toHaveLength(1);
  });

  test("that closes over the base calls its drone home round the other zones, and holds it there", () => {
    const overBase = ed269Zone(
      "Z2",
      { type: "Circle", center: lonLat(0, 0), radius: 800 },
      { applicability: between(35.2, 90) },
    );
    const rig = rigWith({ keepOut: { features: [ed269Zone("Z1", WALL), overBase] } });
    Object.assign(rig.drones.d1, { status: "flying", y: 3000 });
    rig.run(12);
    expect(rig.orderedShips()).toEqual([]);
    expect(rig.lastOrder().home.via.length).toBeGreaterThan(0);
    expect(rig.view().drones[0].hold).toBe("Its base is in or beside the zone Z2 range");
    expect(rig.view().problems).toEqual(["No drone may fly from b1: it is in or beside the zone Z2 range."]);
  });
});

describe("operating hours", () => {
  // The rig starts at 10:00 UTC on a Friday in May, which is 12:00 in Berlin.
  test.each([
    [{ daylight: true }, null],
    [{ from: "22:00", to: "11:00" }, null],
    [{ from: "11:00", to: "18:00", timeZone: "Europe/Berlin" }, null],
    [{ from: "11:00", to: "18:00" }, "until 2026-05-01 11:00 UTC"],
    [{ from: "6:00", to: "11:00", timeZone: "Europe/Berlin" }, "until 2026-05-02 04:00 UTC"],
    [{ days: ["mon"], daylight: true }, "until 2026-05-04 03:2"],
  ])("of %j hold launches %s", (hours, until) => {
    const rig = rigWith({ hours });
    expect(rig.view().hold).toEqual(until && expect.stringContaining(`Outside the operating hours, ${until}`));
    expect(rig.published("order").length > 0).toBe(until === null);
  });

  test("launch only a sortie that is home before their end", () => {
    // The sortie takes a little over 7 minutes.
    expect(rigWith({ hours: { to: "10:08" } }).published("order")).toEqual([]);
    expect(rigWith({ hours: { to: "10:11" } }).lastOrder().home.eta < inMinutes(9)).toBe(true);
  });

  test("take the ships from a drone that falls behind, and recall it at their end", () => {
    const rig = rigWith({ hours: { to: "10:11" } });
    Object.assign(rig.drones.d1, { status: "flying", y: 200 });
    rig.run(180);
    expect([rig.orderedShips(), rig.records("sortie").at(-1).recalled]).toEqual([[], null]);
    rig.run(480);
    expect(rig.records("sortie").at(-1).recalled).toMatch(/Outside the operating hours/);
  });

  test("let drones launch as they begin", () => {
    const rig = rigWith({ hours: { from: "10:01" } });
    rig.run(57);
    expect(rig.published("order")).toEqual([]);
    rig.run(3);
    expect(rig.orderedShips()).toEqual([SHIP]);
  });
});
