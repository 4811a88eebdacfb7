import { roundTo } from "../../foundation/common/numbers.js";
import type { LatLon } from "../../foundation/geo/plane.js";
import { LAND_CREDIT, type Ring, townsIn } from "./atlas-files.js";
import { boxAround, kmBetween, Land } from "./land.js";

/** Land is drawn in full this near a base, and ever more roughly out to the edge. */
const DETAIL_KM = 60;
const EDGE_KM = 700;
const MOST_TOWNS = 150;

/** The land round some bases as GeoJSON, with its towns and its credit. */
export function landBackdrop(bases: readonly LatLon[]): object {
  const awayKm = (place: LatLon): number => Math.min(...bases.map((base) => kmBetween(base, place)));
  const land = new Land(boxAround(bases, EDGE_KM)).thinned((place) => (awayKm(place) - DETAIL_KM) / 30);
  const rounded = (ring: Ring): Ring => ring.map(([lon, lat]) => [roundTo(lon, 4), roundTo(lat, 4)]);
  return {
    type: "GeometryCollection",
    geometries: [
      { type: "Polygon", coordinates: land.rings.map((ring) => rounded([...ring, ring[0]])) },
      { type: "MultiLineString", coordinates: land.shores.map(rounded) },
    ],
    towns: townsIn(boxAround(bases, DETAIL_KM))
      .slice(0, MOST_TOWNS)
      .map(({ name, lat, lon }) => ({ name, lat, lon })),
    credit: LAND_CREDIT,
  };
}
