import { createHash } from "node:crypto";
import { type BigIntStats, statSync } from "node:fs";
import { InputError } from "../../foundation/common/input-error.js";
import { MAX_SMALL_FILE_BYTES, readBytes } from "../../io/options/text-files.js";
import { type Config, loadConfig } from "./load.js";

/** The keys, outside the station's own settings, whose values name files that are read whole. */
const FILE_KEYS = new Set(["file", "ca", "cert", "key", "coastline"]);
const FILE_SECTIONS = ["sources", "airTraffic", "alerts", "mqtt", "http"] as const;

/** A config, and a copy to compare by, in which each file's name also says what was in the file. */
export interface Loaded {
  config: Config;
  comparable: Config;
}

/** One look at a config and the files that it names. `stamps` has each of them as it was just before it was read. */
export type Reading = { stamps: Record<string, string> } & (Loaded | { error: string });

/** Changes whenever the file does. Empty for one that is missing, or is no plain file. */
export function stampOf(stats: BigIntStats | undefined): string {
  return stats?.isFile() ? [stats.ino, stats.size, stats.mtimeNs, stats.ctimeNs].join() : "";
}

export function readConfig(path: string): Reading {
  const stamps: Reading["stamps"] = {};
  const note = (file: string): void => {
    try {
      stamps[file] = stampOf(statSync(file, { bigint: true }));
    } catch {
      stamps[file] = "";
    }
  };
  const withContents = (value: unknown, key = ""): unknown => {
    if (Array.isArray(value)) return value.map((each) => withContents(each));
    if (typeof value === "object" && value !== null)
      return Object.fromEntries(Object.entries(value).map(([name, each]) => [name, withContents(each, name)]));
    if (typeof value !== "string" || !FILE_KEYS.has(key)) return value;
    note(value);
    // A pipe can be read only once.
    return `${value} ${stamps[value] && (digestOf(value) ?? stamps[value])}`;
  };
  try {
    note(path);
    const config = loadConfig(path, note);
    const sections = FILE_SECTIONS.map((name) => [name, withContents(config[name])]);
    return { stamps, config, comparable: { ...config, ...Object.fromEntries(sections) } };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { stamps, error: error.message };
  }
}

/** Undefined for a file that is large, or can't be read. */
function digestOf(file: string): string | undefined {
  try {
    return createHash("sha256").update(readBytes(file, MAX_SMALL_FILE_BYTES)).digest("hex");
  } catch {
    return undefined;
  }
}
