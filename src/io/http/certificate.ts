import { X509Certificate } from "node:crypto";
import { DAY_MS, isoTime } from "../../foundation/common/time.js";
import { readTlsFiles, type TlsFiles } from "../options/tls-files.js";
import type { HttpConfig } from "./http-config.js";

const WARNING_MS = 14 * DAY_MS;

export interface Certificate {
  files: TlsFiles<Buffer>;
  /** The first in the file, which is the server's own. */
  leaf: X509Certificate;
}

/** Undefined for plain HTTP. Throws `InputError` unless the certificate and its key work together. */
export function readCertificate({ tls }: Pick<HttpConfig, "tls">): Certificate | undefined {
  if (!tls) return undefined;
  const files = readTlsFiles(tls, "http.tls");
  return { files, leaf: new X509Certificate(files.cert as Buffer) };
}

/** A browser that won't open the console keeps the operator from the Recall button. */
export function expiryProblem({ leaf }: Certificate, nowMs: number): string | null {
  const endMs = Date.parse(leaf.validTo);
  if (endMs - nowMs > WARNING_MS) return null;
  const when = `${endMs < nowMs ? "expired" : "expires"} on ${isoTime(endMs).slice(0, 10)}`;
  return `The certificate in http.tls ${when}. Renew it, and reload the config.`;
}
