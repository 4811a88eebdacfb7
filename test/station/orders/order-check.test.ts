import { expect, test } from "vitest";
import { SteadyClock } from "../../../src/foundation/common/steady-clock.js";
import { isoTime } from "../../../src/foundation/common/time.js";
import { checkOrder } from "../../../src/station/orders/order-check.js";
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
