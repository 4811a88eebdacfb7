import { type JsonObject, objectOf } from "../../../foundation/ais/json-fields.js";

const MAX_DEPTH = 4;
const MAX_FIELDS = 300;

/** A JSON record as the cells of a row, by name. An inner field goes by its own name, unless that is taken. */
export function fieldsOf(record: JsonObject): Map<string, string> {
  const fields = new Map<string, string>();
  const add = (object: JsonObject, parent: string, depth: number): void => {
    const inner: [string, JsonObject][] = [];
    for (const [key, value] of Object.entries(object)) {
      if (fields.size >= MAX_FIELDS) return;
      // GeoJSON's own "type" is not the ship's.
      if (key === "type" && value === "Feature") continue;
      const text = cellText(value);
      if (text !== undefined) fields.set(fields.has(key) ? `${parent} ${key}` : key, text);
      else if (!Array.isArray(value)) inner.push([key, objectOf(value)]);
    }
    if (depth < MAX_DEPTH) for (const [key, value] of inner) add(value, key, depth + 1);
  };
  add(record, "", 1);
  return fields;
}

/** A value as a table would show it. Undefined for a list, or an object that is not a GeoJSON point. */
export function cellText(value: unknown): string | undefined {
  if (value === null || value === undefined) return "";
  if (typeof value !== "object") return String(value).trim();
  const { type, coordinates } = objectOf(value);
  const isPoint =
    type === "Point" && Array.isArray(coordinates) && coordinates.every((each) => typeof each === "number");
  return isPoint ? `POINT (${coordinates[0]} ${coordinates[1]})` : undefined;
}
