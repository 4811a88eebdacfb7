import { statSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { z } from "zod";
import { InputError } from "../../foundation/common/input-error.js";
import { findAddress, type RunningStation, readAddress } from "../../io/http/address-file.js";
import { resolveHttp } from "../../io/http/http-config.js";
import { readToken } from "../../io/http/token.js";
import { MAX_SMALL_FILE_BYTES, readText } from "../../io/options/text-files.js";
import { readYaml } from "./document.js";
import { type Config, loadConfig } from "./load.js";
import { configSchema } from "./schema.js";

const { station, http, database } = configSchema.shape;
const contactSchema = z.object({ station, http, database, bases: z.unknown().nonoptional() });

/** Where the Debian package and the systemd unit keep the database. */
const SERVICE_FOLDER = "/var/lib/plumewatch";
const PATH_VALUE = /\bpath["']?[ \t]*:[ \t]*["']?([^"',}#\r\n]+)/g;
const WITHOUT_CONFIG =
  "A running station takes commands with no config: PLUMEWATCH_TOKEN=TOKEN plumewatch recall --url http://127.0.0.1:8080, " +
  "with its own port. Unless http.token is set, TOKEN is in the file beside the database whose name ends in -token.";

type Sections = Pick<Config, "station" | "http" | "database">;

/** How to reach a station. */
export interface Contact {
  /** Undefined while the file can't be read. */
  config?: Sections;
  /** What the station has said of itself, which outranks the file. */
  running?: RunningStation;
  token(): string;
}

/**
 * Only the sections that say how to reach the station are looked at, and even they may be broken: a recall must not
 * wait for a zone file to be read, nor fail on an edit that is half done.
 */
export function loadContact(path: string): Contact {
  const sections = readSections(path);
  const running = (sections && readAddress(sections.database.path)) ?? findAddress(path, databaseFolders(path));
  if (running) return { config: sections, running, token: () => readToken(running, running.databasePath) };
  const config = sections ?? loadWhole(path);
  return { config, token: () => readToken(config.http, config.database.path) };
}

/** The whole check has the better words for what is wrong. */
function loadWhole(path: string): Config {
  try {
    return loadConfig(path);
  } catch (error) {
    throw error instanceof InputError ? new InputError(`${error.message}\n${WITHOUT_CONFIG}`) : error;
  }
}

/** Where the database may be, by a text that need not be YAML. */
function databaseFolders(path: string): string[] {
  const folder = dirname(resolve(path));
  const named = [...textOf(path).matchAll(PATH_VALUE)].map(([, value]) => dirname(resolve(folder, value.trim())));
  return [folder, ...named, SERVICE_FOLDER];
}

function textOf(path: string): string {
  try {
    // A pipe has been read already, and a second read could wait for ever.
    return statSync(path).isFile() ? readText(path, MAX_SMALL_FILE_BYTES) : "";
  } catch {
    return "";
  }
}

function readSections(path: string): Sections | undefined {
  const contact = readContact(path);
  if (!contact) return undefined;
  const folder = dirname(resolve(path));
  return {
    station: contact.station,
    http: resolveHttp(contact.http, folder),
    database: { ...contact.database, path: resolve(folder, contact.database.path) },
  };
}

function readContact(path: string): z.infer<typeof contactSchema> | undefined {
  try {
    const sections = Object.entries(Object(readYaml(path).value)).filter(([, section]) => section !== null);
    return contactSchema.safeParse(Object.fromEntries(sections)).data;
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}
