import { InputError } from "../common/input-error.js";
import { printable } from "../common/text.js";
import { ALWAYS, type Period } from "./airspace-times.js";
import { boxOf, boxRound, type DegreeBox, touches } from "./degree-box.js";
import type { Region } from "./geojson.js";
import { type Doubt, type Fields, fieldsOf, type Layer, numberOf, readLayer, readPeriods } from "./geozone-terms.js";
import { type LatLon, LocalPlane, wrapDeg } from "./plane.js";
import { fromBearing } from "./vector.js";

/** One volume of a zone. A zone with several shapes or layers is several of these, with one id. */
export interface Geozone extends Region, Layer {
  /** Its identifier, or else its name. */
  id: string;
  /** Such as PROHIBITED or NO_RESTRICTION. Null for a plain GeoJSON polygon. */
  restriction: string | null;
  periods: Period[];
  /** What couldn't be read, and so was taken at its most restrictive. */
  unread: string[];
}

type Terms = Omit<Geozone, "outline" | "holes" | keyof Layer>;

const RESTRICTIONS = /^(PROHIBITED|REQ_AUTHORI[SZ]ATION|CONDITIONAL|NO_RESTRICTION|USPACE)$/;
const MAX_TEXT_LENGTH = 120;
/** The most ragged shore is far shorter than this, measured in the diagonal of its box. */
const TANGLE = { corners: 400, diagonals: 150 };
const MAX_RADIUS_M = 1_000_000;
/** A circle becomes the polygon round it, with corners at most this far out unless that takes too many. */
const CIRCLE_EXCESS_M = 10;
const CIRCLE_CORNERS = { least: 8, most: 64 };

/**
 * The zones of a GeoJSON, ED-269 or ED-318 document. With `near`, published zones that lie outside it are left out.
 * Throws `InputError` at the first shape that can't be read: nobody can tell where that zone is.
 */
export function readGeozones(document: unknown, near?: DegreeBox): Geozone[] {
  const top = fieldsOf(document);
  const listed = Array.isArray(document) ? document : (top.UASZoneList ?? top.features);
  if (!Array.isArray(listed) && (typeof top.type !== "string" || top.type === "FeatureCollection")) {
    throw new InputError("it is not GeoJSON, ED-269 or ED-318: it has no `features`, `UASZoneList` or polygon");
  }
  const entries: unknown[] = Array.isArray(listed) ? listed : [top.type === "Feature" ? top : { geometry: top }];
  const reader = new ZoneReader(near, textOf(fieldsOf(fieldsOf(top.crs).properties).name));
  for (const [index, entry] of entries.entries()) reader.read(fieldsOf(entry), index);
  return reader.zones;
}

class ZoneReader {
  readonly zones: Geozone[] = [];
  private label = "";

  constructor(
    private readonly near: DegreeBox | undefined,
    private readonly system: string,
  ) {}

  read(entry: Fields, index: number): void {
    const isEd269 = Array.isArray(entry.geometry);
    const fields = isEd269 ? entry : fieldsOf(entry.properties);
    const unread: string[] = [];
    const doubt: Doubt = (what) => void (unread.includes(what) || unread.push(what));
    const name = textOf(fields.name);
    const id = textOf(fields.identifier) || name;
    const stated = textOf(fields.restriction ?? fields.type).toUpperCase();
    const isPublished = isEd269 || RESTRICTIONS.test(stated);
    const terms: Terms = {
      id,
      name: name || id,
      restriction: isPublished ? stated || "PROHIBITED" : null,
      periods: isPublished || fields.limitedApplicability ? readTimes(fields, doubt) : [ALWAYS],
      unread,
    };
    this.label = `zone ${index + 1}${id && ` (${id})`}`;
    if (!Array.isArray(entry.geometry)) {
      const geometry = fieldsOf(entry.geometry);
      const parts = geometry.type === "GeometryCollection" ? this.list(geometry.geometries) : [geometry];
      for (const part of parts.map(fieldsOf)) {
        this.add(terms, readLayer(fieldsOf(part.layer ?? geometry.layer), doubt), part);
      }
      return;
    }
    for (const volume of this.list(entry.geometry).map(fieldsOf)) {
      this.add(terms, readLayer(volume, doubt), fieldsOf(volume.horizontalProjection));
    }
  }

  private add(terms: Terms, layer: Layer, shape: Fields): void {
    // A plain polygon that is far away may have its coordinates swapped, so it is kept for that check.
    const near = terms.restriction === null ? undefined : this.near;
    for (const [outline, ...holes] of this.polygons(shape, near)) {
      if (near && !touches(near, outline)) continue;
      if (outline.length < 3) this.refuse("a ring needs at least three different corners");
      if ([outline, ...holes].some(isTangled)) this.refuse("its corners are out of order: the outline is a tangle");
      this.zones.push({ ...terms, ...layer, outline, holes: holes.filter((hole) => hole.length >= 3) });
    }
  }

  private polygons({ type, coordinates, center, radius, extent }: Fields, near?: DegreeBox): LatLon[][][] {
    const polygon = (value: unknown): LatLon[][][] => {
      const rings = this.list(value);
      return near && this.isFar(rings[0], near) ? [] : [rings.map((ring) => this.ring(ring))];
    };
    if (type === "Polygon") return polygon(coordinates);
    if (type === "MultiPolygon") return this.list(coordinates, 0).flatMap(polygon);
    if (type === "Circle") return this.circle(center, radius, near);
    if (type === "Point" && extent) return this.circle(coordinates, fieldsOf(extent).radius, near);
    const found = type === undefined ? "it has no shape" : `its shape is a ${textOf(type)}`;
    return this.refuse(`${found}; give a Polygon, a MultiPolygon or a circle`);
  }

  /** Most of a country's corners are only looked at, and never copied. */
  private isFar(ring: unknown, near: DegreeBox): boolean {
    let [west, south, east, north] = [Infinity, Infinity, -Infinity, -Infinity];
    for (const corner of this.list(ring)) {
      const { lat, lon } = this.place(corner);
      west = Math.min(west, lon);
      east = Math.max(east, lon);
      south = Math.min(south, lat);
      north = Math.max(north, lat);
    }
    const diagonal = [
      { lat: south, lon: west },
      { lat: north, lon: east },
    ];
    return east - west < 180 && !touches(near, diagonal);
  }

  /** Open: the first corner is not repeated. */
  private ring(value: unknown): LatLon[] {
    const corners = this.list(value).map((each) => this.place(each));
    const differs = ({ lat, lon }: LatLon, index: number): boolean => {
      const next = corners[(index + 1) % corners.length];
      return lat !== next.lat || lon !== next.lon;
    };
    const distinct = corners.filter(differs);
    return distinct.length > 0 ? distinct : [corners[0]];
  }

  private circle(centre: unknown, radius: unknown, near?: DegreeBox): LatLon[][][] {
    const plane = new LocalPlane(this.place(centre));
    const radiusM = numberOf(radius);
    if (!(radiusM > 0 && radiusM <= MAX_RADIUS_M)) {
      this.refuse(`a circle needs a radius in metres, of at most ${MAX_RADIUS_M / 1000} km`);
    }
    const { south, north } = boxRound([plane.origin], radiusM);
    if (near && (north < near.south || south > near.north)) return [];
    const wanted = Math.ceil(Math.PI / Math.acos(radiusM / (radiusM + CIRCLE_EXCESS_M)));
    const count = Math.min(CIRCLE_CORNERS.most, Math.max(CIRCLE_CORNERS.least, wanted));
    const cornerM = radiusM / Math.cos(Math.PI / count);
    return [[Array.from({ length: count }, (_, step) => plane.toLatLon(fromBearing((360 * step) / count, cornerM)))]];
  }

  private place(value: unknown): LatLon {
    const lon = Array.isArray(value) ? value[0] : undefined;
    const lat = Array.isArray(value) ? value[1] : undefined;
    if (!Number.isFinite(lon) || !Number.isFinite(lat)) this.refuse("a corner is not [longitude, latitude] in numbers");
    if (Math.abs(lon) > 360 || Math.abs(lat) > 360) {
      const system = /EPSG\D*(\d+)/i.exec(this.system)?.[1];
      const named = system ? ` (the file names EPSG:${system})` : "";
      this.refuse(
        `the coordinates are projected${named}, as UTM metres are, and not degrees; export the file as WGS84 (EPSG:4326)`,
      );
    }
    if (Math.abs(lat) > 90) this.refuse("a latitude is over 90; GeoJSON puts longitude first");
    return { lat, lon: Math.abs(lon) > 180 ? wrapDeg(lon) : lon };
  }

  private list(value: unknown, least = 1): unknown[] {
    return Array.isArray(value) && value.length >= least ? value : this.refuse("its shape has no list of coordinates");
  }

  private refuse(why: string): never {
    throw new InputError(`${this.label}: ${why}`);
  }
}

/** Such a ring crosses itself so often that working out what it covers would take minutes. */
function isTangled(ring: LatLon[]): boolean {
  if (ring.length <= TANGLE.corners) return false;
  const { west, south, east, north } = boxOf(ring);
  const lengthDeg = ring.reduce((sum, { lat, lon }, index) => {
    const last = ring.at(index - 1) as LatLon;
    return sum + Math.hypot(lat - last.lat, lon - last.lon);
  }, 0);
  return lengthDeg > TANGLE.diagonals * Math.hypot(east - west, north - south);
}

function readTimes(fields: Fields, doubt: Doubt): Period[] {
  return readPeriods(fields.limitedApplicability ?? fields.applicability, doubt);
}

/** ED-318 gives a text in each of several languages. */
function textOf(value: unknown): string {
  const versions = Array.isArray(value) ? value.map(fieldsOf) : [];
  const text = (versions.find(({ lang }) => /^en/i.test(String(lang))) ?? versions[0])?.text ?? value;
  if (typeof text !== "string" && typeof text !== "number") return "";
  return printable(String(text).slice(0, MAX_TEXT_LENGTH).trim());
}
