import { once } from "node:events";
import { createServer, IncomingMessage, type Server, STATUS_CODES } from "node:http";
import type { AddressInfo, Socket } from "node:net";
import type { Duplex } from "node:stream";
import { InputError, messageOf } from "../../foundation/common/input-error.js";
import type { HttpLog } from "./console-source.js";
import { type Access, Guard, peerOf, requireAccess } from "./guard.js";
import { type HttpConfig, localUrl } from "./http-config.js";
import { Refusal, type Reply } from "./reply.js";
import { LIMITS, RateLimit } from "./request-limits.js";

export interface Route {
  method: "GET" | "POST";
  path: string;
  needs: Access;
  answer(call: { request: IncomingMessage; query: URLSearchParams; access: Access }): Reply | Promise<Reply>;
}

export interface ListenOptions {
  config: HttpConfig;
  token: string;
  log: HttpLog;
  routes: Route[];
  /** Takes over a viewer's WebSocket at `path`, or throws a `Refusal`. */
  socket?: { path: string; accept(request: IncomingMessage, socket: Duplex, head: Buffer): void };
}

export interface HttpServer {
  /** Holds no token, so it is safe to log. */
  url: string;
  port: number;
  stop(): Promise<void>;
}

export class PortInUse extends Error {}

const COMMON_HEADERS = {
  "cache-control": "no-store",
  "content-security-policy": "default-src 'none'; frame-ancestors 'none'",
  "cross-origin-resource-policy": "same-origin",
  "referrer-policy": "strict-origin",
  "x-content-type-options": "nosniff",
};

/**
 * Node hands every request with an Upgrade header to the WebSocket handler, and Java's client offers HTTP/2 that way
 * by default. This makes any other offer an ordinary request.
 */
class PlainUnlessWebSocket extends IncomingMessage {
  declare private offersUpgrade: boolean;

  get upgrade(): boolean {
    return this.offersUpgrade && this.headers.upgrade?.toLowerCase() === "websocket";
  }

  set upgrade(offered: boolean) {
    this.offersUpgrade = offered;
  }
}

function targetOf(request: IncomingMessage): URL {
  const target = request.url?.startsWith("/") ? URL.parse(`http://station${request.url}`) : null;
  if (!target) throw new Refusal(400, "The request's path is malformed.");
  return target;
}

function findRoute(routes: Route[], method: string | undefined, path: string): Route {
  const route = routes.find((each) => each.path === path);
  if (!route) throw new Refusal(404, "There is nothing at this path.");
  if (method === route.method || (method === "HEAD" && route.method === "GET")) return route;
  throw new Refusal(405, `This path takes ${route.method}.`, { allow: route.method });
}

/** Turns what was thrown into an answer. The log gets no path or header, since either might hold a token. */
function failureHandler(log: HttpLog): (request: IncomingMessage, error: unknown) => Reply {
  const logged = new RateLimit({ perS: 1 / 60, burst: 10 });
  return (request, error) => {
    const refusal = error instanceof Refusal ? error : new Refusal(500, "The station failed to answer. See its log.");
    if (refusal.status !== 404 && logged.take(String(refusal.status), performance.now())) {
      log.warn({ peer: peerOf(request), status: refusal.status }, `HTTP request refused: ${messageOf(error)}`);
    }
    return refusal.toReply();
  };
}

/** Holds each address to its share of the connections. Gives a function that closes them all. */
function limitConnections(server: Server): () => void {
  const sockets = new Map<Socket, string | undefined>();
  server.maxConnections = LIMITS.connections;
  server.on("connection", (socket) => {
    const held = [...sockets.values()].filter((address) => address === socket.remoteAddress).length;
    sockets.set(socket, socket.remoteAddress);
    socket.on("close", () => sockets.delete(socket));
    if (held >= LIMITS.connectionsPerAddress) socket.destroy();
  });
  return () => {
    for (const socket of sockets.keys()) socket.destroy();
  };
}

async function bind(server: Server, { host, port }: HttpConfig): Promise<number> {
  try {
    await once(server.listen(port, host), "listening");
    return (server.address() as AddressInfo).port;
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    const start = `cannot serve HTTP on ${host} port ${port}`;
    if (code === "EADDRINUSE")
      throw new PortInUse(`${start}: it is in use. Stop the other program or change http.port`);
    throw new InputError(`${start} (${code}): check http.host and http.port`);
  }
}

/** An HTTP server that holds every request to the guard and the limits. */
export async function listen({ config, token, log, routes, socket: live }: ListenOptions): Promise<HttpServer> {
  const guard = new Guard(config, token);
  const failure = failureHandler(log);
  const answer = async (request: IncomingMessage): Promise<Reply> => {
    const access = guard.admit(request);
    const { pathname, searchParams } = targetOf(request);
    const route = findRoute(routes, request.method, pathname);
    requireAccess(access, route.needs);
    return route.answer({ request, query: searchParams, access });
  };
  const options = {
    IncomingMessage: PlainUnlessWebSocket,
    maxHeaderSize: LIMITS.headerBytes,
    requestTimeout: LIMITS.requestMs,
    connectionsCheckingInterval: 1000,
  };
  const server = createServer(options, async (request, response) => {
    const { status, headers, body } = await answer(request).catch((error) => failure(request, error));
    response.writeHead(status, { ...COMMON_HEADERS, "content-length": Buffer.byteLength(body), ...headers }).end(body);
  });
  server.timeout = LIMITS.stalledMs;
  // Bounds what a client that pipelines requests and reads no answers can make the server hold.
  server.maxRequestsPerSocket = 100;
  if (live) {
    server.on("upgrade", (request, socket, head) => {
      socket.on("error", () => socket.destroy());
      try {
        requireAccess(guard.admit(request), "view");
        if (targetOf(request).pathname !== live.path) throw new Refusal(404, "There is no WebSocket at this path.");
        live.accept(request, socket, head);
      } catch (error) {
        const { status, body } = failure(request, error);
        socket.end(`HTTP/1.1 ${status} ${STATUS_CODES[status]}\r\nconnection: close\r\n\r\n${body}`, () =>
          socket.destroy(),
        );
      }
    });
  }
  const closeConnections = limitConnections(server);
  const port = await bind(server, config);
  server.on("error", (error) => log.warn({}, `HTTP server: ${error.message}`));
  return {
    url: localUrl(config.host, port),
    port,
    async stop(): Promise<void> {
      const closed = new Promise((resolve) => server.close(resolve));
      closeConnections();
      await closed;
    },
  };
}
