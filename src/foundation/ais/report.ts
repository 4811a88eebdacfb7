// In every report, null stands for unknown or "not available", and `timeMs` is when it was received.

/** Why a sender is never inspected: it is this station, a distress beacon, or has an MMSI that no ship has. */
export type NotTarget = "own" | "beacon" | "mmsi";

export interface PositionReport {
  kind: "position";
  timeMs: number | null;
  mmsi: number;
  lat: number | null;
  lon: number | null;
  sogKn: number | null;
  cogDeg: number | null;
  headingDeg: number | null;
  /** Positive to starboard. */
  turnDegPerMin: number | null;
  navStatus: number | null;
  /** The UTC second of the minute at which the ship took this fix. */
  second: number | null;
  aisClass: "A" | "B" | null;
  /** A long-range report (type 27), good to about 200 m. */
  coarse: boolean;
  /** Feeds and logs leave such reports out, except for `decode`. */
  notTarget?: NotTarget;
}

export interface StaticReport {
  kind: "static";
  timeMs: number | null;
  mmsi: number;
  name: string | null;
  imo: number | null;
  callSign: string | null;
  shipType: number | null;
  lengthM: number | null;
  beamM: number | null;
  /** From the GPS antenna, which is what a position report locates. */
  toSternM: number | null;
  toPortM: number | null;
  /** Both are left out by a report that has no place for them, and null if the crew has entered none. */
  destination?: string | null;
  /** In UTC, and with no year, as AIS has it: "12-24T18:00", or "12-24" if the hour is not given. */
  eta?: string | null;
  notTarget?: NotTarget;
}

/** Wind from an instrument on the same stream. */
export interface WindReport {
  kind: "wind";
  timeMs: number | null;
  speedMps: number;
  /** From true north. Null if the instrument gave a speed, and no direction that can be tied to north. */
  fromDeg: number | null;
  /** By the sensor's own clock, which may be wrong, so it only puts readings in order. */
  stampMs?: number;
  /** A broker kept it, so it may be from any time. */
  retained?: boolean;
}

export type ShipReport = PositionReport | StaticReport;
export type Report = ShipReport | WindReport;
