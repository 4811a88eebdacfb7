import { resolve } from "node:path";
import { createSecureContext } from "node:tls";
import { InputError, messageOf } from "../../foundation/common/input-error.js";
import { MAX_SMALL_FILE_BYTES, readBytes } from "./text-files.js";

export type TlsFiles<Content> = { ca?: Content; cert?: Content; key?: Content };

/** Reads the files and checks that they work together. `place` names the config key in errors. */
export function readTlsFiles(paths: TlsFiles<string> | undefined, place: string): TlsFiles<Buffer> {
  const files: TlsFiles<Buffer> = {};
  try {
    for (const name of ["ca", "cert", "key"] as const) {
      if (paths?.[name]) files[name] = readBytes(paths[name], MAX_SMALL_FILE_BYTES);
    }
    if (files.ca && !files.ca.includes("-----BEGIN")) throw new Error("ca holds no certificate");
    if (files.cert) createSecureContext(files);
  } catch (error) {
    throw new InputError(`${place}: give readable PEM files, with a key that matches (${messageOf(error)})`);
  }
  return files;
}

/** The same files, with relative ones taken from `folder`. */
export function resolveTlsFiles(paths: TlsFiles<string>, folder: string): TlsFiles<string> {
  return Object.fromEntries(Object.entries(paths).map(([name, path]) => [name, path && resolve(folder, path)]));
}
