import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { z } from "zod";
import { parseJson } from "../../foundation/common/json.js";

// Where the running station answers, for the commands on its machine. The config may have changed since it started.

const addressSchema = z.object({
  url: z.url(),
  certificateSha256: z.string().optional(),
  isTokenGenerated: z.boolean(),
});
export type StationAddress = z.infer<typeof addressSchema>;

const pathOf = (databasePath: string): string => `${databasePath}-address`;

/** Null takes it back. Without the file the commands go by the config, so a failure here is no error. */
export function publishAddress(databasePath: string, address: StationAddress | null): void {
  try {
    rmSync(pathOf(databasePath), { force: true });
    if (address) writeFileSync(pathOf(databasePath), JSON.stringify(address), { mode: 0o640 });
  } catch {}
}

export function readAddress(databasePath: string): StationAddress | undefined {
  try {
    return addressSchema.parse(parseJson(readFileSync(pathOf(databasePath), "utf8")));
  } catch {
    return undefined;
  }
}
