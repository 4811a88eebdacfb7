import { parseJson } from "../common/json.js";

// Frames come from outside, so every field may be absent or of another type.

export type JsonObject = Record<string, unknown>;

export function objectOf(value: unknown): JsonObject {
  return typeof value === "object" && value !== null ? (value as JsonObject) : {};
}

export function listOf(value: unknown): unknown[] {
  return Array.isArray(value) ? value : [];
}

export function numberOf(value: unknown): number {
  if (typeof value === "string" && value.trim() !== "") return Number(value);
  return typeof value === "number" ? value : Number.NaN;
}

export function textOf(value: unknown): string {
  return typeof value === "string" ? value : "";
}

/** Undefined unless the text is a JSON object. */
export function parseObject(text: string): JsonObject | undefined {
  const value = parseJson(text);
  return objectOf(value) === value && !Array.isArray(value) ? (value as JsonObject) : undefined;
}
