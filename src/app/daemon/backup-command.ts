import { existsSync, statSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { InputError, messageOf } from "../../foundation/common/input-error.js";
import { isoTime } from "../../foundation/common/time.js";
import { writeBackup } from "../../io/store/backup.js";
import { openReadOnly } from "../../io/store/database.js";
import { loadConfig } from "../config/load.js";

/** `plumewatch backup`. `destination` is a new file, or a folder to put a dated one in. */
export function backup(configPath: string, destination: string): void {
  const { path } = loadConfig(configPath).database;
  const stamp = isoTime(Date.now()).replace(/[-:]|\.\d+/g, "");
  const isFolder = destination.endsWith("/") || statSync(destination, { throwIfNoEntry: false })?.isDirectory();
  const target = resolve(isFolder ? join(destination, `${basename(path, ".db")}-${stamp}.db`) : destination);
  if (existsSync(target))
    throw new InputError(`${target} exists, and a backup never replaces a file. Give a new name.`);
  if (!existsSync(dirname(target))) throw new InputError(`there is no folder ${dirname(target)}. Create it first.`);
  const { database, version } = openReadOnly(path);
  try {
    if (version === 0) throw new Error("it is empty");
    writeBackup(database, target);
  } catch (error) {
    throw new Error(`cannot back up ${path} to ${target}: ${messageOf(error)}`);
  } finally {
    database.close();
  }
  console.log(target);
}
