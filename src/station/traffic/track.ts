import type { StaticReport } from "../../foundation/ais/report.js";
import type { LatLon } from "../../foundation/geo/plane.js";
import type { Vector } from "../../foundation/geo/vector.js";

/** What a ship has said about itself, merged from its static reports. */
export type Particulars = Omit<StaticReport, "kind" | "timeMs" | "mmsi" | "notTarget"> & {
  /** When it last gave its destination or its ETA. */
  voyageMs?: number;
};

export const NO_PARTICULARS: Particulars = Object.freeze({
  name: null,
  imo: null,
  callSign: null,
  shipType: null,
  lengthM: null,
  beamM: null,
  toSternM: null,
  toPortM: null,
});

/** All that decides whether a ship with no history is wanted, and what it is worth. */
export type ShipKind = Pick<Particulars, "shipType" | "lengthM"> & Pick<Track, "aisClass">;

export function kindOfTrack({ particulars: { shipType, lengthM }, aisClass }: Track): ShipKind {
  return { shipType, lengthM, aisClass };
}

/** A ship as of its last accepted position. */
export interface Track extends LatLon {
  mmsi: number;
  fixMs: number;
  /** On the station's plane. */
  position: Vector;
  velocity: Vector;
  /** False until it has reported, or moved enough to show, a speed and a course. */
  motionKnown: boolean;
  headingDeg: number | null;
  navStatus: number | null;
  aisClass: "A" | "B" | null;
  particulars: Particulars;
}
