import { dirname, resolve } from "node:path";
import { z } from "zod";
import { InputError } from "../../foundation/common/input-error.js";
import { resolveHttp } from "../../io/http/http-config.js";
import { readYaml } from "./document.js";
import { type Config, loadConfig } from "./load.js";
import { configSchema } from "./schema.js";

const { station, http, database } = configSchema.shape;
const contactSchema = z.object({ station, http, database, bases: z.unknown().nonoptional() });

/**
 * The sections that say how to reach the running station. The others are not looked at: a recall must not wait for
 * a zone file to be read, nor fail on an edit that is half done.
 */
export function loadContact(path: string): Pick<Config, "station" | "http" | "database"> {
  const contact = readContact(path);
  // The whole check has the better words for what is wrong.
  if (!contact) return loadConfig(path);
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
