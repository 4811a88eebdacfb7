import { readdirSync, readFileSync, realpathSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { z } from "zod";
import { parseJson } from "../../foundation/common/json.js";
import { secretSchema } from "../options/secret.js";

// Where the running station answers, for the commands on its machine. The config may have changed since it started.

const SUFFIX = "-address";

const addressSchema = z.object({
  url: z.url(),
  certificateSha256: z.string().optional(),
  /** Where its token is kept, unless that is generated. */
  token: secretSchema.optional(),
  /** The file that it was started from. */
  configPath: z.string(),
});
export type StationAddress = z.infer<typeof addressSchema>;
export type RunningStation = StationAddress & { databasePath: string };

/** Null takes it back. Without the file the commands go by the config, so a failure here is no error. */
export function publishAddress(databasePath: string, address: StationAddress | null): void {
  try {
    rmSync(databasePath + SUFFIX, { force: true });
    if (address) writeFileSync(databasePath + SUFFIX, JSON.stringify(address), { mode: 0o640 });
  } catch {}
}

export function readAddress(databasePath: string): RunningStation | undefined {
  return attempt(() => ({
    ...addressSchema.parse(parseJson(readFileSync(databasePath + SUFFIX, "utf8"))),
    databasePath,
  }));
}

/** The station that was last started from this config, if its database is in one of these folders. */
export function findAddress(configPath: string, folders: readonly string[]): RunningStation | undefined {
  const trueName = (path: string): string => attempt(() => realpathSync(path)) ?? resolve(path);
  const writtenMs = ({ databasePath }: RunningStation): number =>
    attempt(() => statSync(databasePath + SUFFIX).mtimeMs) ?? 0;
  return [...new Set(folders)]
    .flatMap((folder) => attempt(() => readdirSync(folder).map((name) => join(folder, name))) ?? [])
    .filter((path) => path.endsWith(SUFFIX))
    .flatMap((path) => readAddress(path.slice(0, -SUFFIX.length)) ?? [])
    .filter((found) => trueName(found.configPath) === trueName(configPath))
    .sort((a, b) => writtenMs(b) - writtenMs(a))[0];
}

function attempt<Value>(read: () => Value): Value | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}
