import { z } from "zod";

export type Path = readonly PropertyKey[];

export interface Problem {
  path: Path;
  message: string;
}

const TYPE_NAMES: Record<string, string> = {
  object: "a set of keys",
  array: "a list",
  tuple: "a list",
  string: "text",
  int: "a whole number",
  boolean: "true or false",
};

/** More than anyone reads. Finding the nearest known key for each of thousands would take seconds. */
const MAX_PROBLEMS = 50;

/** Parses `value`, with the first things that are wrong in each section, in words for the person who wrote it. */
export function parseWithProblems<Schema extends z.ZodType>(
  schema: Schema,
  value: unknown,
): { data?: z.output<Schema>; problems: Problem[] } {
  const { data, error } = schema.safeParse(value, { error: wording });
  const counts = new Map<unknown, number>();
  const first = (error?.issues ?? []).filter(({ path: [section] }) => {
    counts.set(section, (counts.get(section) ?? 0) + 1);
    return (counts.get(section) ?? 0) <= MAX_PROBLEMS;
  });
  return { data, problems: first.flatMap((issue) => problemsOf(issue, [])) };
}

export function formatPath(path: Path): string {
  return path
    .map((key, index) => (typeof key === "number" ? `[${key}]` : `${index ? "." : ""}${String(key)}`))
    .join("");
}

/** No message repeats a value, which may be a secret in the wrong place. */
function wording(issue: z.core.$ZodRawIssue): string | undefined {
  switch (issue.code) {
    case "unrecognized_keys":
      // Only here is the schema at hand. `problemsOf` makes a suggestion for each key out of this list.
      return issue.inst instanceof z.ZodObject ? Object.keys(issue.inst.shape).join(" ") : "";
    case "invalid_type": {
      const expected = TYPE_NAMES[issue.expected] ?? `a ${issue.expected}`;
      if (issue.input === undefined) return `is missing; give ${expected}`;
      if (issue.input === null) return `is empty; give ${expected}`;
      if (issue.expected === "string" && typeof issue.input === "number") return "must be text; put it in quotes";
      return `must be ${expected}${issue.expected === "number" ? ", with no quotes or unit" : ""}`;
    }
    case "invalid_value":
      return `must be one of ${issue.values.join(", ")}`;
    case "too_small":
      if (issue.origin === "number") return `must be ${issue.inclusive ? "at least" : "more than"} ${issue.minimum}`;
      return issue.minimum === 1 ? "must not be empty" : undefined;
    case "too_big":
      if (issue.origin === "number") return `must be ${issue.inclusive ? "at most" : "less than"} ${issue.maximum}`;
      return issue.origin === "array" ? `may have at most ${issue.maximum} entries` : undefined;
    case "invalid_union":
      return Array.isArray(issue.options) ? `must be one of ${issue.options.join(", ")}` : NO_WORDING;
    default:
      return undefined;
  }
}

/** Marks a union that has no message of its own, so that its closest alternative speaks for it. */
const NO_WORDING = "is not one of the forms that this key takes";

function problemsOf(issue: z.core.$ZodIssue, parent: Path): Problem[] {
  const path = [...parent, ...issue.path];
  if (issue.code === "unrecognized_keys") {
    const known = issue.message.split(" ");
    return issue.keys
      .slice(0, MAX_PROBLEMS)
      .map((key) => ({ path: [...path, key], message: `unknown key; ${suggestion(key, known)}` }));
  }
  if (issue.code === "invalid_union" && issue.errors.length > 0) {
    const closest = issue.errors.reduce((best, each) => (misfit(each) < misfit(best) ? each : best));
    const hasUnknownKey = closest.some(({ code }) => code === "unrecognized_keys");
    if (issue.message === NO_WORDING || hasUnknownKey)
      return closest.slice(0, MAX_PROBLEMS).flatMap((each) => problemsOf(each, path));
  }
  return [{ path, message: issue.message }];
}

/** How far a value is from one alternative of a union: by its kind, then by its keys, then by their contents. */
function misfit(issues: readonly z.core.$ZodIssue[]): number {
  const weights = issues.slice(0, MAX_PROBLEMS).map((issue): number => {
    if (issue.code === "unrecognized_keys") {
      // A `type` that this alternative doesn't know belongs to a tagged one.
      if (issue.keys.includes("type")) return 4;
      const known = issue.message.split(" ");
      return issue.keys.slice(0, MAX_PROBLEMS).every((key) => nearestKey(key, known).isClose) ? 1 : 3;
    }
    if (issue.path.length > 0) return issue.code === "invalid_union" && issue.path.length === 1 ? 3 : 0;
    return issue.code === "invalid_type" ? 5 : 4;
  });
  return weights.reduce((most, weight) => Math.max(most, weight), 0);
}

function suggestion(key: string, known: string[]): string {
  // Inside braces, YAML reads 54,473 as 54 and then a key.
  if (/^\d+$/.test(key)) return "if it follows a decimal comma, write a point instead";
  const { name, isClose } = nearestKey(key, known);
  return isClose ? `did you mean "${name}"?` : `the nearest is "${name}", of ${known.join(", ")}`;
}

function nearestKey(key: string, known: string[]): { name: string; isClose: boolean } {
  const typed = key.toLowerCase().slice(0, 64);
  const distances = known.map((name) => {
    const lower = name.toLowerCase();
    // A name without its unit, such as `speed`, is nearer to `speedMps` than its letters say.
    const isPart = typed.length >= 3 && (lower.includes(typed) || typed.includes(lower));
    // Letters in common settle a tie, as for `lng` between `lat` and `lon`.
    const edits = editDistance(typed, lower) - [...typed].filter((letter) => lower.includes(letter)).length / 1000;
    return (edits / Math.max(typed.length, lower.length)) * (isPart ? 0.5 : 1);
  });
  const least = Math.min(...distances);
  return { name: known[distances.indexOf(least)], isClose: least <= 0.5 };
}

/** Letters to add, drop, change or swap with their neighbour. */
function editDistance(a: string, b: string): number {
  const rows = [Array.from({ length: b.length + 1 }, (_, column) => column)];
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      row[j] = Math.min(row[j - 1] + 1, rows[i - 1][j] + 1, rows[i - 1][j - 1] + Number(a[i - 1] !== b[j - 1]));
      if (i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1]) {
        row[j] = Math.min(row[j], rows[i - 2][j - 2] + 1);
      }
    }
    rows.push(row);
  }
  return rows[a.length][b.length];
}
