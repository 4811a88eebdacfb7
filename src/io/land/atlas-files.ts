import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { messageOf } from "../../foundation/common/input-error.js";
import type { LatLon } from "../../foundation/geo/plane.js";

// scripts/atlas.mjs writes these files, and describes their form.

export const LAND_CREDIT = "Shores © OpenStreetMap contributors (ODbL), towns GeoNames (CC BY). Not for navigation.";

/** In degrees. Across the date line, `east` is over 180 or `west` under -180, and so are the places in the box. */
export interface Box {
  west: number;
  south: number;
  east: number;
  north: number;
}

/** Its last corner joins its first. */
export type Ring = [lon: number, lat: number][];

export interface Town extends LatLon {
  name: string;
  population: number;
}

const UNITS_PER_DEGREE = 1e4;
const TURNS_DEG = [-360, 0, 360];

function atlasFile(name: string): Buffer {
  try {
    return readFileSync(new URL(`../../../atlas/${name}`, import.meta.url));
  } catch (error) {
    throw new Error(`The map's data cannot be read (${messageOf(error)}). In a checkout, run npm run build.`);
  }
}

/** The edges of seas and large lakes, cut to the box. A place is in the water if it is inside an odd number of them. */
export function waterRings(box: Box): Ring[] {
  const bytes = atlasFile("shores.bin");
  let at = 0;
  const next = (): number => {
    let value = 0;
    for (let shift = 0, byte = 128; byte > 127; shift += 7) {
      byte = bytes[at++];
      value |= (byte & 127) << shift;
    }
    return (value >>> 1) ^ -(value & 1);
  };
  const rings: Ring[] = [];
  while (at < bytes.length) {
    const [west, south, east, north, size] = [next(), next(), next(), next(), next()];
    const start = at;
    for (const turnDeg of north < box.south * UNITS_PER_DEGREE || south > box.north * UNITS_PER_DEGREE
      ? []
      : TURNS_DEG) {
      if (east / UNITS_PER_DEGREE + turnDeg < box.west || west / UNITS_PER_DEGREE + turnDeg > box.east) continue;
      const cutter = new Cutter(box);
      let [x, y] = [west + turnDeg * UNITS_PER_DEGREE, south];
      for (at = start; at < start + size; ) {
        x += next();
        y += next();
        cutter.add(x / UNITS_PER_DEGREE, y / UNITS_PER_DEGREE);
      }
      rings.push(cutter.ring());
    }
    at = start + size;
  }
  return rings.filter((ring) => ring.length >= 3);
}

/** Cuts a ring to a box. A continent has 200,000 corners, so those that cannot matter are dropped as they come. */
class Cutter {
  private readonly corners: Ring = [];
  private sides = 0;
  private sidesBefore = 0;

  constructor(private readonly box: Box) {}

  add(lon: number, lat: number): void {
    const { box, corners } = this;
    const sides = (lon < box.west ? 1 : lon > box.east ? 2 : 0) | (lat < box.south ? 4 : lat > box.north ? 8 : 0);
    // Of three corners beyond one side, the middle one makes no difference inside the box.
    if (sides & this.sides & this.sidesBefore) {
      const last = corners[corners.length - 1];
      last[0] = lon;
      last[1] = lat;
    } else {
      corners.push([lon, lat]);
      this.sidesBefore = this.sides;
    }
    this.sides = sides;
  }

  ring(): Ring {
    const { west, south, east, north } = this.box;
    return keepSide(keepSide(keepSide(keepSide(this.corners, 0, west, 1), 0, east, -1), 1, south, 1), 1, north, -1);
  }
}

/** The part of a ring on one side of a meridian or a parallel. */
function keepSide(ring: Ring, axis: 0 | 1, limit: number, sign: 1 | -1): Ring {
  const kept: Ring = [];
  for (const [at, to] of ring.entries()) {
    const from = ring[(at || ring.length) - 1];
    const [wasIn, isIn] = [sign * (from[axis] - limit) >= 0, sign * (to[axis] - limit) >= 0];
    if (wasIn !== isIn) {
      const other = from[1 - axis] + ((limit - from[axis]) / (to[axis] - from[axis])) * (to[1 - axis] - from[1 - axis]);
      kept.push(axis === 0 ? [limit, other] : [other, limit]);
    }
    if (isIn) kept.push(to);
  }
  return kept;
}

/** The largest first. */
export function townsIn(box: Box): Town[] {
  const towns: Town[] = [];
  for (const [, lonText, latText, population, name] of gunzipSync(atlasFile("towns.tsv.gz"))
    .toString()
    .matchAll(/^(\S+)\t(\S+)\t(\d+)\t(.*)$/gm)) {
    const lat = Number(latText);
    if (lat < box.south || lat > box.north) continue;
    const lon = TURNS_DEG.map((turnDeg) => Number(lonText) + turnDeg).find(
      (each) => each >= box.west && each <= box.east,
    );
    if (lon !== undefined) towns.push({ name, lat, lon, population: Number(population) });
  }
  return towns.sort((a, b) => b.population - a.population);
}
