import { InputError } from "../../../foundation/common/input-error.js";
import { printable } from "../../../foundation/common/text.js";
import { ROLES, type Role, readColumnName, type Unit } from "./column-names.js";

/** What the user says that columns are. An empty name means that there is none. */
export type ColumnChoices = Partial<Record<Role, { name: string; unit?: Unit }>>;

const ALIASES: Record<string, Role> = {
  speed: "sog",
  course: "cog",
  type: "shipType",
  latitude: "lat",
  longitude: "lon",
};

/** From the values of `--column`, such as `lat=Breite` or `sog=V:km/h`. */
export function parseColumnChoices(texts: readonly string[]): ColumnChoices {
  const choices: ColumnChoices = {};
  for (const text of texts) {
    const [, key = "", value = ""] = /^([^=]+)=(.*)$/s.exec(text) ?? [];
    const wanted = key.trim().toLowerCase();
    const role =
      ROLES.find((each) => each.toLowerCase() === wanted) ??
      Object.entries(ALIASES).find(([alias]) => alias === wanted)?.[1];
    if (!role) {
      throw new InputError(`--column ${printable(text)}: give WHAT=NAME, where WHAT is one of ${ROLES.join(", ")}.`);
    }
    const colon = value.lastIndexOf(":");
    const { plain, unit } = readColumnName(`value ${value.slice(colon + 1)}`);
    const hasUnit = colon >= 0 && plain === "value" && unit !== undefined;
    choices[role] = hasUnit ? { name: value.slice(0, colon).trim(), unit } : { name: value.trim() };
  }
  return choices;
}

/** The place of the column of that name, or -1. Case matters only where it tells two columns apart. */
export function placeNamed(header: readonly string[], name: string): number {
  if (name === "") return -1;
  const exact = header.indexOf(name);
  return exact >= 0 ? exact : header.findIndex((each) => each.toLowerCase() === name.toLowerCase());
}
