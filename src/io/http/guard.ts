import { createHash, timingSafeEqual } from "node:crypto";
import type { IncomingMessage } from "node:http";
import { isIP } from "node:net";
import { hostname } from "node:os";
import { isLoopbackHost } from "../options/loopback.js";
import type { HttpConfig } from "./http-config.js";
import { LIMITS, RateLimit } from "./request-limits.js";
import { ACCESS, type Access, type Caller, Refusal } from "./routes.js";
import { TOKEN_PROTOCOL_PREFIX } from "./scene-frames.js";

const PROXY_HEADERS = ["forwarded", "x-forwarded-for", "x-forwarded-host", "x-real-ip", "via"];

export function peerOf(request: IncomingMessage): string {
  return (request.socket.remoteAddress ?? "unknown").replace(/^::ffff:/, "");
}

export function requireAccess({ access }: Caller, needed: Access): void {
  if (ACCESS.indexOf(access) >= ACCESS.indexOf(needed)) return;
  throw new Refusal(401, "This needs the station's token, as `Authorization: Bearer TOKEN`.", {
    "www-authenticate": "Bearer",
  });
}

export const wrongHost = (): Refusal =>
  new Refusal(403, "The station doesn't answer to this host name. Add its address to http.origins.");

const digest = (text: string): Buffer => createHash("sha256").update(text).digest();

/** A browser can put no header on a WebSocket, so there the token comes as a subprotocol. */
function offeredToken({ headers }: IncomingMessage): string | undefined {
  const bearer = /^Bearer +(\S+)$/i.exec(headers.authorization ?? "");
  if (bearer) return bearer[1];
  const protocols = (headers["sec-websocket-protocol"] ?? "").split(",").map((each) => each.trim());
  const encoded = protocols.find((each) => each.startsWith(TOKEN_PROTOCOL_PREFIX));
  return encoded && Buffer.from(encoded.slice(TOKEN_PROTOCOL_PREFIX.length), "base64url").toString();
}

/** Decides what each request may do, from its Host, Origin, token and rate. */
export class Guard {
  private readonly tokenDigest: Buffer;
  private readonly names: Set<string>;
  private readonly requests = new RateLimit(LIMITS.requests);

  constructor(
    private readonly config: HttpConfig,
    token: string,
  ) {
    this.tokenDigest = digest(token);
    const names = [
      config.host,
      hostname(),
      `${hostname()}.local`,
      ...config.origins.map((url) => new URL(url).hostname),
    ];
    this.names = new Set(names.map((name) => name.toLowerCase()));
  }

  /** Throws a `Refusal` for a request that may do nothing at all. */
  admit(request: IncomingMessage): Caller {
    const address = peerOf(request);
    const token = offeredToken(request);
    const hasToken = token !== undefined && timingSafeEqual(digest(token), this.tokenDigest);
    // Counted apart, so that a flood through the same proxy cannot hold up an operator's recall.
    if (!this.requests.take(`${hasToken} ${address}`, performance.now())) {
      throw new Refusal(429, `Too many requests: the limit is ${LIMITS.requests.perS} a second.`, {
        "retry-after": "1",
      });
    }
    const host = this.checkHost(request.headers.host);
    this.checkOrigin(request.headers.origin, host);
    if (hasToken) return { access: "command", address };
    const proxied = PROXY_HEADERS.some((name) => name in request.headers);
    const isLocal = isLoopbackHost(this.config.host) && isLoopbackHost(host.hostname) && !proxied;
    return { access: isLocal ? "view" : "public", address };
  }

  /** A stranger's DNS name can be pointed at this machine; an address cannot. */
  private checkHost(header = ""): URL {
    const host = /^[\w.:[\]-]+$/.test(header) ? URL.parse(`http://${header}`) : null;
    const name = host?.hostname.replace(/^\[|\]$/g, "") ?? "";
    if (host && (isLoopbackHost(name) || isIP(name) || this.names.has(name))) return host;
    throw wrongHost();
  }

  /** Programs other than browsers send no Origin. */
  private checkOrigin(origin: string | undefined, host: URL): void {
    if (origin === undefined || origin === host.origin || this.config.origins.includes(origin)) return;
    throw new Refusal(403, "The request came from a page of another origin. Behind a proxy, set http.origins.");
  }
}
