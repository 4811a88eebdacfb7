import { LocalPlane } from "../../../src/foundation/geo/plane.js";

export const ORIGIN = { lat: 54.473, lon: 12.502 };
const plane = new LocalPlane(ORIGIN);

/** [longitude, latitude] of a place in metres from the origin. */
export function lonLat(x, y) {
  const { lat, lon } = plane.toLatLon({ x, y });
  return [lon, lat];
}

export function rectangle(west, south, east, north) {
  return [lonLat(west, south), lonLat(east, south), lonLat(east, north), lonLat(west, north), lonLat(west, south)];
}

export function ed269Zone(identifier, horizontalProjection, { volume, ...fields } = {}) {
  const limits = { uomDimensions: "M", lowerLimit: 0, lowerVerticalReference: "AGL", upperLimit: 150, ...volume };
  return {
    identifier,
    name: `${identifier} range`,
    type: "COMMON",
    restriction: "PROHIBITED",
    applicability: [{ permanent: "YES" }],
    geometry: [{ ...limits, horizontalProjection }],
    ...fields,
  };
}

export function ed318Zone(identifier, geometry, { layer, ...properties } = {}) {
  return {
    type: "Feature",
    geometry: { ...geometry, layer: { lower: 0, upper: 150, uom: "m", ...layer } },
    properties: {
      identifier,
      name: [{ text: `${identifier} range`, lang: "en-GB" }],
      type: "PROHIBITED",
      ...properties,
    },
  };
}

export const polygon = (...rings) => ({ type: "Polygon", coordinates: rings });
export const collection = (...features) => ({ type: "FeatureCollection", features });
