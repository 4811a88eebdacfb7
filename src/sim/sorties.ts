import type { LatLon } from "../foundation/geo/plane.js";
import type { MissReason } from "./referee.js";

export interface FlownVisit {
  mmsi: number;
  /** Where the drone was when the dwell began, and when it ended. */
  start: { time: string } & LatLon;
  end: { time: string } & LatLon;
}

/** One flight of a simulated drone, as `replay --json` prints it. */
export interface FlownSortie {
  drone: string;
  launch: string;
  land: string;
  inspections: FlownVisit[];
  misses: (FlownVisit & { reason: MissReason })[];
  /** How often a revision took away the ship that the drone was flying to. */
  swaps: number;
  /** The battery ran out: `land` is when the drone came down, away from its base. */
  ditched?: true;
}

export interface Figures {
  /** Different ships with a successful inspection. */
  inspected: number;
  /** Visits that took no sample. */
  missed: number;
  sorties: number;
  flightS: number;
  /** Null with nothing to divide by. */
  flightPerShipS: number | null;
  swapsPerSortie: number | null;
}

export function figuresOf(sorties: readonly FlownSortie[]): Figures {
  const total = (count: (sortie: FlownSortie) => number): number => sorties.reduce((sum, each) => sum + count(each), 0);
  const inspected = new Set(sorties.flatMap(({ inspections }) => inspections.map(({ mmsi }) => mmsi))).size;
  const flightS = total(({ launch, land }) => (Date.parse(land) - Date.parse(launch)) / 1000);
  return {
    inspected,
    missed: total(({ misses }) => misses.length),
    sorties: sorties.length,
    flightS: Math.round(flightS),
    flightPerShipS: inspected > 0 ? Math.round(flightS / inspected) : null,
    swapsPerSortie: sorties.length > 0 ? Math.round((100 * total(({ swaps }) => swaps)) / sorties.length) / 100 : null,
  };
}
