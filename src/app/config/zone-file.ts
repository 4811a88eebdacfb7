import { resolve } from "node:path";
import { InputError } from "../../foundation/common/input-error.js";
import { boxRound } from "../../foundation/geo/degree-box.js";
import { readGeozones } from "../../foundation/geo/geozones.js";
import type { Problem } from "../../io/options/problems.js";
import { readJsonFile } from "../../io/options/text-files.js";
import { reachOf } from "../../station/site/zone-list.js";
import type { CheckedConfig } from "./schema.js";

const MAX_ZONE_FILE_BYTES = 64 * 2 ** 20;
const NOWHERE = { west: 0, south: 90, east: 0, north: 90 };

/**
 * The config with those of the zones that are near. `written` is a file's name or its contents. With no config they
 * are still read, so that what is wrong with them shows beside the rest.
 */
export function withZones(
  config: CheckedConfig | undefined,
  written: unknown,
  folder: string,
  problems: Problem[],
): CheckedConfig | undefined {
  if (written === undefined) return config;
  try {
    const document =
      typeof written === "string" ? readJsonFile(resolve(folder, written), MAX_ZONE_FILE_BYTES) : written;
    const keepOut = readGeozones(document, config ? boxRound(config.bases, reachOf(config).reachM) : NOWHERE);
    return config && { ...config, safety: { ...config.safety, keepOut } };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    problems.push({ path: ["safety", "keepOut"], message: error.message });
    return config;
  }
}
