import { z } from "zod";
import { type LatLon, wrapDeg } from "./plane.js";

/** One polygon of a GeoJSON document. Its rings are open: the first corner is not repeated. */
export interface Region {
  name: string;
  outline: LatLon[];
  holes: LatLon[][];
}

const position = z
  .tuple(
    [
      z.number().min(-360).max(360),
      z.number().min(-90, "GeoJSON puts longitude first").max(90, "GeoJSON puts longitude first"),
    ],
    z.number(),
  )
  // A shape across the date line may be drawn past 180, which no message to a drone may hold.
  .transform(([lon, lat]): LatLon => ({ lat, lon: Math.abs(lon) > 180 ? wrapDeg(lon) : lon }));
const ring = z
  .array(position)
  .transform((corners) => corners.filter((corner, index) => !samePlace(corner, corners[(index + 1) % corners.length])))
  .refine((corners) => corners.length >= 3, "a ring needs at least three different corners");
const rings = z.array(ring).min(1);
const polygon = z.object({ type: z.literal("Polygon"), coordinates: rings });
const multiPolygon = z.object({ type: z.literal("MultiPolygon"), coordinates: z.array(rings) });
const feature = z.object({
  type: z.literal("Feature"),
  properties: z.object({ name: z.unknown().optional() }).nullish(),
  geometry: z.discriminatedUnion("type", [polygon, multiPolygon]),
});
const collection = z.object({ type: z.literal("FeatureCollection"), features: z.array(feature) });
const document = z.discriminatedUnion("type", [polygon, multiPolygon, feature, collection]);

function samePlace(a: LatLon, b: LatLon): boolean {
  return a.lat === b.lat && a.lon === b.lon;
}

function regionsOf(shape: z.infer<typeof document>, name = ""): Region[] {
  if (shape.type === "FeatureCollection") return shape.features.flatMap((each) => regionsOf(each));
  if (shape.type === "Feature") {
    const given = shape.properties?.name;
    return regionsOf(shape.geometry, typeof given === "object" ? "" : String(given ?? ""));
  }
  const polygons = shape.type === "Polygon" ? [shape.coordinates] : shape.coordinates;
  return polygons.map(([outline, ...holes]) => ({ name, outline, holes }));
}

/** A Polygon, MultiPolygon, Feature or FeatureCollection, as its polygons. */
export const geoJsonRegionsSchema = document.transform((shape) => regionsOf(shape));
