import { once } from "node:events";
import { createServer, IncomingMessage, type Server, STATUS_CODES } from "node:http";
import { createServer as createSecureServer, Server as SecureServer } from "node:https";
import type { AddressInfo, Socket } from "node:net";
import type { Duplex } from "node:stream";
import { getRequestListener, type HttpBindings } from "@hono/node-server";
import { InputError, messageOf } from "../../foundation/common/input-error.js";
import { type Certificate, readCertificate } from "./certificate.js";
import type { HttpLog } from "./console-source.js";
import { type Credentials, Guard, peerOf, wrongHost } from "./guard.js";
import { guardedApp } from "./guarded-app.js";
import { type HttpConfig, localUrl } from "./http-config.js";
import { LIMITS, RateLimit } from "./request-limits.js";
import { type Caller, Refusal, type Routes } from "./routes.js";

export interface ListenOptions extends Credentials {
  config: HttpConfig;
  log: HttpLog;
  routes: Routes[];
  /** Takes over a viewer's WebSocket at `path`, or throws a `Refusal`. */
  socket?: { path: string; accept(request: IncomingMessage, socket: Duplex, head: Buffer, mayCommand: boolean): void };
}

export interface HttpServer {
  /** Holds no token, so it is safe to log. */
  url: string;
  port: number;
  certificate(): Certificate | undefined;
  /** Closes the WebSockets of those whose tokens no longer work. */
  dropRevoked(): void;
  /** Reads the certificate, or throws `InputError`. What it gives puts that, the origins and the routes in force. */
  prepare(config: HttpConfig, routes: Routes[]): () => void;
  stop(): Promise<void>;
}

export class PortInUse extends Error {}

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

/** Turns what was thrown into an answer. The log gets no path or header, since either might hold a token. */
function failureHandler(log: HttpLog): (request: IncomingMessage, error: unknown) => Refusal {
  const logged = new RateLimit({ perS: 1 / 60, burst: 10 });
  return (request, error) => {
    const refusal = error instanceof Refusal ? error : new Refusal(500, "The station failed to answer. See its log.");
    if (refusal.status !== 404 && logged.take(String(refusal.status), performance.now())) {
      log.warn({ peer: peerOf(request), status: refusal.status }, `HTTP request refused: ${messageOf(error)}`);
    }
    return refusal;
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
export async function listen({
  config,
  log,
  routes,
  socket: live,
  ...credentials
}: ListenOptions): Promise<HttpServer> {
  const viewers = new Map<Duplex, Caller>();
  const failure = failureHandler(log);
  const frontOf = (wanted: HttpConfig, groups: Routes[]) => {
    const certificate = readCertificate(wanted);
    const guard = new Guard(wanted, credentials, certificate);
    return { certificate, guard, app: guardedApp(guard, groups, failure) };
  };
  let { certificate, guard, app } = frontOf(config, routes);
  const answer = getRequestListener((request, env) => app.fetch(request, env as HttpBindings), {
    // For a request of which no URL can be made.
    errorHandler: (error) =>
      (/host/i.test(messageOf(error)) ? wrongHost() : new Refusal(400, "The request is malformed.")).getResponse(),
  });
  const options = {
    IncomingMessage: PlainUnlessWebSocket,
    maxHeaderSize: LIMITS.headerBytes,
    requestTimeout: LIMITS.requestMs,
    connectionsCheckingInterval: 1000,
  };
  const server = certificate
    ? createSecureServer({ ...options, ...certificate.files, handshakeTimeout: LIMITS.requestMs }, answer)
    : createServer(options, answer);
  server.timeout = LIMITS.stalledMs;
  // Bounds what a client that pipelines requests and reads no answers can make the server hold.
  server.maxRequestsPerSocket = 100;
  if (live) {
    server.on("upgrade", (request, socket, head) => {
      socket.on("error", () => socket.destroy());
      try {
        const caller = guard.admit(request);
        guard.require(caller, "view");
        if (request.url?.split("?")[0] !== live.path) throw new Refusal(404, "There is no WebSocket at this path.");
        live.accept(request, socket, head, caller.access === "command");
        viewers.set(socket, caller);
        socket.on("close", () => viewers.delete(socket));
      } catch (error) {
        const { status, message } = failure(request, error);
        const body = JSON.stringify({ error: message });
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
    url: localUrl(config.host, port, certificate !== undefined),
    port,
    certificate: () => certificate,
    prepare(wanted, groups) {
      const front = frontOf(wanted, groups);
      return () => {
        ({ certificate, guard, app } = front);
        if (certificate && server instanceof SecureServer) server.setSecureContext(certificate.files);
      };
    },
    dropRevoked(): void {
      for (const [socket, caller] of viewers) if (guard.isRevoked(caller)) socket.destroy();
    },
    async stop(): Promise<void> {
      const closed = new Promise((resolve) => server.close(resolve));
      closeConnections();
      await closed;
    },
  };
}
