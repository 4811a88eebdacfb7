import { type LatLon, wrapDeg } from "./plane.js";
import { DEGREE_RAD } from "./vector.js";

/** Its longitudes run on past 180, so that west is always less than east. */
export interface DegreeBox {
  west: number;
  south: number;
  east: number;
  north: number;
}

/** A degree of latitude is nowhere shorter. */
const DEGREE_M = 110_500;
/** A ring this tall is the world's outline, and its long edges are meant: they don't cross the date line. */
const WORLDWIDE_DEG = 60;

export function boxOf(ring: readonly LatLon[]): DegreeBox {
  const box = { west: Infinity, south: Infinity, east: -Infinity, north: -Infinity };
  for (const { lat, lon } of ring) {
    box.west = Math.min(box.west, lon);
    box.east = Math.max(box.east, lon);
    box.south = Math.min(box.south, lat);
    box.north = Math.max(box.north, lat);
  }
  return box;
}

/** Holds everything within `reachM` of any of the places. */
export function boxRound(places: readonly LatLon[], reachM: number): DegreeBox {
  const [first] = places;
  const { west, south, east, north } = boxOf(
    places.map(({ lat, lon }) => ({ lat, lon: first.lon + wrapDeg(lon - first.lon) })),
  );
  const latDeg = reachM / DEGREE_M;
  const polewardDeg = Math.min(89, Math.max(-south, north) + latDeg);
  const lonDeg = Math.min(90, latDeg / Math.cos(polewardDeg * DEGREE_RAD));
  return {
    west: west - lonDeg,
    east: east + lonDeg,
    south: Math.max(-90, south - latDeg),
    north: Math.min(90, north + latDeg),
  };
}

/** The ring without a jump at the date line, on the turn of the globe that is nearest to the box. */
export function beside(box: DegreeBox, ring: readonly LatLon[]): LatLon[] {
  const { south, north } = boxOf(ring);
  let last = ring[0].lon;
  const joined = ring.map(({ lat, lon }) => {
    const isMeant = north - south > WORLDWIDE_DEG;
    last = isMeant ? lon : lon - 360 * Math.round((lon - last) / 360);
    return { lat, lon: last };
  });
  const { west, east } = boxOf(joined);
  const turnsDeg = 360 * Math.round((box.west + box.east - west - east) / 720);
  return turnsDeg === 0 ? joined : joined.map(({ lat, lon }) => ({ lat, lon: lon + turnsDeg }));
}

/** Whether the ring's own box touches this one. */
export function touches(box: DegreeBox, ring: readonly LatLon[]): boolean {
  const { south, north } = boxOf(ring);
  if (north < box.south || south > box.north) return false;
  const { west, east } = boxOf(beside(box, ring));
  return east >= box.west && west <= box.east;
}
