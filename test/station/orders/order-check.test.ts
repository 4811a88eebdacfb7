import { describe, expect, test } from "vitest";
import { SteadyClock } from "../../../src/foundation/common/steady-clock.js";
import { isoTime } from "../../../src/foundation/common/time.js";
import { KNOT_MPS } from "../../../src/foundation/geo/vector.js";
import { checkOrder, entersZone } from "../../../src/station/orders/order-check.js";
import { Site } from "../../../src/station/site/site.js";
import { BASE, box, plane, START_MS, settingsWith } from "../rig.js";

const at = (seconds) => isoTime(START_MS + seconds * 1000);
const place = (x, y) => plane.toLatLon({ x, y });
// 200 s north to a ship, 617 m east with it, and 202 s home.
const VISIT = { mmsi: 211000001, eta: at(200), ...place(0, 5000), sogKn: 10, cogDeg: 90, dwellS: 120 };
const HOME = { ...BASE, eta: at(522) };

function objection({ settings, flight, visit, ...changes }) {
  const order = {
    orderId: "o",
    revision: 1,
    issuedAt: at(0),
    expiresAt: at(30),
    launchAt: at(0),
    visits: [{ ...VISIT, ...visit }],
    home: HOME,
  };
  const origin = { x: 0, y: 0 };
  const plain = {
    nowMs: START_MS,
    clock: new SteadyClock(),
    from: origin,
    base: origin,
    speedMps: 25,
    leftS: 530,
    wind: origin,
  };
  return checkOrder({ ...order, ...changes }, { ...plain, ...flight }, new Site(settingsWith(settings)))?.text;
}

const zone = (...edges) => ({ safety: { keepOut: box(...edges) } });

test.each([
  ["a sound order", {}, undefined],
  ["a short battery", { flight: { leftS: 520 } }, "it lands with less than the reserve"],
  [
    "a landing time that flatters",
    { flight: { leftS: 520 }, home: { ...HOME, eta: at(400) } },
    "it lands with less than the reserve",
  ],
  ["a head wind out", { flight: { wind: { x: 0, y: -3 } } }, "the drone can't be there in time"],
  ["a head wind home", { flight: { wind: { x: 0, y: 3 } } }, "it lands with less than the reserve"],
  ["a ship that outruns the drone", { visit: { sogKn: 50 } }, "the drone can't keep up with the ship"],
  ["a thin zone across the way out", { settings: zone(-50, 2000, 50, 2001) }, "it crosses a keep-out zone"],
  ["a zone that the ship sails into", { settings: zone(300, 4900, 320, 5100) }, "it crosses a keep-out zone"],
  ["a zone across the way home", { settings: zone(250, 2400, 400, 2600) }, "the way home crosses a keep-out zone"],
  [
    "waypoints round that zone",
    { settings: zone(250, 2400, 400, 2600), home: { ...HOME, via: [place(100, 2500)] } },
    undefined,
  ],
  ["a dwell that ends out of radio range", { settings: { safety: { radioRangeKm: 5.02 } } }, "it leaves radio range"],
  ["a meeting outside the area", { settings: { area: { radiusKm: 4.9 } } }, "the meeting is outside the area"],
  ["another home", { home: { ...HOME, ...place(50, 0) } }, "it doesn't end at the drone's base"],
  ["a ship twice", { visits: [VISIT, VISIT] }, "it is visited twice"],
  ["a place that is no number", { visit: { lat: Number.NaN } }, "it is not a valid message"],
  ["a recall with too little battery", { visits: [], flight: { from: { x: 0, y: 9000 }, leftS: 10 } }, undefined],
  [
    "a recall from inside a zone",
    { visits: [], settings: zone(-500, 2000, 500, 3000), flight: { from: { x: 0, y: 2100 } } },
    undefined,
  ],
  [
    "a recall through a zone",
    { visits: [], settings: zone(-500, 2000, 500, 3000), flight: { from: { x: 0, y: 4000 } } },
    "the way home crosses a keep-out zone",
  ],
])("the last check on %s", (_, changes, expected) => {
  expect(objection(changes)).toBe(expected);
});

const RING = [place(-3000, 3000), place(3000, 3000), place(3000, 7000), place(-3000, 7000)];
const area = (...rings) => ({
  area: { type: "Polygon", coordinates: rings.map((ring) => [...ring, ring[0]].map(({ lat, lon }) => [lon, lat])) },
});
const STILL = { ...VISIT, sogKn: 0 };
const NEXT = { ...STILL, mmsi: 2, ...place(0, 6000) };

test.each([
  ["an eta 5 s too soon", { visit: { eta: at(195.1) } }, undefined],
  ["an eta 6 s too soon", { visit: { eta: at(194) } }, "the drone can't be there in time"],
  ["a launch that is put off", { launchAt: at(10) }, "the drone can't be there in time"],
  ["a launch that is overdue", { launchAt: at(-50), visit: { eta: at(190) } }, "the drone can't be there in time"],
  ["a way out by a far waypoint", { visit: { via: [place(2000, 2500)] } }, "the drone can't be there in time"],
  ["a waypoint that is where the drone is", { visit: { via: [BASE] } }, undefined],
  [
    "lateness that adds up",
    {
      visits: [
        { ...STILL, eta: at(196) },
        { ...NEXT, eta: at(354) },
      ],
      flight: { leftS: 900 },
    },
    "the drone can't be there in time",
  ],
  [
    "two visits that fit",
    {
      visits: [
        { ...STILL, eta: at(196) },
        { ...NEXT, eta: at(356) },
      ],
      flight: { leftS: 900 },
    },
    undefined,
  ],
  [
    "a wait that the next visit ignores",
    {
      visits: [
        { ...STILL, eta: at(300) },
        { ...NEXT, eta: at(400) },
      ],
      flight: { leftS: 900 },
    },
    "the drone can't be there in time",
  ],
  ["a landing on the last second", { home: { ...HOME, eta: at(530) } }, undefined],
  ["a landing after it", { home: { ...HOME, eta: at(530.001) } }, "it lands with less than the reserve"],
  ["a sampling under way, outside the area", { visit: { eta: at(0) }, settings: { area: { radiusKm: 1 } } }, undefined],
  [
    "a sampling under way that outlasts the battery",
    { visit: { eta: at(-20) }, home: { ...HOME, eta: at(0) }, flight: { leftS: 300 } },
    "it lands with less than the reserve",
  ],
  [
    "a sampling that is over but for the way home",
    { visit: { eta: at(-300), sogKn: 0 }, home: { ...HOME, eta: at(0) }, flight: { leftS: 199 } },
    "it lands with less than the reserve",
  ],
  [
    "a sampling that has left a zone behind",
    { visit: { eta: at(-60) }, settings: zone(-50, 4950, 50, 5050), flight: { from: { x: 308, y: 5000 } } },
    undefined,
  ],
  [
    "a second visit that is dated in the past",
    {
      visits: [
        { ...STILL, eta: at(0) },
        { ...NEXT, eta: at(0) },
      ],
    },
    "the drone can't be there in time",
  ],
  [
    "a first leg out of a zone",
    { settings: zone(-200, 900, 50, 1100), flight: { from: { x: 0, y: 1000 } } },
    undefined,
  ],
  ["a meeting 20 m outside the area", { settings: { area: { radiusKm: 4.98 } } }, undefined],
  ["a meeting in a polygon", { settings: area(RING) }, undefined],
  ["a meeting 20 m west of it", { settings: area([place(20, 3000), ...RING.slice(1, 3), place(20, 7000)]) }, undefined],
  [
    "a meeting 30 m west of it",
    { settings: area([place(30, 3000), ...RING.slice(1, 3), place(30, 7000)]) },
    "the meeting is outside the area",
  ],
  [
    "a meeting in its hole",
    { settings: area(RING, [place(-99, 4900), place(99, 4900), place(0, 5200)]) },
    "the meeting is outside the area",
  ],
  ["a cruise at the ceiling", { cruiseHeightM: 120 }, undefined],
  ["a cruise above it", { cruiseHeightM: 121 }, "it goes above the ceiling"],
  ["a sample above it", { visit: { sample: { ...place(0, 5000), heightM: 121 } } }, "it goes above the ceiling"],
  [
    "a recall to a base in a zone",
    { visits: [], settings: zone(-99, -99, 99, 99), flight: { from: { x: 0, y: 4000 } } },
    undefined,
  ],
  [
    "a way home from inside a zone",
    { visit: { eta: at(-200), sogKn: 0 }, settings: zone(-99, 4900, 99, 5100), flight: { from: { x: 0, y: 5000 } } },
    "it crosses a keep-out zone",
  ],
])("the last check on %s", (_, changes, expected) => {
  expect(objection(changes)).toBe(expected);
});

test.each([1, -1])("a point level with a zone's corners is inside only between them, drawn in direction %d", (turn) => {
  const diamond = [
    [0, -10],
    [10, 0],
    [0, 10],
    [-10, 0],
  ].map(([x, y]) => ({ x: turn * x, y }));
  const isInside = ([x, y]) => entersZone([{ x, y }], { shape: { keepOut: [diamond] } }, false);
  const outside = [
    [-20, 0],
    [20, 0],
    [-20, 10],
    [-20, -10],
    [5, 5],
    [5, -5],
  ];
  expect([isInside([0, 0]), isInside([-5, 5]), outside.filter(isInside)]).toEqual([true, true, []]);
});

describe("the last check on hulls", () => {
  // 200 m by 40 m, with the antenna 50 m from the stern and 10 m from the port side.
  const outline = { lengthM: 200, beamM: 40, toSternM: 50, toPortM: 10, heightM: 50, clearanceM: 30, reportEveryS: 10 };
  const funnel = { toSternM: 30, doubtM: 5, heightM: 30, co2KgS: 1 };
  const ship = (more) => ({ ...VISIT, time: at(0), headingDeg: 90, ...outline, funnel, ...more });
  const sampleAt = (x, y, heightM = 40) => ({ sample: { ...place(x, 5000 + y), heightM } });

  test.each([
    [-76, 0, true],
    [-78, 0, false],
    [176, 0, true],
    [178, 0, false],
    [0, 36, true],
    [0, 38, false],
    [0, -56, true],
    [0, -58, false],
  ])("objects to a point %d m ahead of the antenna and %d m to port: %s", (x, y, objects) => {
    expect(objection({ visit: sampleAt(x, y), ships: [ship()], flight: { leftS: 900 } })).toBe(
      objects ? "the sampling point is too near the ship" : undefined,
    );
  });

  test("lets a point over the ship pass from 20 m above its mast", () => {
    const over = (heightM) => objection({ visit: sampleAt(0, 0, heightM), ships: [ship()] });
    expect([over(69), over(70)]).toEqual(["the sampling point is too near the ship", undefined]);
  });

  test.each([
    [1, true],
    [0.9, false],
  ])("takes a ship at %d kn to turn with its course: %s", (sogKn, turns) => {
    const ships = [ship({ sogKn, cogDeg: 30, headingDeg: 30 })];
    expect(objection({ visit: sampleAt(170, 0), ships, flight: { leftS: 900 } }) !== undefined).toBe(turns);
  });

  // The other ship sails north at 10 m/s, and its antenna is at the ordered point 100 s after the start.
  test.each([
    [100, 55, true],
    [100, 54.999, false],
    [60, 50, false],
    [95, 100, true],
    [75, 100, false],
    [100, 112, false],
  ])("looks for another ship at a meeting at %d s, from %d s: %s", (etaS, nowS, objects) => {
    const ships = [ship({ mmsi: 2, ...place(0, 4000), sogKn: 10 / KNOT_MPS, cogDeg: 0, headingDeg: 0 })];
    const flight = { nowMs: START_MS + nowS * 1000, from: { x: 0, y: 5000 }, leftS: 900 };
    expect(objection({ visit: { ...sampleAt(0, 0), eta: at(etaS) }, ships, flight })).toBe(
      objects ? "the sampling point is too near ship 2" : undefined,
    );
  });
});

test("a way home that swings out of radio range is stopped", () => {
  const home = { ...HOME, via: [place(5200, 2000)] };
  const within = (radioRangeKm) => objection({ settings: { safety: { radioRangeKm } }, flight: { leftS: 900 }, home });
  expect([within(5.3), within(5.7)]).toEqual(["the way home leaves radio range", undefined]);
});

test.each([
  ["north", { x: 0, y: 5000 }, { x: 15, y: 0 }],
  ["north-east", { x: 3000, y: 4000 }, { x: 12, y: -9 }],
])("a crosswind of 15 m/s leaves 20 of 25 m/s on a leg to the %s", (_, { x, y }, wind) => {
  const meetingAt = (etaS) =>
    objection({ visit: { ...place(x, y), sogKn: 0, eta: at(etaS) }, flight: { wind, leftS: 900 } });
  expect([meetingAt(240), meetingAt(250)]).toEqual(["the drone can't be there in time", undefined]);
});

test("a head wind that is stronger than the drone is no way home", () => {
  const visit = { sogKn: 50, cogDeg: 0 };
  expect(objection({ visit, flight: { wind: { x: 0, y: 30 }, leftS: 9000 } })).toBe(
    "it lands with less than the reserve",
  );
});
