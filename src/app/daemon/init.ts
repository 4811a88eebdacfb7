import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { parse, stringify } from "yaml";
import { cannotWrite } from "../../foundation/common/file-errors.js";
import { InputError } from "../../foundation/common/input-error.js";
import { parseConfig } from "../config/load.js";

export interface InitOptions {
  config: string;
  station?: string;
  lat?: number;
  lon?: number;
  drones: number;
  database?: string;
}

const EXAMPLE = new URL("../../../config/plumewatch.yaml", import.meta.url);

/** The commented example, with the given values in place of its own. */
function configText({ station, lat, lon, drones, database }: InitOptions): string {
  const scalar = (value: string): string => stringify(value, { lineWidth: 0, blockQuote: false }).trim();
  const fleet = (line: string): string =>
    Array.from({ length: drones }, (_, index) => line.replace("d1", `d${index + 1}`)).join("\n");
  return readFileSync(EXAMPLE, "utf8")
    .replace(/^ {2}- \{ id: d1,.*$/m, fleet)
    .replace(/lat: [\d.]+, lon: [\d.]+/, (place) => (lat === undefined ? place : `lat: ${lat}, lon: ${lon}`))
    .replace(/(?<=^ {2}id: ).*$/m, (id) => scalar(station ?? id))
    .replace(/(?<=^ {2}path: ).*$/m, (path) => scalar(database ?? path));
}

/** `plumewatch init`. It never replaces a file. */
export function init(options: InitOptions): void {
  const { config: path, lat, lon } = options;
  if ((lat === undefined) !== (lon === undefined)) throw new InputError("give both --lat and --lon, or neither");
  const text = configText(options);
  parseConfig(parse(text), dirname(path));
  try {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, text, { flag: "wx" });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "EEXIST") throw cannotWrite(path, error);
    throw new InputError(`cannot write ${path}: it exists; choose another with --config`);
  }
  const toEdit = `${lat === undefined ? "your base, " : ""}your drones' figures and your AIS source`;
  console.log(`Wrote ${path}. Put in ${toEdit}, then run: plumewatch check --config ${path}`);
}
