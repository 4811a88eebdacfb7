import { resolve } from "node:path";
import { z } from "zod";
import { InputError, messageOf } from "../../foundation/common/input-error.js";
import { MAX_SMALL_FILE_BYTES, readText } from "./text-files.js";

/** Where a secret is kept. The config never holds the secret itself, so it is safe to print and to share. */
export const secretSchema = z.union(
  [z.strictObject({ env: z.string().min(1) }), z.strictObject({ file: z.string().min(1) })],
  { error: "a secret is not written in the config: give { env: NAME } or { file: PATH }" },
);

export type Secret = z.infer<typeof secretSchema>;

/** The same secret, with a relative file taken from `folder`. */
export function resolveSecret(secret: Secret, folder: string): Secret {
  return "file" in secret ? { file: resolve(folder, secret.file) } : secret;
}

/** The secret's text, less a file's byte-order mark and final line end. `place` names the config key in errors. */
export function readSecret(secret: Secret, place: string): string {
  if ("env" in secret) {
    const text = process.env[secret.env];
    if (!text) throw new InputError(`${place}: set the environment variable ${secret.env}, which is unset or empty`);
    return text;
  }
  let text: string;
  try {
    text = readText(secret.file, MAX_SMALL_FILE_BYTES).replace(/(?<![\r\n])[\r\n]+$/, "");
  } catch (error) {
    throw new InputError(`${place}: ${messageOf(error)}`);
  }
  if (!text) throw new InputError(`${place}: ${secret.file} is empty; write the secret in it`);
  return text;
}
