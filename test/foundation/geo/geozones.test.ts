import { describe, expect, test } from "vitest";
import { Random } from "../../../src/foundation/common/random.js";
import { spansOf } from "../../../src/foundation/geo/airspace-times.js";
import { boxRound } from "../../../src/foundation/geo/degree-box.js";
import { fitZones } from "../../../src/foundation/geo/geozone-fit.js";
import { readGeozones } from "../../../src/foundation/geo/geozones.js";
import { LocalPlane } from "../../../src/foundation/geo/plane.js";
import { distanceToRingM, ringContains } from "../../../src/foundation/geo/polygon.js";
import { fromBearing } from "../../../src/foundation/geo/vector.js";
import { collection, ed269Zone, ed318Zone, lonLat, ORIGIN, polygon, rectangle } from "./zone-files.js";

const plane = new LocalPlane(ORIGIN);
const SQUARE = polygon(rectangle(1000, 1000, 2000, 2000));
const ringsOf = (zones, on = plane) => zones.map(({ outline }) => outline.map((corner) => on.toPlane(corner)));
const covers = (zones, point, on) => ringsOf(zones, on).some((ring) => ringContains(ring, point));
const ed269 = (fields) => readGeozones({ UASZoneList: [ed269Zone("A", SQUARE, fields)] })[0];
const ed318 = (fields) => readGeozones(collection(ed318Zone("A", SQUARE, fields)))[0];

describe("a zone's shape", () => {
  test.each([
    ["ED-269", (radius) => ({ features: [ed269Zone("A", { type: "Circle", center: lonLat(0, 0), radius })] })],
    [
      "ED-318",
      (radius) =>
        collection(ed318Zone("A", { type: "Point", coordinates: lonLat(0, 0), extent: { subType: "Circle", radius } })),
    ],
  ])("holds all of a circle of %s, and little more", (_, file) => {
    for (const radiusM of [20, 500, 3500]) {
      const [ring] = ringsOf(readGeozones(file(radiusM)));
      expect(distanceToRingM(ring, { x: 0, y: 0 })).toBeGreaterThan(radiusM - 0.01);
      expect(Math.max(...ring.map(({ x, y }) => Math.hypot(x, y)))).toBeLessThan(radiusM + 10.01);
    }
  });

  test("may be several, each with its own layer", () => {
    const geometries = [0, 300].map((lower) => ({ ...SQUARE, layer: { lower, upper: 1000, uom: "ft" } }));
    const zones = readGeozones(collection(ed318Zone("A", { type: "GeometryCollection", geometries })));
    expect(zones.map(({ id, name, lowerM }) => [id, name, Math.round(lowerM)])).toEqual([
      ["A", "A range", 0],
      ["A", "A range", 91],
    ]);
  });

  test("is left out if it is published and far away", () => {
    const far = polygon(rectangle(90_000, 0, 91_000, 1000));
    const file = { features: [ed269Zone("far", far), ed269Zone("near", SQUARE)] };
    expect(readGeozones(file, boxRound([ORIGIN], 30_000)).map(({ id }) => id)).toEqual(["near"]);
  });

  test.each([
    [{ hello: 1 }, /not GeoJSON, ED-269 or ED-318/],
    [collection(ed318Zone("A", { type: "LineString", coordinates: [] })), /zone 1 \(A\): its shape is a LineString/],
    [collection(ed318Zone("A", { type: "Point", coordinates: [12, 54] })), /its shape is a Point/],
    [{ features: [ed269Zone("A", { type: "Circle", center: [12, 54], radius: null })] }, /needs a radius/],
    [{ features: [ed269Zone("A", SQUARE, { geometry: [] })] }, /no list of coordinates/],
    [polygon([lonLat(0, 0), [12, "54"], lonLat(9, 9)]), /not \[longitude, latitude\]/],
    [polygon([lonLat(0, 0), lonLat(9, 9), lonLat(0, 0)]), /three different corners/],
    [polygon([[54, 120]]), /longitude first/],
    [polygon(Array.from({ length: 2000 }, (_, n) => lonLat((n * 617) % 1000, (n * 389) % 997))), /tangle/],
    [{ ...polygon([[341_300, 6_041_900]]), crs: { properties: { name: "EPSG::25833" } } }, /projected.*EPSG:25833/],
  ])("is refused with its cause: %#", (file, cause) => {
    expect(() => readGeozones(file)).toThrow(cause);
  });
});

describe("a zone's layer", () => {
  test.each([
    [{ lowerLimit: "0", upperLimit: null }, 0, null],
    [{ lowerLimit: "400", upperLimit: 99_999, uomDimensions: "FT" }, 121.92, null],
    [{ lowerLimit: null, upperLimit: "120" }, 0, 120],
    [{ lowerLimit: 200, upperLimit: 300, lowerVerticalReference: "WGS84" }, 90, 300],
  ])("%j", (volume, lowerM, upperM) => {
    expect(ed269({ volume })).toMatchObject({ lowerM: expect.closeTo(lowerM), upperM, unread: [] });
  });

  test("starts at the ground if it can't be read, and says so", () => {
    expect(ed269({ volume: { lowerLimit: "FL95" } })).toMatchObject({ lowerM: 0, unread: ["its lower limit"] });
    expect(ed318({ layer: { lower: 500, uom: "yd" } })).toMatchObject({ lowerM: 0, unread: ["its unit of height"] });
  });
});

describe("a zone's times", () => {
  const inForce = ({ periods }, time, place = ORIGIN) =>
    spansOf(periods, place, { fromMs: Date.parse(time), toMs: Date.parse(time) }).length > 0;
  const daily = (...schedule) => ed318({ limitedApplicability: [{ schedule }] });

  test("are between its dates, with or without seconds", () => {
    const zone = ed318({
      limitedApplicability: [{ startDateTime: "2026-05-01T10:00Z", endDateTime: "2026-05-01T14:00:00+02:00" }],
    });
    const times = ["09:59", "10:00", "11:59", "12:00"];
    expect(times.map((time) => inForce(zone, `2026-05-01T${time}Z`))).toEqual([false, true, true, false]);
  });

  test("run from a listed day into the next, in the zone that they name", () => {
    const zone = daily({ day: ["FRI"], startTime: "22:00:00.00+02:00", endTime: "06:00+02:00" });
    const times = ["01T03:00", "01T19:59", "01T20:00", "02T03:59", "02T04:00", "02T21:00"];
    expect(times.map((time) => inForce(zone, `2026-05-${time}Z`))).toEqual([false, false, true, true, false, false]);
  });

  test("follow the sun, also where it doesn't rise or set", () => {
    const [day, night] = [
      ["SR", "SS"],
      ["SS", "SR"],
    ].map(([startEvent, endEvent]) => daily({ day: ["ANY"], startEvent, endEvent }));
    const svalbard = { lat: 78.2, lon: 15.6 };
    const sydney = { lat: -33.9, lon: 151.2 };
    const cases = [
      // The sun is up there from about 03:30 to 18:45 UTC.
      ["2026-05-01T03:15Z", ORIGIN, false],
      ["2026-05-01T03:45Z", ORIGIN, true],
      ["2026-05-01T18:30Z", ORIGIN, true],
      ["2026-05-01T19:00Z", ORIGIN, false],
      ["2026-05-01T23:00Z", sydney, true],
      ["2026-05-01T12:00Z", sydney, false],
      ["2026-06-21T22:00Z", svalbard, true],
      ["2026-12-21T10:00Z", svalbard, false],
    ];
    for (const [time, place, isDay] of cases) {
      expect([inForce(day, time, place), inForce(night, time, place)], time).toEqual([isDay, !isDay]);
    }
  });

  test.each([
    [
      [{ permanent: "NO", startDateTime: "", endDateTime: "", schedule: [{ day: [], startTime: null, endTime: "" }] }],
      [],
    ],
    [[{ permanent: "YES", endDateTime: "2001-01-01T00:00Z" }], []],
    [null, []],
    [[{ endDateTime: "last May" }], ["a date"]],
    [[{ schedule: [{ day: ["Feiertag"], startTime: "dawn", endTime: "01:00" }] }], ["a day", "a time of day"]],
  ])("are always, given %j", (applicability, unread) => {
    const zone = ed269({ applicability });
    expect([inForce(zone, "2026-05-01T12:00Z"), zone.unread]).toEqual([true, unread]);
  });
});

describe("zones that are fitted for routing", () => {
  const reach = { bases: [ORIGIN], reachM: 30_000, clearanceM: 100 };
  const fit = (file, changes) => fitZones(readGeozones(file), { ...reach, ...changes });
  const WORLD = [
    [-180, -90],
    [180, -90],
    [180, 90],
    [-180, 90],
  ];

  test("stay as they are written while they are few and simple", () => {
    expect(fit(SQUARE)).toEqual(readGeozones(SQUARE));
  });

  test("leave a country open when the rest of the world is closed", () => {
    const zones = fit(polygon(WORLD, rectangle(-5000, -8000, 9000, 6000)));
    const places = [0, 90, 180, 270].flatMap((deg) => [4000, 12_000, 29_000].map((m) => fromBearing(deg + 1, m)));
    expect(places.map((place) => covers(zones, place))).toEqual([0, 1, 2, 3].flatMap(() => [false, true, true]));
    expect(covers(zones, { x: 0, y: 0 })).toBe(false);
    expect(fit(polygon(WORLD, rectangle(-90_000, -90_000, 90_000, 90_000)))).toEqual([]);
    expect(covers(fit(polygon(WORLD, rectangle(50_000, 0, 60_000, 9000))), { x: 0, y: 0 })).toBe(true);
  });

  test("follow a parallel of latitude along a long edge", () => {
    const north = polygon([
      [8, 54.5],
      [17, 54.5],
      [17, 57],
      [8, 57],
    ]);
    const places = [54.4998, 54.5002].map((lat) => plane.toPlane({ lat, lon: 12.6 }));
    expect(places.map((place) => covers(fit(north), place))).toEqual([false, true]);
  });

  test.each([180.01, -179.99])("cross the date line, with a corner at %d", (east) => {
    const base = { lat: -16.8, lon: 179.9 };
    const corners = [179.99, east, east, 179.99].map((lon, index) => [lon, index < 2 ? -16.8 : -16.78]);
    const [zones, there] = [fit(polygon(corners), { bases: [base] }), new LocalPlane(base)];
    expect(zones[0].outline.every(({ lon }) => Math.abs(lon) <= 180)).toBe(true);
    expect([179.98, -179.995].map((lon) => covers(zones, there.toPlane({ lat: -16.79, lon }), there))).toEqual([
      false,
      true,
    ]);
  });

  test("keep every one of many small, thin and spiked zones", () => {
    const random = new Random(5);
    const shapes = Array.from({ length: 150 }, (_, n) => {
      const [x, y] = [2000 + (n % 15) * 1500, 2000 + Math.floor(n / 15) * 1500];
      const [lengthM, widthM] = [random.pick([5, 60, 600]), random.pick([1, 30, 400])];
      return Array.from({ length: 24 }, (_, step) => {
        const unit = fromBearing((n % 2 ? 15 : -15) * step, step === 5 ? 2 : 1);
        return { x: x + (unit.x * lengthM) / 2, y: y + (unit.y * widthM) / 2 };
      });
    });
    const coordinates = shapes.map((shape) => [shape.map(({ x, y }) => lonLat(x, y))]);
    const rings = ringsOf(fit({ type: "MultiPolygon", coordinates }));
    expect(rings.flat().length).toBeLessThan(1200);
    const isKept = (corner) => rings.some((ring) => ringContains(ring, corner) || distanceToRingM(ring, corner) < 0.1);
    expect(shapes.flat().filter((corner) => !isKept(corner))).toEqual([]);
  });

  test("lose most corners of a ragged shore, and none of its ground, nor take in the base", () => {
    for (let seed = 1; seed <= 4; seed++) {
      const random = new Random(seed);
      let radiusM = 3000;
      const shore = Array.from({ length: 3000 }, (_, step) => {
        radiusM += random.between(-25, 25) + (3000 - radiusM) / 200;
        const { x, y } = fromBearing(step * 0.12, radiusM);
        return { x: x + 4000, y };
      });
      const zones = fit(polygon(shore.map(({ x, y }) => lonLat(x, y))));
      const rings = ringsOf(zones);
      expect(rings.flat().length).toBeLessThanOrEqual(400);
      expect(shore.filter((corner) => !rings.some((ring) => ringContains(ring, corner)))).toEqual([]);
      expect(Math.max(...rings.flat().map((corner) => distanceToRingM(shore, corner)))).toBeLessThan(450);
      expect(Math.min(...rings.map((ring) => distanceToRingM(ring, { x: 0, y: 0 })))).toBeGreaterThan(100);
    }
  });
});
