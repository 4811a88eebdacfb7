import { afterEach, expect, test, vi } from "vitest";
import { Orders } from "../../src/station/orders/orders.js";
import { Rig, TWO_DRONES } from "./rig.js";

const SHIPS = [211000001, 211000002];

/** Two drones in the air, each on its way to a ship of its own. */
function bothFlying() {
  const rig = new Rig({ drones: TWO_DRONES, inspection: { shipTypes: "any" }, planning: { policy: "nearest" } });
  rig.addShip(SHIPS[0], 0, 9000);
  rig.addShip(SHIPS[1], 0, -9000);
  rig.eachSecond.push(() => {
    for (const [id, drone] of Object.entries(rig.drones)) {
      if (rig.lastOrder(id))
        Object.assign(drone, { status: "flying", y: rig.orderedShips(id)[0] === SHIPS[0] ? 900 : -900 });
    }
  });
  rig.run(90);
  rig.eachSecond.pop();
  expect([rig.orderedShips("d1")[0], rig.orderedShips("d2")[0]].sort()).toEqual(SHIPS);
  return rig;
}

function expectAllSentHome(rig, cause) {
  expect([rig.orderedShips("d1"), rig.orderedShips("d2")]).toEqual([[], []]);
  expect(rig.view().paused).toBe(true);
  expect(rig.view().unfit).toContain(cause);
  expect(rig.published("connection").at(-1)).toMatchObject({ online: false, reason: expect.stringContaining(cause) });
  expect(rig.notices.filter(({ level }) => level === "error")).toHaveLength(1);
}

afterEach(() => vi.restoreAllMocks());

test("an order that breaks an invariant is not sent, and every drone is sent home", () => {
  const rig = bothFlying();
  const before = rig.published("order").length;
  const { draft } = Orders.prototype;
  vi.spyOn(Orders.prototype, "draft").mockImplementation(function (nowMs, drone, sortie) {
    const other = rig.lastOrder(drone.id === "d1" ? "d2" : "d1");
    if (sortie.recalled) return draft.call(this, nowMs, drone, sortie);
    return { order: { ...rig.lastOrder(drone.id), revision: 999, visits: other.visits }, route: null };
  });
  rig.run(3);
  expect(
    rig
      .published("order")
      .slice(before)
      .flatMap(({ visits }) => visits),
  ).toEqual([]);
  expectAllSentHome(rig, "no ship has two drones");

  rig.command({ name: "resume" });
  expect(rig.view().problems).toEqual([]);
});

test("drones are sent home, and sent it again, even when no route can be worked out", () => {
  const rig = bothFlying();
  rig.drones.d1.answers = false;
  vi.spyOn(Orders.prototype, "draft").mockImplementation(() => {
    throw new RangeError("Invalid time value");
  });
  rig.run(7);
  expectAllSentHome(rig, "Invalid time value");
  const homeOrders = (drone) => rig.published("order", drone).filter(({ visits }) => visits.length === 0);
  expect(homeOrders("d1").length).toBeGreaterThan(2);
  expect(homeOrders("d2")).toHaveLength(1);
});
