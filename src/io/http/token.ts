import { rmSync, statSync, writeFileSync } from "node:fs";
import { InputError, messageOf } from "../../foundation/common/input-error.js";
import { newToken } from "../access/people.js";
import { readSecret, type Secret } from "../options/secret.js";
import type { HttpConfig } from "./http-config.js";

/** Long enough that it cannot be guessed at the permitted rate, and fit for a header. */
const TOKEN_PATTERN = /^[\x21-\x7e]{16,512}$/;

export function checkToken(token: string, place: string): string {
  if (TOKEN_PATTERN.test(token)) return token;
  throw new InputError(`${place}: a token is 16 to 512 ASCII characters with no spaces; try \`openssl rand -hex 24\``);
}

function tokenFile(databasePath: string): string {
  return `${databasePath}-token`;
}

/** False where this user may not look, which has another cure. */
function isMissing(file: string): boolean {
  try {
    return statSync(file, { throwIfNoEntry: false }) === undefined;
  } catch {
    return false;
  }
}

export function configuredToken(secret: Secret): string {
  return checkToken(readSecret(secret, "http.token"), "http.token");
}

/** The configured token, or else the one that the daemon keeps beside its database. */
export function readToken(config: Pick<HttpConfig, "token">, databasePath: string): string {
  if (config.token) return configuredToken(config.token);
  const file = tokenFile(databasePath);
  if (isMissing(file))
    throw new Error(
      `no station has run with this config: \`plumewatch run\` writes its token to ${file}. A changed database.path needs a restart`,
    );
  return checkToken(readSecret({ file }, "the token that `plumewatch run` generates"), file);
}

/** As `readToken`, generating the file if it is needed and missing. */
export function ensureToken(config: HttpConfig, databasePath: string): string {
  const file = tokenFile(databasePath);
  // A power cut during the first start can leave the file empty.
  if (!config.token && !statSync(file, { throwIfNoEntry: false })?.size) {
    try {
      rmSync(file, { force: true });
      writeFileSync(file, `${newToken()}\n`, { mode: 0o600, flag: "wx", flush: true });
    } catch (error) {
      throw new Error(`cannot write the console's token to ${file}: ${messageOf(error)}`);
    }
  }
  return readToken(config, databasePath);
}

/** An address that unlocks the page's commands. A browser sends no fragment to the server. Not for a log. */
export function urlWithToken(url: string, token: string): string {
  return `${url}#token=${encodeURIComponent(token)}`;
}
