import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { isoTime } from "../../../src/foundation/common/time.js";
import { distanceM } from "../../../src/foundation/geo/vector.js";
import { commandSchema } from "../../../src/station/contract/commands.js";
import { ZONE_LIMITS } from "../../../src/station/contract/zone-limits.js";
import { BASE, plane, Rig } from "../rig.js";
import { FlyingRig } from "./flying-rig.js";

const SHIP = 211_000_001;
const at = (x, y) => plane.toLatLon({ x, y });
/** Across the straight way from the base to the ship. */
const WALL = { outline: [at(-1000, 1500), at(2000, 1500), at(2000, 2000), at(-1000, 2000)] };
const circle = (x, y, radiusM) => ({ centre: at(x, y), radiusM });

const draw = (rig, zone) => rig.command(commandSchema.parse({ name: "add-zone", zone: { name: "Regatta", ...zone } }));
const told = (rig) =>
  rig
    .published("airspace")
    .at(-1)
    .keepOut.map(({ name }) => name);

function launched(overrides = {}) {
  const rig = new Rig({ inspection: { shipTypes: "any" }, ...overrides });
  rig.addShip(SHIP, 0, 4000, { sogKn: 4 });
  rig.launch();
  return rig;
}

describe("a drawn zone", () => {
  test("changes the order of a drone in the air before the command is answered, and so does removing it", () => {
    const rig = launched();
    expect(rig.lastOrder().visits[0].via).toBeUndefined();
    expect(draw(rig, WALL)).toEqual({ accepted: true, message: "Drones keep out of Regatta until it is removed." });
    expect([rig.lastOrder().visits[0].via.length > 0, told(rig)]).toEqual([true, ["Regatta"]]);
    const [{ id, by }] = rig.view().drawnZones;
    expect(by).toBe("test");
    expect(rig.command({ name: "remove-zone", id }).accepted).toBe(true);
    expect([rig.lastOrder().visits[0].via, told(rig), rig.view().drawnZones]).toEqual([undefined, [], []]);
    expect(rig.command({ name: "remove-zone", id }).accepted).toBe(false);
  });

  test("outlasts a restart, and ends at its time", () => {
    const rig = launched();
    draw(rig, { ...WALL, until: isoTime(rig.nowMs + 20_000) });
    rig.restart();
    expect(told(rig)).toEqual(["Regatta"]);
    rig.run(19);
    expect([rig.view().keepOut.length, rig.lastOrder().visits[0].via.length > 0]).toEqual([1, true]);
    rig.run(1);
    expect([told(rig), rig.view().drawnZones, rig.lastOrder().visits[0].via]).toEqual([[], [], undefined]);
  });

  test("is obeyed just after a restart, while the ship has yet to be heard again", () => {
    const rig = launched();
    rig.ships.get(SHIP).speaks = false;
    rig.restart();
    rig.run(2);
    draw(rig, circle(-5000, 0, 300));
    expect(rig.orderedShips()).toEqual([SHIP]);
    draw(rig, WALL);
    expect(rig.orderedShips()).toEqual([]);
  });

  test("is lifted by no authorisation of the same name, and is added once however often it is sent", () => {
    const rig = launched({ safety: { authorisedZones: ["Regatta"] } });
    expect([draw(rig, WALL).accepted, draw(rig, WALL).accepted, told(rig)]).toEqual([true, true, ["Regatta"]]);
    expect(rig.view().drawnZones).toHaveLength(1);
  });

  test("over the base brings its drones back, and says so", () => {
    const rig = launched();
    Object.assign(rig.drones.d1, { x: 0, y: 1000 });
    rig.run(1);
    expect(draw(rig, { centre: BASE, radiusM: 300 }).message).toContain("The base b1 is in or beside it");
    expect([rig.orderedShips(), rig.view().problems.join()]).toEqual([[], expect.stringContaining("from b1")]);
    rig.command({ name: "remove-zone", id: rig.view().drawnZones[0].id });
    expect(rig.view().problems.join()).not.toContain("from b1");
  });

  test("stands with a broken disk, which brings the drones home round it, and can't be removed then", () => {
    const rig = launched();
    Object.assign(rig.drones.d1, { x: 0, y: 3000 });
    rig.run(3);
    rig.diskError = "disk full";
    expect(draw(rig, WALL)).toMatchObject({ accepted: true, message: expect.stringContaining("kept in a file") });
    expect([told(rig), rig.orderedShips(), rig.lastOrder().home.via.length > 0]).toEqual([["Regatta"], [], true]);
    const [{ id }] = rig.view().drawnZones;
    expect(rig.command({ name: "remove-zone", id })).toMatchObject({ accepted: false, failed: true });
    rig.run(2);
    expect(told(rig)).toEqual(["Regatta"]);
    rig.diskError = null;
    rig.sent.length = 0;
    rig.restart();
    expect([told(rig), rig.view().drawnZones[0].id]).toEqual([["Regatta"], id]);
  });

  test.each([
    ["the broker is away", (rig) => rig.handle({ kind: "link", up: false })],
    ["the drone is silent", (rig) => Object.assign(rig.drones.d1, { speaks: false, answers: false }) && rig.run(40)],
  ])("stands, and the command fails, if %s", (_, cut) => {
    const rig = launched();
    cut(rig);
    expect(draw(rig, WALL)).toMatchObject({ failed: true, message: expect.stringContaining("d1 may not have been") });
    expect(rig.view().keepOut).toHaveLength(1);
  });

  test.each([
    ["crosses itself", { outline: [at(0, 900), at(500, 1500), at(500, 900), at(0, 1600)] }],
    ["enclose nothing", { outline: [at(0, 900), at(0, 900), at(0, 900)] }],
    ["beyond the reach", { centre: { lat: BASE.lon, lon: BASE.lat }, radiusM: 500 }],
    ["has passed", { ...WALL, until: "2020-01-01T00:00:00Z" }],
  ])("is refused with the words: %s", (words, zone) => {
    const rig = launched();
    expect(draw(rig, zone)).toEqual({ accepted: false, message: expect.stringContaining(words) });
    expect([rig.view().drawnZones, told(rig)]).toEqual([[], []]);
  });

  test("is one of a limited number, in which those that have ended don't count", () => {
    const rig = new Rig();
    const until = isoTime(rig.nowMs + 5000);
    for (let n = 0; n < ZONE_LIMITS.zones; n++) draw(rig, { ...circle(n * 500, 5000, 50), until });
    expect(new Set(rig.view().drawnZones.map(({ id }) => id)).size).toBe(ZONE_LIMITS.zones);
    expect(draw(rig, WALL).accepted).toBe(false);
    rig.run(5);
    expect([draw(rig, WALL).accepted, rig.records("controls").at(-1).zones.length]).toEqual([true, 1]);
  });

  test("of any corners on the globe is taken or refused, and never breaks the station", () => {
    const degrees = (most) => fc.double({ min: -most, max: most, noNaN: true });
    const near = fc.record({ x: fc.integer({ min: -3000, max: 3000 }), y: fc.integer({ min: -3000, max: 5000 }) });
    const place = fc.oneof(
      near.map(({ x, y }) => at(x, y)),
      fc.record({ lat: degrees(90), lon: degrees(180) }),
    );
    const shape = fc.oneof(
      fc.record({ outline: fc.array(place, { minLength: 3, maxLength: 5 }) }),
      fc.record({ centre: place, radiusM: fc.integer({ min: 10, max: ZONE_LIMITS.mostRadiusM }) }),
    );
    const holds = (zone) => {
      const rig = launched();
      const { accepted } = draw(rig, zone);
      rig.run(1);
      expect([rig.view().unfit, rig.view().keepOut.length > 0]).toEqual([null, accepted]);
    };
    fc.assert(fc.property(shape, holds), { seed: 1, numRuns: 60 });
  });
});

describe("a real pilot", () => {
  function flyUntil(isThere) {
    const rig = new FlyingRig();
    rig.addShip(SHIP, 0, 4000, { sogKn: 4 });
    rig.runUntil(() => rig.aloft.length > 0 && isThere(rig));
    return rig;
  }
  const past = (y) => (rig) => rig.aloft[0].y > y;

  /** Its distance from the centre each second, until it has landed. */
  function rangesFrom(rig, centre) {
    const rangesM = [];
    rig.eachSecond.push(() => rangesM.push(...rig.aloft.map((drone) => distanceM(drone, centre))));
    rig.runUntil(() => rig.aloft.length === 0, 2400);
    return rangesM;
  }

  test.each([
    ["on its way out", past(800)],
    ["on its way home", (rig) => rig.status("d1") === "returning"],
  ])("goes round a zone that is drawn across its path %s", (_, isThere) => {
    const rig = flyUntil(isThere);
    draw(rig, circle(200, 2000, 500));
    expect(Math.min(...rangesFrom(rig, { x: 200, y: 2000 }))).toBeGreaterThan(550);
    expect([rig.view().counts.sampled, rig.view().counts.unsafeOrders]).toEqual([1, 0]);
  });

  test.each([
    ["ahead of it", past(1500), 0, 300, 1],
    ["behind it", past(1500), 0, -300, 1],
    ["beside it", past(1500), 300, 0, 1],
    ["beside the ship that it samples", (rig) => rig.status("d1") === "sampling", 0, 200, undefined],
  ])("leaves by the nearest side a zone that closes over it, centred %s", (_, isThere, eastM, northM, sampled) => {
    const rig = flyUntil(isThere);
    const centre = { x: rig.aloft[0].x + eastM, y: rig.aloft[0].y + northM };
    expect(draw(rig, circle(centre.x, centre.y, 700)).message).toContain("d1 is in or beside it");
    const rangesM = rangesFrom(rig, centre);
    const outS = rangesM.findIndex((rangeM) => rangeM > 700);
    // At 25 m/s, with 25 s to turn round.
    expect(outS).toBeLessThan((700 - Math.hypot(eastM, northM)) / 25 + 25);
    expect(Math.min(...rangesM.slice(outS))).toBeGreaterThan(700);
    if (sampled) expect(rig.view().counts.sampled).toBe(sampled);
    expect(rig.view().counts.unsafeOrders).toBe(0);
  });
});
