import { type LatLon, wrapDeg } from "../../foundation/geo/plane.js";
import { DEGREE_RAD } from "../../foundation/geo/vector.js";
import { type Box, type Ring, waterRings } from "./atlas-files.js";

export const KM_PER_DEGREE = 111.195;
/** The data, like the maps, ends here. */
const HIGHEST_LAT = 85;
const BANDS = 256;

/** The box that holds the places with a margin round each, on the first one's side of the date line. */
export function boxAround(places: readonly LatLon[], marginKm: number): Box {
  const lats = places.map(({ lat }) => lat);
  const lons = places.map(({ lon }) => places[0].lon + wrapDeg(lon - places[0].lon));
  const marginDeg = marginKm / KM_PER_DEGREE;
  const within = (lat: number): number => Math.max(-HIGHEST_LAT, Math.min(HIGHEST_LAT, lat));
  const acrossDeg = Math.min(60, marginDeg / Math.cos(within(places[0].lat) * DEGREE_RAD));
  return {
    west: Math.min(...lons) - acrossDeg,
    south: within(Math.min(...lats) - marginDeg),
    east: Math.max(...lons) + acrossDeg,
    north: within(Math.max(...lats) + marginDeg),
  };
}

/** Good for the tens of kilometres that a drone flies. */
export function kmBetween(a: LatLon, b: LatLon): number {
  return KM_PER_DEGREE * Math.hypot(a.lat - b.lat, wrapDeg(a.lon - b.lon) * Math.cos(a.lat * DEGREE_RAD));
}

/** The land in one box. Its shore can be some hundreds of metres out, so nothing is ever routed by it. */
export class Land {
  private bands: Ring[] | undefined;

  constructor(
    readonly box: Box,
    private readonly water: Ring[] = waterRings(box),
  ) {}

  /** To be filled by the even-odd rule. */
  get rings(): Ring[] {
    const { west, south, east, north } = this.box;
    return [
      [
        [west, south],
        [east, south],
        [east, north],
        [west, north],
      ],
      ...this.water,
    ];
  }

  /** Open lines, without the edges that the box and the date line have cut. */
  get shores(): Ring[] {
    const { west, south, east, north } = this.box;
    const lines: Ring[] = [];
    for (const ring of this.water) {
      let line: Ring | undefined;
      for (const [at, to] of ring.entries()) {
        const from = ring[(at || ring.length) - 1];
        const isCut =
          (from[0] === to[0] && (to[0] === west || to[0] === east || Math.abs(to[0]) === 180)) ||
          (from[1] === to[1] && (to[1] === south || to[1] === north));
        if (isCut) line = undefined;
        else if (line) line.push(to);
        else {
          line = [from, to];
          lines.push(line);
        }
      }
    }
    return lines;
  }

  /** False outside the box. */
  has({ lat, lon }: LatLon): boolean {
    const { west, south, east, north } = this.box;
    const x = west + ((((lon - west) % 360) + 360) % 360);
    if (!(lat > south && lat < north && x < east)) return false;
    this.bands ??= this.edgesByBand();
    const ends = this.bands[this.bandOf(lat)];
    let isLand = true;
    for (let at = 0; at < ends.length; at += 2) {
      const [a, b] = [ends[at], ends[at + 1]];
      if (a[1] > lat !== b[1] > lat && x < a[0] + ((lat - a[1]) * (b[0] - a[0])) / (b[1] - a[1])) isLand = !isLand;
    }
    return isLand;
  }

  /** With fewer corners. `toleranceKm` says how much detail a place needs. */
  thinned(toleranceKm: (place: LatLon) => number): Land {
    const { west, south, east, north } = this.box;
    const thin = (ring: Ring): Ring => {
      let last: LatLon | undefined;
      return ring.filter(([lon, lat]) => {
        const place = { lat, lon };
        const isOnEdge = lon === west || lon === east || lat === south || lat === north || Math.abs(lon) === 180;
        if (last && !isOnEdge && kmBetween(last, place) < toleranceKm(place)) return false;
        last = place;
        return true;
      });
    };
    return new Land(
      this.box,
      this.water.map(thin).filter((ring) => ring.length >= 3),
    );
  }

  private bandOf(lat: number): number {
    return Math.max(
      0,
      Math.min(BANDS - 1, Math.floor((BANDS * (lat - this.box.south)) / (this.box.north - this.box.south))),
    );
  }

  /** For each strip of latitude, the two ends of every edge that enters it. */
  private edgesByBand(): Ring[] {
    const bands = Array.from({ length: BANDS }, (): Ring => []);
    for (const ring of this.water) {
      for (const [at, to] of ring.entries()) {
        const from = ring[(at || ring.length) - 1];
        const last = this.bandOf(Math.max(from[1], to[1]));
        for (let band = this.bandOf(Math.min(from[1], to[1])); band <= last; band++) bands[band].push(from, to);
      }
    }
    return bands;
  }
}
