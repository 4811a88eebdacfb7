import type { LatLon } from "./plane.js";

/** A crewed aircraft, as ADS-B or AIS gives it. Null stands for unknown. */
export interface AircraftReport extends LatLon {
  /** Its ICAO address in hex, or its MMSI. */
  id: string;
  name: string | null;
  /** How old the position was when it was received. */
  ageS: number;
  /** `pressure` is by the standard atmosphere, and `ellipsoid` by GNSS. Neither is the height above the sea. */
  altitude: { metres: number; over: "pressure" | "ellipsoid" } | null;
  onGround: boolean;
  sogKn: number | null;
  cogDeg: number | null;
  climbMps: number | null;
}

/** The number if it is one, and within the bounds. */
export function within(value: unknown, least: number, most: number): number | null {
  return typeof value === "number" && value >= least && value <= most ? value : null;
}

/** Receivers write 0, 0 for no position. */
export function placeOf(lat: unknown, lon: unknown): LatLon | null {
  const place = { lat: within(lat, -90, 90), lon: within(lon, -180, 180) };
  return place.lat === null || place.lon === null || (lat === 0 && lon === 0)
    ? null
    : { lat: place.lat, lon: place.lon };
}
