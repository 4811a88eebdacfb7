import type { IncomingMessage } from "node:http";
import { setTimeout as sleep } from "node:timers/promises";
import { messageOf } from "../../foundation/common/input-error.js";
import { commandSchema, isStop } from "../../station/contract/commands.js";
import type { ConsoleSource, HttpLog } from "./console-source.js";
import { evidenceRoute } from "./evidence-route.js";
import { peerOf } from "./guard.js";
import type { HttpConfig } from "./http-config.js";
import { type HttpServer, listen, type Route } from "./listener.js";
import { LiveFeed } from "./live.js";
import { pageRoutes } from "./page.js";
import { JSON_TYPE, jsonReply, Refusal, type Reply, readJson, reply } from "./reply.js";
import { LIMITS, RateLimit } from "./request-limits.js";
import { slicedJson } from "./sliced-json.js";
import { TRAIL_STEP_MS, Trails } from "./trails.js";

export type { HttpServer };

export interface HttpOptions {
  config: HttpConfig;
  log: HttpLog;
  source: ConsoleSource;
  /** From `ensureToken` or `newToken`. */
  token: string;
}

const HANG_UP_MS = 20;
const METRICS_TYPE = "text/plain; version=0.0.4; charset=utf-8";
const SHARED_MS = 500;

/** A large answer that is built at most twice a second, however many ask for it. */
class SharedJson {
  private bytes: Promise<Buffer> | undefined;

  constructor(private readonly build: () => Promise<Buffer>) {}

  async reply(): Promise<Reply> {
    if (!this.bytes) {
      this.bytes = this.build();
      setTimeout(() => this.forget(), SHARED_MS).unref();
    }
    return reply(JSON_TYPE, await this.bytes);
  }

  forget(): void {
    this.bytes = undefined;
  }
}

/** How a command came, and from where. Only the address is certain: the rest is the client's word. */
function originOf(request: IncomingMessage): string {
  const { origin, "user-agent": agent } = request.headers;
  return `${origin ? "console" : agent === "plumewatch" ? "cli" : "api"} ${peerOf(request)}`;
}

/** A sender that has timed out takes its command to have failed. Its hanging up waits in the socket behind the request. */
async function hasHungUp({ socket }: IncomingMessage): Promise<boolean> {
  await sleep(HANG_UP_MS);
  return socket.destroyed || socket.readableEnded;
}

function commandRoute(source: ConsoleSource, onCommand: () => void): Route {
  const rate = new RateLimit(LIMITS.commands);
  return {
    method: "POST",
    path: "/api/v1/commands",
    needs: "command",
    async answer({ request }): Promise<Reply> {
      const parsed = commandSchema.safeParse(await readJson(request));
      if (!parsed.success) {
        const [{ path, message }] = parsed.error.issues;
        throw new Refusal(400, `Not a command: ${[...path, message].join(": ")}`);
      }
      if (!rate.take(peerOf(request), performance.now())) {
        throw new Refusal(429, `Too many commands: the limit is ${LIMITS.commands.perS} a second.`, {
          "retry-after": "1",
        });
      }
      if (!isStop(parsed.data) && (await hasHungUp(request))) throw new Refusal(408, "The sender has given up.");
      const outcome = await source.command(parsed.data, originOf(request));
      onCommand();
      return jsonReply(outcome, outcome.accepted ? 200 : outcome.failed ? 503 : 409);
    },
  };
}

function healthRoute(source: ConsoleSource): Route {
  return {
    method: "GET",
    path: "/healthz",
    needs: "public",
    answer({ access }): Reply {
      const health = source.health();
      return jsonReply(access === "public" ? { ok: health.ok } : health, health.ok ? 200 : 503);
    },
  };
}

/** Serves the console, the API, /healthz and /metrics. */
export async function startHttp({ config, log, source, token }: HttpOptions): Promise<HttpServer> {
  const live = new LiveFeed(source, log);
  const trails = new Trails();
  const view = new SharedJson(() => slicedJson(source.view()));
  const trailList = new SharedJson(async () => slicedJson({ ships: trails.list() }));
  const viewing = (path: string, answer: Route["answer"]): Route => ({ method: "GET", path, needs: "view", answer });
  const routes = [
    ...pageRoutes(config, "live", () => source.view().bases),
    healthRoute(source),
    viewing("/metrics", async () => reply(METRICS_TYPE, await source.metrics())),
    viewing("/api/v1/status", () => jsonReply({ ...source.summary(), health: source.health() })),
    viewing("/api/v1/view", () => view.reply()),
    viewing("/page/trails", () => trailList.reply()),
    evidenceRoute(source),
    commandRoute(source, () => {
      view.forget();
      live.refresh();
    }),
  ];
  const server = await listen({
    config,
    token,
    log,
    routes,
    socket: { path: "/page/live", accept: live.accept.bind(live) },
  });
  // The one thing done with nobody watching, so that trails are there when the page opens.
  const sampler = setInterval(() => {
    try {
      const { ships, time } = source.view();
      trails.extend(ships, Date.parse(time));
    } catch (error) {
      log.warn({}, `Cannot note the ships' trails: ${messageOf(error)}`);
    }
  }, TRAIL_STEP_MS);
  return {
    ...server,
    stop(): Promise<void> {
      clearInterval(sampler);
      live.stop();
      return server.stop();
    },
  };
}
