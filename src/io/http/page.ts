import { readFile } from "node:fs/promises";
import { z } from "zod";
import { InputError, messageOf } from "../../foundation/common/input-error.js";
import { surveyGeoJson } from "../../foundation/geo/geojson-survey.js";
import type { LatLon } from "../../foundation/geo/plane.js";
import { landBackdrop } from "../land/land-backdrop.js";
import { formatPath } from "../options/problems.js";
import { readJsonFile } from "../options/text-files.js";
import type { HttpConfig } from "./http-config.js";
import type { PageSetup } from "./page-types.js";
import { LIMITS } from "./request-limits.js";
import { newRoutes, type Routes, sendJson } from "./routes.js";

const ASSETS = {
  "index.html": "text/html; charset=utf-8",
  "console.js": "text/javascript; charset=utf-8",
  "console.css": "text/css; charset=utf-8",
};

/** A file of the built page. */
export function readAsset(name: string): Promise<string> {
  return readFile(new URL(`../../../dist/console/${name}`, import.meta.url), "utf8");
}

const point = z.tuple([z.number().min(-360).max(360), z.number().min(-90).max(90)], z.number());
const geoJson: z.ZodType = z.lazy(() =>
  z.discriminatedUnion("type", [
    z.object({ type: z.literal("FeatureCollection"), features: z.array(geoJson) }),
    z.object({ type: z.literal("Feature"), geometry: geoJson.nullable() }),
    z.object({ type: z.literal("GeometryCollection"), geometries: z.array(geoJson) }),
    z.object({ type: z.literal("Point"), coordinates: point }),
    z.object({ type: z.enum(["MultiPoint", "LineString"]), coordinates: point.array() }),
    z.object({ type: z.enum(["MultiLineString", "Polygon"]), coordinates: point.array().array() }),
    z.object({ type: z.literal("MultiPolygon"), coordinates: point.array().array().array() }),
  ]),
);

/** The shapes of the configured coastline as JSON, without their properties; `null` if there is none. */
export function readCoastline({ coastline: file }: HttpConfig): string {
  if (!file) return "null";
  try {
    const document = readJsonFile(file, LIMITS.coastlineBytes);
    const problem = surveyGeoJson(document, Number.POSITIVE_INFINITY);
    if (problem) throw new Error(`${formatPath(problem.path)}: ${problem.message}`);
    // `validate` stops at the first fault, where `parse` would list them all.
    if (!geoJson.validate(document)) throw new Error("it is not GeoJSON in degrees of longitude and latitude");
    return JSON.stringify(geoJson.parse(document));
  } catch (error) {
    throw new InputError(
      `http.coastline: ${error instanceof InputError ? "" : `cannot use ${file}: `}${messageOf(error)}`,
    );
  }
}

/** What to draw under the ships, as JSON: the configured coastline, or with no tiles either, the land round the bases. */
export function backdropOf(config: HttpConfig, bases: () => readonly LatLon[]): () => string {
  const configured = readCoastline(config);
  if (config.coastline || config.tiles) return () => configured;
  let made = { key: "", json: "" };
  return () => {
    const places = bases();
    const key = JSON.stringify(places);
    if (key !== made.key) made = { key, json: JSON.stringify(landBackdrop(places)) };
    return made.json;
  };
}

function policyOf({ tiles }: HttpConfig): string {
  const tileHost = tiles?.url.split("/").slice(0, 3).join("/").replace("{s}", "*") ?? "";
  return [
    "default-src 'none'",
    "script-src 'self'",
    "style-src 'self'",
    `img-src data: ${tileHost}`.trim(),
    "connect-src 'self'",
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
  ].join("; ");
}

/** The page, which holds no data and so is open to all, and what it asks for first. */
export function pageRoutes(config: HttpConfig, mode: PageSetup["mode"], bases: () => readonly LatLon[]): Routes {
  const backdrop = backdropOf(config, bases);
  const routes = newRoutes();
  for (const [name, type] of Object.entries(ASSETS)) {
    routes.get(name === "index.html" ? "/" : `/${name}`, async (c) =>
      c.body(await readAsset(name), 200, { "content-type": type, "content-security-policy": policyOf(config) }),
    );
  }
  return routes
    .get("/page/setup", (c) => {
      const { access, person } = c.var.caller;
      const tiles = access === "public" ? null : (config.tiles ?? null);
      return c.json({ mode, access, person, tiles } satisfies PageSetup);
    })
    .get("/page/coastline", (c) => sendJson(c, backdrop()));
}
