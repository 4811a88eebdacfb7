import { printable } from "../../foundation/common/text.js";
import { magnitude } from "../../foundation/geo/vector.js";
import type { Instance } from "./instance.js";
import { MAX_COORDINATE_M, MAX_DRONES, MAX_SHIPS, MAX_SPEED_MPS, MAX_VALUE, MIN_SPEED_MPS } from "./instance-limits.js";
import {
  between,
  describe,
  fieldProblems,
  isObject,
  MOST_PROBLEMS_SHOWN,
  optional,
  type Rule,
  type Rules,
  refuse,
  rule,
} from "./rules.js";

const listOf = (most: number): Rule =>
  rule(`a list of at most ${most}`, (value) => Array.isArray(value) && value.length <= most);
const text = rule("a string that isn't empty", (value) => typeof value === "string" && value !== "");
const duration = rule("a finite number, 0 or more", (value) => Number.isFinite(value) && Number(value) >= 0);
const coordinate = between(-MAX_COORDINATE_M, MAX_COORDINATE_M);
const velocity = between(-MAX_SPEED_MPS, MAX_SPEED_MPS);

const INSTANCE: Rules = {
  name: optional(rule("a string", (value) => typeof value === "string")),
  bases: listOf(MAX_DRONES),
  drones: listOf(MAX_DRONES),
  ships: listOf(MAX_SHIPS),
  wind: optional(rule("an object with x and y", isObject)),
  dwell: optional(duration),
};
const WIND: Rules = { x: velocity, y: velocity };
const LISTS: Record<string, Rules> = {
  bases: { id: text, x: coordinate, y: coordinate },
  drones: {
    id: text,
    base: text,
    speed: between(MIN_SPEED_MPS, MAX_SPEED_MPS),
    endurance: optional(duration),
    maxShips: optional(rule("a whole number, 0 or more", (value) => Number.isInteger(value) && Number(value) >= 0)),
  },
  ships: {
    id: text,
    x: coordinate,
    y: coordinate,
    vx: velocity,
    vy: velocity,
    value: optional(between(0, MAX_VALUE)),
    until: optional(rule("a finite number", Number.isFinite)),
  },
};

/** Throws an InputError that names each field that is malformed or impossible. */
export function checkInstance(value: unknown): asserts value is Instance {
  refuse(fieldProblems("", value, INSTANCE));
  const instance = value as Instance;
  refuse(parts(instance).flatMap(({ path, item, rules }) => fieldProblems(`${path}.`, item, rules)));
  refuse(crossProblems(instance));
}

/** The first path of each field that means nothing to the solvers, which may be a misspelt limit. */
export function unknownFields(instance: Instance): string[] {
  const found = new Map<string, string>();
  for (const { path, item, rules } of [{ path: "", item: instance, rules: INSTANCE }, ...parts(instance)]) {
    for (const key of Object.keys(item as object)) {
      if (!Object.hasOwn(rules, key) && !found.has(key)) found.set(key, path ? `${path}.${key}` : key);
    }
  }
  return [...found.values()].slice(0, MOST_PROBLEMS_SHOWN).map((path) => printable(path.slice(0, 60)));
}

interface Part {
  path: string;
  item: unknown;
  rules: Rules;
}

function parts(instance: Instance): Part[] {
  const items = (["bases", "drones", "ships"] as const).flatMap((list) =>
    Array.from<unknown, Part>(instance[list], (item, index) => ({
      path: `${list}[${index}]`,
      item,
      rules: LISTS[list],
    })),
  );
  return instance.wind ? [...items, { path: "wind", item: instance.wind, rules: WIND }] : items;
}

function crossProblems(instance: Instance): string[] {
  const problems: string[] = [];
  for (const list of ["bases", "drones", "ships"] as const) {
    const firstUse = new Map<string, number>();
    for (const [index, { id }] of instance[list].entries()) {
      if (!firstUse.has(id)) firstUse.set(id, index);
      else problems.push(`${list}[${index}].id: ${describe(id)} repeats the id of ${list}[${firstUse.get(id)}]`);
    }
  }
  const windMps = instance.wind ? magnitude(instance.wind) : 0;
  for (const [index, { base, speed }] of instance.drones.entries()) {
    if (!instance.bases.some(({ id }) => id === base))
      problems.push(`drones[${index}].base: unknown base ${describe(base)}`);
    if (windMps >= speed)
      problems.push(`wind: at ${+windMps.toFixed(2)} m/s it must be slower than drones[${index}].speed, ${speed} m/s`);
  }
  return problems;
}
