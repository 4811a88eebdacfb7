import WebSocket from "ws";
import { parseObject } from "../../foundation/ais/json-fields.js";
import { MINUTE_MS } from "../../foundation/common/time.js";
import { readSecret, type Secret } from "../options/secret.js";
import { readTlsFiles, type TlsFiles } from "../options/tls-files.js";
import type { SourceOf } from "./source-config.js";
import { CONNECT_LIMIT_MS, type Link, MAX_MESSAGE_BYTES, type Transport } from "./transport.js";

/** After a refusal, quick retries get an address blocked. */
const WAIT_AFTER_REFUSAL_MS = MINUTE_MS;
const WAIT_AFTER_TOO_MANY_MS = 5 * MINUTE_MS;
const SIGNAL_K_PATH = "/signalk/v1/stream";

interface Session {
  url: URL;
  token?: string;
  tls?: TlsFiles<Buffer>;
  /** Sent as soon as the socket opens. */
  greeting?: string;
}

export function plainWebSocket(
  source: { url: string; token?: Secret; tls?: TlsFiles<string> },
  place: string,
): Transport {
  const token = source.token && readSecret(source.token, `${place}.token`);
  return webSocket({ url: new URL(source.url), token, tls: readTlsFiles(source.tls, `${place}.tls`) });
}

/** The server's cached values are old positions that would pass for new, so they are declined. */
export function signalK(source: SourceOf<"signalk">, place: string): Transport {
  const url = new URL(source.url);
  if (url.pathname === "/") url.pathname = SIGNAL_K_PATH;
  if (!url.searchParams.has("subscribe")) url.searchParams.set("subscribe", "all");
  url.searchParams.set("sendCachedValues", "false");
  return plainWebSocket({ ...source, url: url.href }, place);
}

export function aisstream(source: SourceOf<"aisstream">, place: string): Transport {
  const apiKey = readSecret(source.apiKey, `${place}.apiKey`);
  const greeting = JSON.stringify({ APIKey: apiKey, BoundingBoxes: source.boundingBoxes });
  return { ...webSocket({ url: new URL(source.url), greeting }), firstWaitMs: 4000, secrets: [apiKey] };
}

function webSocket(session: Session): Transport {
  const { url, token } = session;
  return {
    // A query may hold a key, so it is never shown.
    address: `${url.host}${url.pathname === "/" ? "" : url.pathname}`,
    secrets: token ? [token] : [],
    open(link) {
      const socket = connect(session, link);
      return () => socket.terminate();
    },
  };
}

function connect({ url, token, tls, greeting }: Session, link: Link): WebSocket {
  const inlet = link.inlet();
  const socket = new WebSocket(url, {
    headers: token ? { Authorization: `Bearer ${token}` } : {},
    ...tls,
    handshakeTimeout: CONNECT_LIMIT_MS,
    maxPayload: MAX_MESSAGE_BYTES,
    perMessageDeflate: true,
    // A stray byte from a receiver costs its line, not the connection.
    skipUTF8Validation: true,
  });
  socket.on("open", () => {
    if (greeting) socket.send(greeting);
    link.up();
  });
  socket.on("message", (bytes: Buffer) => {
    const refusal = bytes.subarray(0, 32).includes('"error"') ? parseObject(bytes.toString())?.error : undefined;
    if (refusal) link.down(`the server says ${JSON.stringify(refusal)}`, WAIT_AFTER_REFUSAL_MS);
    else inlet.message(bytes);
  });
  socket.on("unexpected-response", (_request, { statusCode = 0, headers }) => {
    link.down(`the server answered HTTP ${statusCode}`, waitAfterMs(statusCode, Number(headers["retry-after"])));
  });
  socket.on("error", (error) => link.down(error));
  socket.on("close", (code) => link.down(`the server closed the connection (${code})`));
  return socket;
}

function waitAfterMs(status: number, retryAfterS: number): number {
  if (retryAfterS > 0) return Math.min(retryAfterS * 1000, 60 * MINUTE_MS);
  if (status === 429) return WAIT_AFTER_TOO_MANY_MS;
  return status === 401 || status === 403 ? WAIT_AFTER_REFUSAL_MS : 0;
}
