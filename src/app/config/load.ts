import { statSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { InputError, messageOf } from "../../foundation/common/input-error.js";
import { counted, printable } from "../../foundation/common/text.js";
import { surveyGeoJson } from "../../foundation/geo/geojson-survey.js";
import { resolveSource } from "../../io/feeds/source-config.js";
import { resolveHttp } from "../../io/http/http-config.js";
import { mqttProblems, resolveMqtt } from "../../io/mqtt/mqtt-config.js";
import { formatPath, type Path, type Problem, parseWithProblems } from "../../io/options/problems.js";
import { readJsonFile } from "../../io/options/text-files.js";
import { resolveAlerts } from "../../io/webhooks/webhook-config.js";
import { settingsProblems } from "../../station/site/settings-problems.js";
import { readYaml, type YamlFile } from "./document.js";
import { scheduleProblem } from "./schedule-problem.js";
import { type CheckedConfig, configSchema } from "./schema.js";
import { withZones } from "./zone-file.js";

export interface Config extends CheckedConfig {
  /** Whether the file names `http.port`. A default port that is taken is no reason to stay on the ground. */
  isHttpPortChosen: boolean;
  /** Whether `safety.keepOut` is given, even if none of its zones is near. */
  hasZones: boolean;
}

type Sections = Record<string, unknown>;

const MAX_PROBLEMS_SHOWN = 40;
const SAMPLE_ENTRIES = 5000;
const MAX_GEOJSON_BYTES = 8 * 2 ** 20;
/** Far over what a station can use, which is checked exactly once the shapes have been read. */
const MAX_GEOJSON_ENTRIES = 20_000;

/**
 * Reads a YAML or JSON config. Throws one `InputError` with everything that is wrong in it.
 * `onFile` is told of the files of the area and the zones before they are read.
 */
export function loadConfig(path: string, onFile?: (path: string) => void): Config {
  if (isMissing(path)) {
    const cure = "Name the config with --config, or write one with `plumewatch init`.";
    throw new InputError(`cannot read ${path}: there is no such file. ${cure}`);
  }
  const { value, lineOf } = readYaml(path);
  for (const named of [Object(value).area, Object(value).safety?.keepOut]) {
    if (typeof named === "string") onFile?.(resolve(dirname(path), named));
  }
  const parse = (written: unknown): Config => parseConfig(written, dirname(resolve(path)), { name: path, lineOf });
  // A long list that is wrong is mostly wrong from its start, and each wrong entry takes time.
  const sample = withListsCut(value);
  if (sample !== value) parse(sample);
  return parse(value);
}

/** The value itself, if it has no long list. */
function withListsCut(value: unknown): unknown {
  if (Array.isArray(value)) return value.length > SAMPLE_ENTRIES ? value.slice(0, SAMPLE_ENTRIES) : value;
  if (!isMapping(value)) return value;
  const entries = Object.entries(value).map(([key, each]) => [key, withListsCut(each)] as const);
  return entries.every(([key, each]) => Object.is(each, value[key])) ? value : Object.fromEntries(entries);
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
  problems.push(...parsed.problems);
  const zones = isMapping(written.safety) ? written.safety.keepOut : undefined;
  const config = withZones(parsed.data ?? soundPart(sections, parsed.problems), zones, folder, problems);
  problems.push(...laterProblems(sections, config, parsed.problems));
  if (config && problems.length === 0) {
    const isHttpPortChosen = isMapping(value.http) && "port" in value.http;
    return { ...withPathsFrom(folder, config), isHttpPortChosen, hasZones: zones !== undefined };
  }

  const lines = problems.slice(0, MAX_PROBLEMS_SHOWN).map(({ path, message }) => {
    const line = file?.lineOf(path);
    return `  ${printable(`${formatPath(path).slice(0, 200)}${line ? ` (line ${line})` : ""}: ${message}`)}`;
  });
  const count =
    lines.length < problems.length ? `over ${lines.length} problems. The first` : counted(lines.length, "problem");
  throw new InputError([`${name} has ${count}:`, ...lines].join("\n"));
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

/** `area` may name a GeoJSON file instead of holding its contents. The zones are read once the bases are known. */
function withGeoJsonFiles(sections: Sections, folder: string, problems: Problem[]): Sections {
  const read = (value: unknown, path: Path): unknown => {
    try {
      const document = typeof value === "string" ? readJsonFile(resolve(folder, value), MAX_GEOJSON_BYTES) : value;
      const problem = surveyGeoJson(document, MAX_GEOJSON_ENTRIES);
      if (!problem) return document;
      problems.push({ path: [...path, ...problem.path], message: problem.message });
    } catch (error) {
      problems.push({ path, message: messageOf(error) });
    }
    return undefined;
  };
  const { area, safety } = sections;
  return {
    ...sections,
    area: read(area, ["area"]),
    safety: isMapping(safety) ? { ...safety, keepOut: undefined } : safety,
  };
}

function soundPart(sections: Sections, problems: Problem[]): CheckedConfig | undefined {
  const sound = Object.entries(sections).filter(([key]) => problems.every(({ path }) => path[0] !== key));
  return configSchema.safeParse(Object.fromEntries(sound)).data;
}

/** The checks across keys. They run on the sound sections even when others are not, so that one pass shows all. */
function laterProblems(sections: Sections, config: CheckedConfig | undefined, earlier: Problem[]): Problem[] {
  const unsound = new Set(earlier.map(({ path }) => path[0]));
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
    alerts: resolveAlerts(config.alerts, folder),
    mqtt: resolveMqtt(mqtt, folder),
    http: resolveHttp(http, folder),
  };
}
