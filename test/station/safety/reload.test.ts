import { describe, expect, test } from "vitest";
import { planSorties, replayStop } from "../../../src/station/planning/plan.js";
import { FlyingRig, watchGaps } from "../airspace/flying-rig.js";
import { BASE, box, plane, Rig, settingsWith, TWO_DRONES } from "../rig.js";

const SHIP = 211_000_001;
const ANY = { inspection: { shipTypes: "any" } };
const WALL = box(-1000, 1500, 3000, 2000);
const baseAt = (x, y, id = "b1") => ({ id, ...plane.toLatLon({ x, y }) });

function reload(rig, overrides, hasWindSensor = false) {
  rig.settings = settingsWith({ ...ANY, ...overrides });
  rig.station.reconfigure(rig.nowMs, rig.settings, hasWindSensor);
}

function launched(overrides = {}) {
  const rig = new Rig({ ...ANY, ...overrides });
  rig.addShip(SHIP, 0, 4000, { sogKn: 4, particulars: { name: "KEPT" } });
  return Object.assign(rig, rig.launch());
}

describe("a station that is reloaded does what one started with that config does", () => {
  const CHANGES = {
    "a moved second base": { bases: [baseAt(0, 0), baseAt(300, 0, "b2")], drones: [{ id: "d1", base: "b2" }] },
    "another drone": { drones: TWO_DRONES },
    "a slower drone": { drones: [{ id: "d1", base: "b1", speedMps: 18, enduranceS: 1200, cruiseHeightM: 95 }] },
    "a smaller area": { area: { radiusKm: 5 } },
    "a drawn-out dwell": { inspection: { shipTypes: "any", dwellS: 300, standOffM: 120 } },
    "a ship to ignore": { inspection: { shipTypes: "any", ignore: { mmsi: [SHIP] } } },
    "a ship to watch": { inspection: { watch: { mmsi: [SHIP] } } },
    "a wind": { wind: { speedMps: 8, fromDeg: 200 } },
    "a gale": { wind: { speedMps: 8, fromDeg: 200 }, safety: { maxWindMps: 7 } },
    "a zone": { safety: { keepOut: WALL, clearanceM: 250 } },
    "a radio range": { safety: { radioRangeKm: 5 } },
    "other layers": { safety: { lowestCruiseHeightM: 40, ceilingM: 60 } },
    "hours that are over": { safety: { hours: { from: "02:00", to: "03:00" } } },
    "hours that end soon": { safety: { hours: { from: "02:00", to: "10:12" } } },
    "a short-lived order": { safety: { orderLifetimeS: 7 } },
    "launches by approval": { planning: { launch: "approve" } },
  };

  function conductOf(rig) {
    rig.drones.d2 = { ...rig.drones.d1 };
    rig.addShip(SHIP, 0, 4000, { sogKn: 4 });
    rig.addShip(SHIP + 1, -6000, -3000, { sogKn: 4 });
    rig.run(3);
    const { drones, hold, bases, area, keepOut, wind, ships } = rig.view();
    return {
      orders: rig.published("order"),
      told: rig.published("airspace").at(-1),
      drones,
      hold,
      bases,
      area,
      keepOut,
      wind,
      ships,
    };
  }

  test.each(Object.entries(CHANGES))("with %s, and without it again", (_, change) => {
    const [plain, changed] = [conductOf(new Rig(ANY)), conductOf(new Rig({ ...ANY, ...change }))];
    expect(changed).not.toEqual(plain);
    const there = new Rig(ANY);
    reload(there, change);
    expect(conductOf(there)).toEqual(changed);
    // The wait after a gale is kept on purpose.
    if (changed.hold?.includes("wind")) return;
    const back = new Rig({ ...ANY, ...change });
    reload(back, {});
    expect(conductOf(back)).toEqual(plain);
  });
});

describe("through a reload", () => {
  test("a sortie keeps its order, its home and its height, and the next one has the new", () => {
    const rig = launched();
    reload(rig, { bases: [baseAt(200, 0)], safety: { lowestCruiseHeightM: 100 } });
    rig.run(2);
    const { orderId, revision, home, cruiseHeightM } = rig.order;
    expect(rig.lastOrder()).toMatchObject({ orderId, cruiseHeightM, home: { lat: home.lat, lon: home.lon } });
    expect([rig.lastOrder().revision > revision, rig.orderedShips(), rig.ship(SHIP).name]).toEqual([
      true,
      [SHIP],
      "KEPT",
    ]);
    rig.drones.d1.status = "ready";
    rig.run(320);
    expect(rig.lastOrder()).toMatchObject({ cruiseHeightM: 100, home: { lon: expect.closeTo(baseAt(200, 0).lon, 5) } });
  });

  test.each([
    ["is taken out of the config", { drones: [{ id: "d2", base: "b1" }] }],
    ["has its base moved far", { bases: [baseAt(9000, 0)] }],
    ["is in a wind over the new limit", { wind: { speedMps: 5, fromDeg: 0 }, safety: { maxWindMps: 4 } }],
    ["is above the new ceiling", { safety: { lowestCruiseHeightM: 40, ceilingM: 50 } }],
  ])("a drone that %s comes back at once to where it left", (_, change) => {
    const rig = launched();
    reload(rig, change);
    expect(rig.lastOrder()).toMatchObject({ orderId: rig.order.orderId, visits: [], home: BASE });
    rig.result("d1", SHIP);
    expect(rig.records("inspection")).toHaveLength(1);
  });

  test("a drone that was taken out leaves the fleet at once if it is down, and else at a reload after it has landed", () => {
    const rig = launched({ drones: TWO_DRONES });
    const only = { drones: [{ id: "d3", base: "b1" }] };
    const ids = () => rig.view().drones.map(({ id }) => id);
    reload(rig, only);
    expect(ids()).toEqual(["d3", rig.drone]);
    rig.drones[rig.drone].status = "ready";
    rig.run(5);
    reload(rig, only);
    expect(ids()).toEqual(["d3"]);
  });

  test("a zone that is added to the file turns a drone in the air, and one that stays is not announced again", () => {
    const rig = launched();
    reload(rig, { safety: { keepOut: WALL } });
    expect(rig.lastOrder().visits[0].via.length).toBeGreaterThan(0);
    reload(rig, { safety: { keepOut: WALL, clearanceM: 200 } });
    expect(rig.published("airspace").at(-1)).toMatchObject({ keepOut: [{}], clearanceM: 200 });
    expect(rig.notices.filter(({ text }) => /keep out|No longer/.test(text))).toHaveLength(1);
  });

  test("a zone that the new reach leaves out holds until the drone that is beyond it has landed", () => {
    const keepOut = box(-1000, 9000, 3000, 9500);
    const rig = launched({ safety: { keepOut } });
    const zone = { name: "Drawn", until: null, centre: plane.toLatLon({ x: 0, y: 6000 }), radiusM: 300 };
    rig.command({ name: "add-zone", zone });
    Object.assign(rig.drones.d1, { x: 500, y: 11_000 });
    rig.run(3);
    reload(rig, { safety: { keepOut, radioRangeKm: 1 } });
    expect([rig.lastOrder().home.via.length > 0, rig.published("airspace").at(-1).keepOut.length]).toEqual([true, 2]);
    Object.assign(rig.drones.d1, { x: 0, y: 0, status: "ready" });
    rig.run(6);
    expect(rig.published("airspace").at(-1).keepOut).toEqual([]);
  });

  test.each([11, 14])("the wait after a gale stands, with the limit changed to %i m/s", (maxWindMps) => {
    const rig = new Rig(ANY);
    rig.wind(20);
    rig.run(1);
    rig.wind(3);
    rig.run(10);
    reload(rig, { safety: { maxWindMps } });
    rig.run(45);
    expect(rig.view().hold).toBe("The wind is too strong");
    rig.run(10);
    expect(rig.view().hold).toBeNull();
  });

  test("a wind sensor that is added is waited for, until it is taken out again", () => {
    const rig = new Rig(ANY);
    reload(rig, {}, true);
    expect(rig.view().hold).toMatch(/Waiting for a reading/);
    reload(rig, {}, false);
    expect(rig.view().hold).toBeNull();
  });

  test("a plan that was asked for before it does no harm", () => {
    const rig = new Rig({ ...ANY, drones: TWO_DRONES });
    rig.command({ name: "pause" });
    rig.addShip(SHIP, 0, 4000, { sogKn: 4 });
    rig.addShip(SHIP + 1, 0, -9000, { sogKn: 4 });
    rig.run(2);
    rig.station.command(rig.nowMs, { name: "resume" }, "test");
    rig.station.handle(rig.nowMs, { kind: "replan" });
    const request = rig.requests.at(-1);
    reload(rig, { area: { radiusKm: 1 } });
    rig.station.handle(rig.nowMs, {
      kind: "planned",
      requestId: request.id,
      answer: planSorties(request, replayStop(request)),
    });
    rig.run(3);
    expect([rig.published("order"), rig.view().unfit]).toEqual([[], null]);
  });

  test("a base that is too far for the station's plane is refused, and nothing changes", () => {
    const rig = launched();
    expect(() => reload(rig, { bases: [{ id: "b1", lat: 40, lon: -70 }] })).toThrow("needs a restart");
    expect(rig.view().bases).toEqual([{ id: "b1", ...BASE }]);
  });

  test("real pilots stay apart and land, while the layers and the fleet's order change round them", () => {
    const drones = ["d1", "d2", "d3"].map((id) => ({ id, base: "b1", turnaroundS: 30 }));
    const rig = new FlyingRig({ drones });
    for (let n = 0; n < 6; n++) rig.addShip(SHIP + n, 2500 * Math.cos(n), 2500 * Math.sin(n), { sogKn: 4 });
    const gaps = watchGaps(rig);
    for (let turn = 0; turn < 12; turn++) {
      rig.run(45);
      reload(rig, {
        aircraft: "realistic",
        planning: { policy: "nearest" },
        inspection: { shipTypes: "any", dwellS: 40 },
        drones: turn % 2 ? drones : drones.toReversed(),
        safety: { lowestCruiseHeightM: turn % 2 ? 70 : 75 },
      });
    }
    rig.runUntil(() => rig.view().counts.sampled === 6 && rig.aloft.length === 0);
    expect([gaps.apartM > 9, rig.view().unfit]).toEqual([true, null]);
  });
});
