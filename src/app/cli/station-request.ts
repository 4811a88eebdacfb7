import { X509Certificate } from "node:crypto";
import { once } from "node:events";
import { type IncomingMessage, request } from "node:http";
import { request as secureRequest } from "node:https";
import { isIP } from "node:net";
import { text } from "node:stream/consumers";
import { connect, type TLSSocket } from "node:tls";
import { InputError } from "../../foundation/common/input-error.js";
import { parseJson } from "../../foundation/common/json.js";
import { MAX_SMALL_FILE_BYTES, readBytes } from "../../io/options/text-files.js";

export class UntrustedCertificate extends InputError {}

interface StationRequest {
  method: string;
  headers: Record<string, string>;
  body?: string;
  timeoutMs: number;
  /** The SHA-256 fingerprints of certificates that are trusted whatever their names, dates and issuers. */
  pinned: string[];
}

/** Undefined if this user can't read the certificate, which may still be one that the system trusts. */
export function fingerprintOf(path: string): string | undefined {
  try {
    return new X509Certificate(readBytes(path, MAX_SMALL_FILE_BYTES)).fingerprint256;
  } catch {
    return undefined;
  }
}

/** Nothing is sent, the token least of all, until the certificate has passed. */
async function connectSecurely(url: URL, pinned: string[], signal: AbortSignal): Promise<TLSSocket> {
  const host = url.hostname.replace(/^\[|\]$/g, "");
  const port = Number(url.port || 443);
  const socket = connect({ host, port, servername: isIP(host) ? undefined : host, rejectUnauthorized: false });
  try {
    await once(socket, "secureConnect", { signal });
    if (socket.authorized || pinned.includes(socket.getPeerCertificate().fingerprint256)) return socket;
    throw new UntrustedCertificate(
      `the certificate at ${url.origin} is not trusted (${socket.authorizationError}): give the station's config ` +
        "with --config, or name its authority's certificate in NODE_EXTRA_CA_CERTS",
    );
  } catch (error) {
    socket.destroy();
    throw error;
  }
}

/** `fetch` can't be told to trust one certificate. `json` is undefined if the answer is something else. */
export async function sendRequest(
  url: URL,
  { method, headers, body, timeoutMs, pinned }: StationRequest,
): Promise<{ status?: number; json: unknown }> {
  const signal = AbortSignal.timeout(timeoutMs);
  const secure = url.protocol === "https:" ? await connectSecurely(url, pinned, signal) : undefined;
  const connection = secure ? { createConnection: () => secure, defaultPort: 443 } : { agent: false };
  const response = await new Promise<IncomingMessage>((resolve, reject) =>
    (secure ? secureRequest : request)(url, { method, headers, signal, ...connection }, resolve)
      .on("error", reject)
      .end(body),
  );
  return { status: response.statusCode, json: parseJson(await text(response)) };
}
