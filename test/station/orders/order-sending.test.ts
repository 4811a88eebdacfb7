import { describe, expect, onTestFinished, test, vi } from "vitest";
import * as lastCheck from "../../../src/station/orders/order-check.js";
import { ms, orderOf, partsWith } from "../parts.js";
import { BASE, box, TWO_DRONES } from "../rig.js";

/** d1 is in the air, 1 km north of the base, and is wanted at ships 1 and 2, further north. It has had no route yet. */
function wanted(overrides) {
  const parts = partsWith({ drones: TWO_DRONES, inspection: { shipTypes: "any" }, ...overrides });
  const { rig, d1, orders, journal } = parts;
  for (const mmsi of [1, 2]) {
    rig.addShip(mmsi, 0, 2000 * mmsi + 1000);
    rig.reportShip(mmsi);
  }
  const sortie = parts.open(d1, [], { launchedS: 0 });
  sortie.want(ms(0), [1, 2]);
  parts.see(d1, 0, "flying", { y: 1000 });
  const sentBy = (act) => {
    act();
    journal.commit(ms(0), true);
    journal.publish();
    return rig.sent.splice(0).filter(({ name }) => name === "order");
  };
  const update = (timeS) => sentBy(() => orders.update(ms(timeS), d1, sortie, null));
  const shipsAt = (timeS) => update(timeS).map(({ payload }) => payload.visits.map(({ mmsi }) => mmsi));
  return { ...parts, sortie, sentBy, update, shipsAt };
}

function objectTo(objection) {
  const { checkOrder } = lastCheck;
  const spy = vi
    .spyOn(lastCheck, "checkOrder")
    .mockImplementation((order, ...rest) => objection(order) ?? checkOrder(order, ...rest));
  onTestFinished(() => spy.mockRestore());
}

test("an order is counted, told and sent once, and again after 2 s, until it is about to expire", () => {
  const { update, see, orders, rig, d1 } = wanted({ safety: { orderLifetimeS: 5 } });
  const [first] = update(0);
  expect(first).toMatchObject({ retain: false, urgent: false, drone: "d1", payload: { revision: 2, ceilingM: 120 } });
  expect([Object.keys(first.payload.home), "via" in first.payload.visits[0]]).toEqual([["lat", "lon", "eta"], false]);
  const revisionsAt = (timeS) =>
    see(d1, timeS, "flying", { y: 1000 + 25 * timeS }) && update(timeS).map(({ payload }) => payload.revision);
  expect([1, 2, 3.5, 4].map(revisionsAt)).toEqual([[], [2], [], [3]]);
  expect(orders.counts).toEqual({ orders: 2, unsafeOrders: 0 });
  const told = (level) => ({ level, drone: "d1", text: expect.stringMatching(/: visit 1, 2, landing/) });
  expect(rig.notices).toMatchObject([told("info"), told("debug")]);
});

test("only a recall is urgent", () => {
  const { update, sortie, rig } = wanted();
  sortie.callOff();
  expect([update(0)[0].urgent, rig.notices[0].text]).toEqual([false, expect.stringMatching(/come home/)]);
  sortie.want(ms(0), [1]);
  sortie.recall("Why");
  expect(update(2)).toMatchObject([{ urgent: true, payload: { visits: [] } }]);
});

test("a recalled drone is never issued a ship", () => {
  const { orders, sortie, d1 } = wanted();
  sortie.recall("Why");
  expect(() => orders.issue(ms(0), d1, sortie, { order: orderOf(2, [1]), route: null }, null)).toThrow(/given no ship/);
});

describe("a ship that another drone has", () => {
  test("is waited for for 3 s, and stays wanted", () => {
    const { open, shipsAt, sortie, d2 } = wanted();
    open(d2, [2]);
    sortie.revisions.noteSent(ms(2));
    expect([shipsAt(2.999), shipsAt(3), sortie.wanted]).toEqual([[], [[1]], [1, 2]]);
  });

  test.each([
    [[1], false, []],
    [[1, 3], false, [[1]]],
    [[1], true, [[]]],
  ])("is waited for by a drone whose order has %j, recalled: %s, with these sent: %j", (ships, isRecalled, sent) => {
    const { open, shipsAt, sortie, d2 } = wanted();
    open(d2, [2]);
    sortie.revisions.issue(ms(0), orderOf(2, ships), null, 30_000);
    sortie.revisions.noteSent(ms(0));
    if (isRecalled) sortie.recall("Why");
    expect(shipsAt(1)).toEqual(sent);
  });
});

describe("an objection of the last check", () => {
  const toShip = (mmsi) => (order) => (order.visits.some((visit) => visit.mmsi === mmsi) ? { mmsi, text: "no" } : null);

  test("drops that ship alone, and counts as a try", () => {
    objectTo(toShip(1));
    const { shipsAt, orders, history, rig } = wanted();
    expect([shipsAt(0), orders.counts.unsafeOrders, history.failuresOf(1).count]).toEqual([[[2]], 1, 1]);
    expect(rig.notices[0]).toMatchObject({
      drone: "d1",
      mmsi: 1,
      text: "The last check stopped a route for d1 to 1: no",
    });
  });

  test("to a sampling under way breaks it off, and is no fault of the planner's", () => {
    objectTo(toShip(1));
    const { shipsAt, sortie, orders, rig } = wanted();
    sortie.startSampling(1, ms(0));
    expect([shipsAt(0), sortie.sampling, orders.counts.unsafeOrders]).toEqual([[[2]], null, 0]);
    expect(rig.notices[0].text).toBe("d1 must break off from 1: no");
  });

  test("to the way home leaves the last order, unless the drone is recalled", () => {
    objectTo(() => ({ mmsi: null, text: "no" }));
    const { update, sortie, rig } = wanted();
    sortie.revisions.invalidate();
    expect([update(5), sortie.wanted]).toEqual([[], [1, 2]]);
    expect(rig.notices).toEqual([
      { time: expect.any(String), level: "warn", drone: "d1", text: "The last check stopped a route for d1: no" },
    ]);
    sortie.recall("Why");
    expect(update(5)).toMatchObject([{ payload: { visits: [], home: BASE } }]);
  });
});

test.each([
  ["stays in the order", () => {}, [1, 2]],
  ["ends when the ship is ignored", ({ operator }) => operator.mark(1, "ignore"), [2]],
  ["ends at a recall", ({ sortie }) => sortie.recall("Why"), []],
])("a sampling under way %s", (_, happens, ships) => {
  const scene = wanted();
  scene.see(scene.d1, 1, "sampling", { y: 3000 });
  scene.sortie.startSampling(1, ms(1));
  happens(scene);
  expect([scene.shipsAt(1), scene.sortie.sampling !== null]).toEqual([[ships], ships.includes(1)]);
});

test("a sampling that the battery no longer allows is ended, though nothing else has changed", () => {
  const { see, shipsAt, sortie, d1 } = wanted();
  sortie.want(ms(0), [1]);
  see(d1, 1, "sampling", { y: 3000 });
  sortie.startSampling(1, ms(1));
  shipsAt(1);
  sortie.revisions.confirm(ms(1), 2);
  expect([560, 530].map((enduranceS) => see(d1, 2, "sampling", { y: 3000, enduranceS }) && shipsAt(2))).toEqual([
    [],
    [[]],
  ]);
});

test.each([
  [[], true, true],
  [box(5000, 5000, 6000, 6000), true, true],
  [box(5000, 5000, 6000, 6000), false, false],
  [[], false, true],
])("with the zones %j, a silent drone that was once heard (%s) is sent home: %s", (keepOut, wasHeard, isSent) => {
  const { open, see, orders, d1 } = partsWith({ safety: { keepOut } });
  const sortie = open(d1, [1], { launchedS: 0 });
  if (wasHeard) see(d1, 0, "flying", { y: 1000 });
  expect(orders.draft(ms(60), d1, sortie) !== null).toBe(isSent);
});

test("a way home with no route is sent when the last order had ships or is stale, and otherwise every 2 s", () => {
  const { orders, sentBy, shipsAt, sortie, d1 } = wanted();
  shipsAt(0);
  const countAt = (timeS) => sentBy(() => orders.sendHomeUnrouted(ms(timeS), d1, sortie)).length;
  expect([0, 1, 2].map(countAt)).toEqual([1, 0, 1]);
  sortie.revisions.invalidate();
  expect(countAt(2)).toBe(1);
});

test("a preview leaves out the ships that are gone or barred, and sends nothing", () => {
  const { orders, operator, sentBy, d1 } = wanted();
  operator.mark(1, "ignore");
  expect(sentBy(() => expect(orders.preview(ms(0), d1, [1, 2, 3]).visits).toMatchObject([{ mmsi: 2 }]))).toEqual([]);
});
