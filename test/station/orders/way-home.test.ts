import { describe, expect, test } from "vitest";
import { isClearFromAllOf, isCutOff } from "../../../src/station/orders/way-home.js";
import { writeBareOrder } from "../../../src/station/orders/write-order.js";
import { Site } from "../../../src/station/site/site.js";
import { at, ms, orderOf, partsWith, place } from "../parts.js";
import { BASE, box, settingsWith } from "../rig.js";

const HOME = { x: 0, y: 0 };
/** Its shadow, as seen from home, lies to the north-east. */
const site = () => new Site(settingsWith({ safety: { keepOut: box(900, 900, 1100, 1100) } }));
const [BEHIND, NORTH, EAST] = [
  { x: 2000, y: 2000 },
  { x: 0, y: 3000 },
  { x: 3000, y: 0 },
];
const via = ({ x, y }) => ({ via: [place(x, y)] });

test.each([
  ["keeps to the north", {}, {}, true],
  ["passes behind the zone on the way out", via(BEHIND), {}, false],
  ["passes behind it on the way back", {}, via(BEHIND), false],
  ["crosses its shadow between two points that are clear", via(EAST), {}, false],
  ["samples behind it", { sample: place(2000, 2000) }, via(NORTH), false],
  ["sails into its shadow", { sogKn: 20, cogDeg: 90, dwellS: 200 }, via(NORTH), false],
  ["sails away from it", { sogKn: 20, cogDeg: 270, dwellS: 200 }, {}, true],
])("a straight way home is clear from all of an order that %s", (_, visit, home, isClear) => {
  const order = orderOf(1, [1]);
  Object.assign(order.visits[0], visit);
  Object.assign(order.home, home);
  expect(isClearFromAllOf(order, { from: NORTH, homeVia: [] }, HOME, site())).toBe(isClear);
});

test.each([
  [[], [NORTH], BEHIND, true],
  [[], [NORTH], EAST, false],
  [[], [NORTH], { x: 1000, y: 1000 }, false],
  [[EAST], [NORTH], BEHIND, false],
  [[], [], BEHIND, false],
])(
  "a drone that was sent home by %j, and would now be by %j from %j, is cut off: %s",
  (sent, homeVia, from, expected) => {
    const cutOff = (visits) => isCutOff({ visits, homeVia: sent }, { from, homeVia }, HOME, site());
    expect([cutOff([]), cutOff([{}])]).toEqual([expected, false]);
  },
);

describe("a bare order to come home", () => {
  function written(states, turn) {
    const { see, open, site: ownSite, clock, d1 } = partsWith({ safety: { ceilingM: 80 } });
    d1.borrowLayer(110);
    open(d1, [1]);
    for (const state of states) see(d1, 5, "flying", state);
    return writeBareOrder({ nowMs: ms(5), drone: d1, site: ownSite, turn }, "o1", clock);
  }

  test("keeps the sortie's layer and turn, and lasts five years", () => {
    const turn = { everyS: 60, atS: 0, forS: 6 };
    const times = { issuedAt: at(5), launchAt: at(5), expiresAt: at(35 + 5 * 365 * 86_400) };
    const home = { ...BASE, eta: at(5), turn };
    expect(written([], turn)).toEqual({
      orderId: "o1",
      revision: 2,
      ...times,
      visits: [],
      home,
      cruiseHeightM: 110,
      ceilingM: 110,
    });
  });

  test.each([
    [{ orderId: "o1", revision: 7 }, 8, 0],
    [{ orderId: "other", revision: 7 }, 2, 0],
    [{ orderId: "o1", revision: 9, time: at(105) }, 10, 100],
    [{ orderId: "o1", time: at(-95) }, 2, 0],
  ])("to a drone that said %j has revision %d, and lasts %d s longer", (state, revision, longerS) => {
    expect(written([state])).toMatchObject({ revision, expiresAt: at(35 + 5 * 365 * 86_400 + longerS) });
  });
});
