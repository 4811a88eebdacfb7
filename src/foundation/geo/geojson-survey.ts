import { formatCount } from "../common/text.js";

export interface GeoJsonProblem {
  path: (string | number)[];
  message: string;
}

const NESTED = ["features", "geometry", "geometries", "coordinates"];

/**
 * The first corner that is not in degrees, or that there are over `mostEntries` corners, rings and features. A schema
 * would list every wrong corner of a large file, and run out of memory doing it.
 */
export function surveyGeoJson(document: unknown, mostEntries: number): GeoJsonProblem | undefined {
  let entries = 0;
  const within = (key: string | number, found?: GeoJsonProblem): GeoJsonProblem | undefined =>
    found && (found.path.length === 0 && entries > mostEntries ? found : { ...found, path: [key, ...found.path] });
  const survey = (value: unknown, isShape: boolean): GeoJsonProblem | undefined => {
    if (++entries > mostEntries) {
      return { path: [], message: `it has over ${formatCount(mostEntries)} corners and shapes; simplify or clip it` };
    }
    const isList = Array.isArray(value);
    if (isShape && !(isList && (value.length === 0 || Array.isArray(value[0])))) {
      const message = cornerProblem(value);
      return message ? { path: [], message } : undefined;
    }
    if (typeof value !== "object" || value === null) return undefined;
    const parts = value as Record<string | number, unknown>;
    for (const key of isList ? value.keys() : NESTED.filter((name) => parts[name])) {
      const found = within(key, survey(parts[key], isShape || key === "coordinates"));
      if (found) return found;
    }
    return undefined;
  };
  return survey(document, false);
}

function cornerProblem(corner: unknown): string | undefined {
  const isNumbers = Array.isArray(corner) && corner.length >= 2 && corner.every(Number.isFinite);
  if (!isNumbers) return "a corner must be two numbers with no quotes, as [longitude, latitude]";
  const [lon, lat] = corner.map(Math.abs);
  if (lon > 360 || lat > 360) {
    return "a corner is not in degrees; if it is in the metres of a grid such as UTM, save the file as WGS84 (EPSG:4326)";
  }
  return lat > 90 ? "its latitude is over 90; GeoJSON puts longitude first" : undefined;
}
