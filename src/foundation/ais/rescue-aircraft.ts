import { type AircraftReport, placeOf, within } from "../geo/aircraft-report.js";

/** As in a message of type 9, with its codes for "not available". */
export interface RescueFields {
  lat: unknown;
  lon: unknown;
  altitudeM?: unknown;
  sogKn: unknown;
  cogDeg: unknown;
}

/** A search-and-rescue aircraft. Its altitude may be by GNSS or by pressure, so it is given the wider doubt. */
export function rescueAircraft(mmsi: number, fields: RescueFields): AircraftReport | undefined {
  const place = placeOf(fields.lat, fields.lon);
  const metres = within(fields.altitudeM, 0, 4094);
  if (!place) return undefined;
  return {
    id: String(mmsi),
    name: `SAR ${mmsi}`,
    ...place,
    ageS: 0,
    altitude: metres === null ? null : { metres, over: "pressure" },
    onGround: false,
    sogKn: within(fields.sogKn, 0, 1022),
    cogDeg: within(fields.cogDeg, 0, 359.9),
    climbMps: null,
  };
}

/** Some aircraft carry a ship's transponder. Their MMSI, which starts with 111, gives them away. */
export function isAircraftMmsi(mmsi: number): boolean {
  return mmsi >= 111_000_000 && mmsi < 112_000_000;
}
