import { timingSafeEqual } from "node:crypto";
import type { IncomingMessage } from "node:http";
import { isIP } from "node:net";
import { hostname } from "node:os";
import { digestOf, type People } from "../access/people.js";
import { isLoopbackHost } from "../options/loopback.js";
import type { Certificate } from "./certificate.js";
import type { HttpConfig } from "./http-config.js";
import { LIMITS, RateLimit } from "./request-limits.js";
import { ACCESS, type Access, type Caller, Refusal } from "./routes.js";
import { TOKEN_PROTOCOL_PREFIX } from "./scene-frames.js";

const PROXY_HEADERS = ["forwarded", "x-forwarded-for", "x-forwarded-host", "x-real-ip", "via"];

export function peerOf(request: IncomingMessage): string {
  return (request.socket.remoteAddress ?? "unknown").replace(/^::ffff:/, "");
}

export const wrongHost = (): Refusal =>
  new Refusal(403, "The station doesn't answer to this host name. Add its address to http.origins.");

/** A browser can put no header on a WebSocket, so there the token comes as a subprotocol. */
function offeredToken({ headers }: IncomingMessage): string | undefined {
  const bearer = /^Bearer +(\S+)$/i.exec(headers.authorization ?? "");
  if (bearer) return bearer[1];
  const protocols = (headers["sec-websocket-protocol"] ?? "").split(",").map((each) => each.trim());
  const encoded = protocols.find((each) => each.startsWith(TOKEN_PROTOCOL_PREFIX));
  return encoded && Buffer.from(encoded.slice(TOKEN_PROTOCOL_PREFIX.length), "base64url").toString();
}

export interface Credentials {
  /** The station's own. */
  token: string;
  people?: Pick<People, "holderOf">;
}

/** Decides what each request may do, from its Host, Origin, token and rate. */
export class Guard {
  private readonly tokenDigest: Buffer;
  private readonly people: Credentials["people"];
  private readonly names: Set<string>;
  private readonly requests = new RateLimit(LIMITS.requests);

  constructor(
    private readonly config: HttpConfig,
    { token, people }: Credentials,
    private readonly certificate?: Certificate,
  ) {
    this.tokenDigest = Buffer.from(digestOf(token));
    this.people = people;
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
    const holder = token === undefined ? undefined : this.holderOf(digestOf(token));
    // Counted apart, so that a flood through the same proxy cannot hold up an operator's recall.
    if (!this.requests.take(`${holder?.credential} ${address}`, performance.now())) {
      throw new Refusal(429, `Too many requests: the limit is ${LIMITS.requests.perS} a second.`, {
        "retry-after": "1",
      });
    }
    const host = this.checkHost(request.headers.host);
    this.checkOrigin(request.headers.origin, host);
    if (holder) return { ...holder, address };
    const proxied = PROXY_HEADERS.some((name) => name in request.headers);
    const isLocal = isLoopbackHost(this.config.host) && isLoopbackHost(host.hostname) && !proxied;
    return { access: isLocal ? "view" : "public", address, person: null, credential: null };
  }

  isRevoked({ credential }: Caller): boolean {
    return credential !== null && this.holderOf(credential) === undefined;
  }

  /** Throws a `Refusal` unless the caller has this access, and still has it. */
  require(caller: Caller, needed: Access): void {
    const isRevoked = this.isRevoked(caller);
    if (!isRevoked && ACCESS.indexOf(caller.access) >= ACCESS.indexOf(needed)) return;
    if (!isRevoked && caller.person)
      throw new Refusal(403, `${caller.person.name} is a viewer, and can change nothing.`);
    throw new Refusal(401, "This needs the station's token or a person's, as `Authorization: Bearer TOKEN`.", {
      "www-authenticate": "Bearer",
    });
  }

  private holderOf(credential: string): Omit<Caller, "address"> | undefined {
    if (timingSafeEqual(Buffer.from(credential), this.tokenDigest))
      return { access: "command", person: null, credential };
    const person = this.people?.holderOf(credential);
    return person && { access: person.role === "operator" ? "command" : "view", person, credential };
  }

  /** A stranger's DNS name can be pointed at this machine; an address cannot. */
  private checkHost(header = ""): URL {
    const host = /^[\w.:[\]-]+$/.test(header) ? URL.parse(`${this.certificate ? "https" : "http"}://${header}`) : null;
    if (!host) throw wrongHost();
    const name = host.hostname.replace(/^\[|\]$/g, "");
    if (isLoopbackHost(name) || isIP(name) || this.names.has(name) || this.certificate?.leaf.checkHost(name))
      return host;
    throw wrongHost();
  }

  /** Programs other than browsers send no Origin. */
  private checkOrigin(origin: string | undefined, host: URL): void {
    if (origin === undefined || origin === host.origin || this.config.origins.includes(origin)) return;
    throw new Refusal(403, "The request came from a page of another origin. Behind a proxy, set http.origins.");
  }
}
