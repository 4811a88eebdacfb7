import { existsSync, mkdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { parse, stringify } from "yaml";
import { cannotWrite } from "../../foundation/common/file-errors.js";
import { InputError } from "../../foundation/common/input-error.js";
import type { LatLon } from "../../foundation/geo/plane.js";
import { boxAround, Land } from "../../io/land/land.js";
import { nearWords } from "../../io/land/place-words.js";
import { parseConfig } from "../config/load.js";
import { askPosition } from "./ask-position.js";

export interface InitOptions {
  config: string;
  station?: string;
  lat?: number;
  lon?: number;
  drones: number;
  database?: string;
}

const SHORE_KM = 10;
const EXAMPLE = new URL("../../../config/plumewatch.yaml", import.meta.url);
/** Only in the Debian package: a copy of the config that it puts in /etc. */
const PACKAGED = new URL("../../../config/packaged.yaml", import.meta.url);

/** The commented example, with the given values in place of its own. */
function configText(example: URL, { station, lat, lon, drones, database }: InitOptions): string {
  const scalar = (value: string): string => stringify(value, { lineWidth: 0, blockQuote: false }).trim();
  const fleet = (line: string): string =>
    Array.from({ length: drones }, (_, index) => line.replace("d1", `d${index + 1}`)).join("\n");
  return readFileSync(example, "utf8")
    .replace(/^ {2}- \{ id: d1,.*$/m, fleet)
    .replace(/lat: [\d.]+, lon: [\d.]+.*/, (place) => (lat === undefined ? place : `lat: ${lat}, lon: ${lon} }`))
    .replace(/(?<=^ {2}id: ).*$/m, (id) => scalar(station ?? id))
    .replace(/(?<=^ {2}path: ).*$/m, (path) => scalar(database ?? path));
}

function isPackagedExample(path: string): boolean {
  try {
    const example = readFileSync(PACKAGED);
    return statSync(path).size === example.length && example.equals(readFileSync(path));
  } catch {
    return false;
  }
}

/** Where the map puts it, which shows a lost sign or a swapped pair at once. */
function baseWords(base: LatLon): string {
  const land = new Land(boxAround([base], SHORE_KM));
  const near = nearWords(base);
  const place = `The base, ${base.lat}, ${base.lon}, is ${near ?? "far from any town"}`;
  if (land.shores.length > 0) return `${place}.`;
  const ground = land.has(base) ? "inland" : "in open water";
  return `${place}, ${ground}: the map has no shore within ${SHORE_KM} km. Check the order and the signs.`;
}

/** `plumewatch init`. It replaces no file but the package's example, and that only while it is untouched. */
export async function init(given: InitOptions): Promise<void> {
  const { config: path } = given;
  if ((given.lat === undefined) !== (given.lon === undefined))
    throw new InputError("give both --lat and --lon, or neither");
  const exists = new InputError(`cannot write ${path}: it exists; choose another with --config`);
  const isExample = isPackagedExample(path);
  if (existsSync(path) && !isExample) throw exists;
  const mayAsk = given.lat === undefined && process.stdin.isTTY && process.stdout.isTTY;
  const options = { ...given, ...(mayAsk && (await askPosition())) };
  const text = configText(isExample ? PACKAGED : EXAMPLE, options);
  const [base] = parseConfig(parse(text), dirname(path)).bases;
  try {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, text, { flag: isExample ? "w" : "wx" });
  } catch (error) {
    throw (error as NodeJS.ErrnoException).code === "EEXIST" ? exists : cannotWrite(path, error);
  }
  const isPlaced = options.lat !== undefined;
  const toEdit = `${isPlaced ? "" : "your base, "}your drones' figures and your AIS source`;
  console.log(`Wrote ${path}. Put in ${toEdit}, then run: plumewatch check --config ${path}`);
  if (isPlaced) console.log(baseWords(base));
  else
    console.error("plumewatch: warning: no --lat and --lon were given, so the base is only an example, on the Baltic.");
}
