import { roundTo } from "../../foundation/common/numbers.js";
import { type LatLon, LocalPlane, wrapDeg } from "../../foundation/geo/plane.js";
import { advance, DEGREE_RAD, fromBearing } from "../../foundation/geo/vector.js";
import { boxAround, KM_PER_DEGREE, kmBetween, Land } from "../../io/land/land.js";
import type { Settings } from "../../station/contract/settings.js";
import type { Passages } from "./passages.js";
import { reachKm, screen } from "./screening.js";

export const GROUND_WORDS = {
  shore: "on the shore",
  unmapped: "among ships where the map shows no water, so it must be moved to the bank",
  offshore: "in open water, since no shore is within reach of the ships",
};
export type Ground = keyof typeof GROUND_WORDS;

export interface Candidate extends LatLon {
  ground: Ground;
  /** The screen's rough count of ships. */
  score: number;
}

/** Busy waters are tried until so many have a shore. */
const WATERS = { tried: 40, kept: 6 };
/** A site is this far inland, with this much land all round it, so that it is no rock or breakwater. */
const INLAND_M = 200;
const CLEAR_M = 120;
const MOST_SITES_PER_WATER = 300;
const BEARINGS_DEG = [0, 90, 180, 270, 45, 135, 225, 315];

/** The cell of a grid that is about square at any latitude. */
function cellOf(lat: number, lon: number, sizeKm: number): number {
  const row = Math.round((lat * KM_PER_DEGREE) / sizeKm);
  const across = Math.cos(((row * sizeKm) / KM_PER_DEGREE) * DEGREE_RAD);
  return row * 1e6 + Math.round((wrapDeg(lon) * KM_PER_DEGREE * across) / sizeKm);
}

/** Finds places for a base by the busiest waters of a log, and ranks them cheaply. */
export class SiteFinder {
  private readonly reachKm: number;
  private readonly waters: { marks: Int32Array; places: (LatLon & { ground: Ground })[] }[] = [];

  constructor(
    private readonly passages: Passages,
    private readonly settings: Settings,
  ) {
    this.reachKm = reachKm(settings);
    const seen = new Set<number>();
    const centres = this.busyCentres();
    for (const centre of centres) {
      const marks = this.marksNear([centre], 3 * this.reachKm);
      const places = this.placesBy(centre, marks).filter(({ lat, lon }) => {
        const cell = cellOf(lat, lon, this.reachKm / 25);
        return !seen.has(cell) && seen.add(cell);
      });
      const every = Math.ceil(places.length / MOST_SITES_PER_WATER);
      if (places.length > 0) this.waters.push({ marks, places: places.filter((_, at) => at % every === 0) });
      if (this.waters.length >= WATERS.kept) break;
    }
  }

  /**
   * The best sites for fleets of those sizes, well apart. With `partners`, the best to add to those bases.
   * `isAllowed` can rule a place out, as a keep-out zone does. There are none if no ship is under way.
   */
  best(
    count: number,
    fleets: readonly number[],
    partners: readonly LatLon[] = [],
    isAllowed = (_: LatLon): boolean => true,
  ): Candidate[] {
    const scored = this.scored(fleets, partners);
    const apartKm = this.reachKm / 6;
    const picked: Candidate[] = [];
    for (const candidate of scored.sort((a, b) => b.score - a.score)) {
      const isApart = [...partners, ...picked].every((other) => kmBetween(other, candidate) >= apartKm);
      if (isApart && picked.length < count && isAllowed(candidate)) picked.push(candidate);
    }
    return picked;
  }

  score(bases: readonly LatLon[], drones: number): number {
    return screen(this.passages, this.marksNear(bases, this.reachKm), this.settings, bases, drones);
  }

  private scored(fleets: readonly number[], partners: readonly LatLon[]): Candidate[] {
    const { passages, settings } = this;
    const ofPartners = this.marksNear(partners, this.reachKm);
    const raw = this.waters.flatMap((water) => {
      const marks = partners.length === 0 ? water.marks : this.inTimeOrder(water.marks, ofPartners);
      return water.places.map((place) => {
        const scores = fleets.map((drones) => screen(passages, marks, settings, [...partners, place], drones));
        return { ...place, score: scores.reduce((sum, each) => sum + each) / scores.length };
      });
    });
    // One ship more or less is luck, which neighbours do not share.
    const smoothed = raw.map((site) => {
      const near = raw.filter(
        (other) => Math.abs(other.lat - site.lat) < 0.1 && kmBetween(site, other) < this.reachKm / 12,
      );
      return { ...site, score: (site.score + near.reduce((sum, { score }) => sum + score, 0) / near.length) / 2 };
    });
    if (smoothed.some(({ score }) => score > 0) || partners.length > 0) return smoothed;
    // Reports too far apart to follow a ship by leave only the nearness of the traffic to go on.
    const [centre] = this.busyCentres();
    if (!centre) return [];
    const near = smoothed
      .filter((site) => kmBetween(site, centre) < this.reachKm)
      .sort((a, b) => kmBetween(a, centre) - kmBetween(b, centre));
    const offshore: Candidate = { ...rounded(centre), ground: "offshore", score: 0 };
    return near.length > 0 ? near : [offshore];
  }

  /** The middles of the cells that most ships sail through, the busiest first. */
  private busyCentres(): LatLon[] {
    const { wanted, lat, lon, ship } = this.passages;
    const cells = new Map<number, { ships: Set<number>; first: LatLon; lat: number; lon: number; marks: number }>();
    for (const mark of wanted) {
      const key = cellOf(lat[mark], lon[mark], this.reachKm);
      const cell = cells.get(key) ?? { ships: new Set(), first: this.passages.placeOf(mark), lat: 0, lon: 0, marks: 0 };
      if (cell.marks++ === 0) cells.set(key, cell);
      cell.ships.add(ship[mark]);
      cell.lat += lat[mark] - cell.first.lat;
      cell.lon += wrapDeg(lon[mark] - cell.first.lon);
    }
    return [...cells.values()]
      .sort((a, b) => b.ships.size - a.ships.size)
      .slice(0, WATERS.tried)
      .map((cell) => ({
        lat: cell.first.lat + cell.lat / cell.marks,
        lon: wrapDeg(cell.first.lon + cell.lon / cell.marks),
      }));
  }

  private marksNear(places: readonly LatLon[], km: number): Int32Array {
    const { passages } = this;
    const isNear = (mark: number, place: LatLon): boolean =>
      Math.abs(passages.lat[mark] - place.lat) * KM_PER_DEGREE <= km && kmBetween(place, passages.placeOf(mark)) <= km;
    return passages.wanted.filter((mark) => places.some((place) => isNear(mark, place)));
  }

  private inTimeOrder(a: Int32Array, b: Int32Array): Int32Array {
    const isIn = new Uint8Array(this.passages.count);
    for (const marks of [a, b]) for (const mark of marks) isIn[mark] = 1;
    return this.passages.wanted.filter((mark) => isIn[mark] === 1);
  }

  private placesBy(centre: LatLon, marks: Int32Array): (LatLon & { ground: Ground })[] {
    const land = new Land(boxAround([centre], 1.4 * this.reachKm));
    const every = Math.ceil(marks.length / 500);
    const sailed = [...marks.filter((_, at) => at % every === 0)].map((mark) => this.passages.placeOf(mark));
    const overLand = sailed.filter((place) => land.has(place));
    const plane = new LocalPlane(centre);
    const isLand = (point: { x: number; y: number }): boolean => land.has(plane.toLatLon(point));
    const shore = land.shores
      .flatMap((line) => pointsAlong(line, this.reachKm / 40))
      .flatMap((place) => {
        const inland = BEARINGS_DEG.map((bearingDeg) =>
          advance(plane.toPlane(place), fromBearing(bearingDeg, 1), INLAND_M),
        ).find(
          (point) =>
            isLand(point) &&
            BEARINGS_DEG.every((bearingDeg) => isLand(advance(point, fromBearing(bearingDeg, 1), CLEAR_M))),
        );
        return inland ? [{ ...rounded(plane.toLatLon(inland)), ground: "shore" as const }] : [];
      });
    const isRiver = overLand.length > 0.8 * sailed.length;
    return isRiver
      ? [...shore, ...overLand.map((place) => ({ ...rounded(place), ground: "unmapped" as const }))]
      : shore;
  }
}

function rounded({ lat, lon }: LatLon): LatLon {
  return { lat: roundTo(lat, 4), lon: roundTo(wrapDeg(lon), 4) };
}

/** Every corner, since headlands are corners, and more points where the corners are far apart. */
function pointsAlong(line: readonly [number, number][], stepKm: number): LatLon[] {
  const corners = line.map(([lon, lat]) => ({ lat, lon }));
  return corners.slice(1).flatMap((to, at) => {
    const from = corners[at];
    const steps = Math.max(1, Math.round(kmBetween(from, to) / stepKm));
    return Array.from({ length: steps }, (_, step) => ({
      lat: from.lat + ((to.lat - from.lat) * step) / steps,
      lon: from.lon + ((to.lon - from.lon) * step) / steps,
    }));
  });
}
