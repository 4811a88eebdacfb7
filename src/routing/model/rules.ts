import { InputError } from "../../foundation/common/input-error.js";
import { printable } from "../../foundation/common/text.js";

// Checked by hand, because loading a schema library takes longer than a short solve.

export const MOST_PROBLEMS_SHOWN = 10;

/** Says what a value should have been, or nothing if it is right. */
export type Rule = (value: unknown) => string | undefined;
export type Rules = Record<string, Rule>;

export function rule(wanted: string, test: (value: unknown) => boolean): Rule {
  return (value) => (test(value) ? undefined : wanted);
}

export function between(low: number, high: number): Rule {
  return rule(`a number from ${low} to ${high}`, (value) => typeof value === "number" && value >= low && value <= high);
}

export function wholeBetween(low: number, high: number): Rule {
  const inRange = between(low, high);
  return rule(`a whole number from ${low} to ${high}`, (value) => Number.isInteger(value) && !inRange(value));
}

export function optional(inner: Rule): Rule {
  return (value) => (value === undefined ? undefined : inner(value));
}

export const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !Array.isArray(value);

export function fieldProblems(prefix: string, item: unknown, rules: Rules): string[] {
  if (!isObject(item)) return [`${prefix.slice(0, -1) || "the instance"}: must be an object, but is ${describe(item)}`];
  const problems: string[] = [];
  for (const key in rules) {
    const wanted = rules[key](item[key]);
    if (wanted) problems.push(`${prefix}${key}: must be ${wanted}, but is ${describe(item[key])}`);
  }
  return problems;
}

export function describe(value: unknown): string {
  if (value === undefined) return "missing";
  if (typeof value === "string") return `"${printable(value.slice(0, 40))}"`;
  if (Array.isArray(value)) return `a list of ${value.length}`;
  return isObject(value) ? "an object" : String(value);
}

export function refuse(problems: string[]): void {
  if (problems.length === 0) return;
  const more = problems.length - MOST_PROBLEMS_SHOWN;
  throw new InputError(
    [...problems.slice(0, MOST_PROBLEMS_SHOWN), ...(more > 0 ? [`and ${more} more`] : [])].join("\n"),
  );
}
