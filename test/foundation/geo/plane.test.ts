import fc from "fast-check";
import { expect, test } from "vitest";
import { geoJsonRegionsSchema } from "../../../src/foundation/geo/geojson.js";
import { LocalPlane } from "../../../src/foundation/geo/plane.js";
import { advance, airVelocity, bearingDeg, distanceM, magnitude } from "../../../src/foundation/geo/vector.js";

const between = (min, max) => fc.double({ min, max, noNaN: true });

test("a point comes back from latitude and longitude to within a millimetre, anywhere", () => {
  const origin = fc.record({ lat: between(-85, 85), lon: between(-180, 180) });
  const point = fc.record({ x: between(-2e5, 2e5), y: between(-2e5, 2e5) });
  const property = fc.property(origin, point, (at, start) => {
    const plane = new LocalPlane(at);
    expect(distanceM(plane.toPlane(plane.toLatLon(start)), start)).toBeLessThan(0.001);
  });
  fc.assert(property, { seed: 1 });
});

test.each([
  // A tenth of a degree on the WGS84 ellipsoid.
  [{ lat: -0.05, lon: 0 }, { lat: 0.05, lon: 0 }, 11_057.4],
  [{ lat: 0, lon: 179.95 }, { lat: 0, lon: -179.95 }, 11_131.9],
  [{ lat: 70, lon: 20 }, { lat: 70, lon: 20.1 }, 3818.7],
])("from %j to %j is %f m", (origin, place, lengthM) => {
  expect(magnitude(new LocalPlane(origin).toPlane(place))).toBeCloseTo(lengthM, 0);
});

test("the far side of the globe is not folded back onto the base", () => {
  expect(magnitude(new LocalPlane({ lat: 0, lon: 0 }).toPlane({ lat: 0, lon: 180 }))).toBeGreaterThan(1e7);
});

test("a ship that steers true north at 70° keeps its longitude", () => {
  const plane = new LocalPlane({ lat: 70, lon: 20 });
  const at = { lat: 70, lon: 21 };
  const velocity = plane.toVelocity(at, 20, 0);
  expect(plane.toLatLon(advance(plane.toPlane(at), velocity, 600)).lon).toBeCloseTo(21, 4);
  expect(plane.toCourse(at, plane.toVelocity(at, 20, 45))).toEqual({
    sogKn: expect.closeTo(20),
    cogDeg: expect.closeTo(45),
  });
});

test("a west wind moves the air east", () => {
  expect(bearingDeg(airVelocity({ speedMps: 5, fromDeg: 270 }))).toBeCloseTo(90);
});

test("GeoJSON gives named regions with open rings, heights dropped", () => {
  const ring = [
    [12, 54, 0],
    [13, 54, 0],
    [13, 55, 0],
    [12, 54, 0],
  ];
  const feature = {
    type: "Feature",
    properties: { name: "Range" },
    geometry: { type: "MultiPolygon", coordinates: [[ring]] },
  };
  const outline = [
    { lat: 54, lon: 12 },
    { lat: 54, lon: 13 },
    { lat: 55, lon: 13 },
  ];
  expect(geoJsonRegionsSchema.parse({ type: "FeatureCollection", features: [feature] })).toEqual([
    { name: "Range", outline, holes: [] },
  ]);
});
