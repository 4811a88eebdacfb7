import { statSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { InputError, messageOf } from "../../foundation/common/input-error.js";
import { counted, printable } from "../../foundation/common/text.js";
import { resolveSource } from "../../io/feeds/source-config.js";
import { resolveHttp } from "../../io/http/http-config.js";
import { mqttProblems, resolveMqtt } from "../../io/mqtt/mqtt-config.js";
import { formatPath, type Path, type Problem, parseWithProblems } from "../../io/options/problems.js";
import { settingsProblems } from "../../station/site/settings-problems.js";
import { MAX_GEOJSON_BYTES, readText, readYaml, type YamlFile } from "./document.js";
import { scheduleProblem } from "./schedule-problem.js";
import { type CheckedConfig, configSchema } from "./schema.js";

export interface Config extends CheckedConfig {
  /** Whether the file names `http.port`. A default port that is taken is no reason to stay on the ground. */
  isHttpPortChosen: boolean;
}

type Sections = Record<string, unknown>;

const MAX_PROBLEMS_SHOWN = 40;

/** Reads a YAML or JSON config. Throws one `InputError` with everything that is wrong in it. */
export function loadConfig(path: string): Config {
  if (isMissing(path)) {
    const cure = "Name the config with --config, or write one with `plumewatch init`.";
    throw new InputError(`cannot read ${path}: there is no such file. ${cure}`);
  }
  const { value, lineOf } = readYaml(path);
  return parseConfig(value, dirname(resolve(path)), { name: path, lineOf });
}

/** Checks a config and fills in its defaults. Relative paths are taken from `folder`. */
export function parseConfig(
  value: unknown,
  folder: string,
  file?: { name: string; lineOf: YamlFile["lineOf"] },
): Config {
  const name = file?.name ?? "the config";
  if (!isMapping(value)) {
    throw new InputError(`${name} must hold keys, with at least bases and drones. \`plumewatch init\` writes one.`);
  }
  const problems: Problem[] = [];
  // A section whose lines are all commented out reads as null.
  const written = Object.fromEntries(Object.entries(value).filter(([key, each]) => each !== null || !isSection(key)));
  const sections = withGeoJsonFiles(written, folder, problems);
  const parsed = parseWithProblems(configSchema, sections);
  problems.push(...parsed.problems, ...laterProblems(sections, parsed));
  if (parsed.data && problems.length === 0) {
    return { ...withPathsFrom(folder, parsed.data), isHttpPortChosen: isMapping(value.http) && "port" in value.http };
  }

  const lines = problems.slice(0, MAX_PROBLEMS_SHOWN).map(({ path, message }) => {
    const line = file?.lineOf(path);
    return `  ${printable(`${formatPath(path).slice(0, 200)}${line ? ` (line ${line})` : ""}: ${message}`)}`;
  });
  if (problems.length > lines.length) lines.push(`  and ${problems.length - lines.length} more`);
  throw new InputError([`${name} has ${counted(problems.length, "problem")}:`, ...lines].join("\n"));
}

/** Not merely out of this user's reach. */
function isMissing(path: string): boolean {
  try {
    return statSync(path, { throwIfNoEntry: false }) === undefined;
  } catch {
    return false;
  }
}

function isMapping(value: unknown): value is Sections {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

function isSection(key: string): boolean {
  return Object.hasOwn(configSchema.shape, key);
}

/** `area` and `safety.keepOut` may name a GeoJSON file instead of holding its contents. */
function withGeoJsonFiles(sections: Sections, folder: string, problems: Problem[]): Sections {
  const read = (value: unknown, path: Path): unknown => {
    if (typeof value !== "string") return value;
    try {
      return JSON.parse(readText(resolve(folder, value), MAX_GEOJSON_BYTES));
    } catch (error) {
      problems.push({ path, message: error instanceof InputError ? messageOf(error) : `${value} is not valid JSON` });
      return undefined;
    }
  };
  const { area, safety } = sections;
  return {
    ...sections,
    area: read(area, ["area"]),
    safety: isMapping(safety) ? { ...safety, keepOut: read(safety.keepOut, ["safety", "keepOut"]) } : safety,
  };
}

/** The checks across keys. They run on the sound sections even when others are not, so that one pass shows all. */
function laterProblems(sections: Sections, parsed: { data?: CheckedConfig; problems: Problem[] }): Problem[] {
  const unsound = new Set(parsed.problems.map(({ path }) => path[0]));
  const sound = Object.fromEntries(Object.entries(sections).filter(([key]) => !unsound.has(key)));
  const config = parsed.data ?? configSchema.safeParse(sound).data;
  const schedule = isMapping(sections.planning) ? sections.planning.schedule : undefined;
  const message = typeof schedule === "string" ? scheduleProblem(schedule) : undefined;
  return [
    ...(message ? [{ path: ["planning", "schedule"], message }] : []),
    ...(config ? [...settingsProblems(config), ...mqttProblems(config)] : []).filter(
      ({ path }) => !unsound.has(path[0]),
    ),
  ];
}

function withPathsFrom(folder: string, config: CheckedConfig): CheckedConfig {
  const { database, sources, recording, mqtt, http } = config;
  return {
    ...config,
    database: { ...database, path: resolve(folder, database.path) },
    sources: sources.map((source) => resolveSource(source, folder)),
    recording: recording && { ...recording, folder: resolve(folder, recording.folder) },
    mqtt: resolveMqtt(mqtt, folder),
    http: resolveHttp(http, folder),
  };
}
