import { messageOf } from "../../foundation/common/input-error.js";
import type { People } from "../access/people.js";
import { commandRoute } from "./command-route.js";
import type { ConsoleSource, HttpLog } from "./console-source.js";
import { evidenceRoute } from "./evidence-route.js";
import { historyRoutes } from "./history-routes.js";
import type { HttpConfig } from "./http-config.js";
import { type HttpServer, listen } from "./listener.js";
import { LiveFeed } from "./live.js";
import { pageRoutes } from "./page.js";
import { peopleRoutes } from "./people-routes.js";
import { reloadRoute } from "./reload-route.js";
import { newRoutes, type Routes, sendJson } from "./routes.js";
import { slicedJson } from "./sliced-json.js";
import { TRAIL_STEP_MS, Trails } from "./trails.js";

export interface HttpStation extends Omit<HttpServer, "prepare"> {
  /** Reads the certificate and the coastline, or throws `InputError`. What it gives puts the config in force. */
  prepare(config: HttpConfig): () => void;
}

export interface HttpOptions {
  config: HttpConfig;
  log: HttpLog;
  source: ConsoleSource;
  /** From `ensureToken` or `newToken`. */
  token: string;
  people?: People;
}

const METRICS_TYPE = "text/plain; version=0.0.4; charset=utf-8";
const SHARED_MS = 500;

/** A large answer that is built at most twice a second, however many ask for it. */
class SharedJson {
  private bytes: Promise<Buffer<ArrayBuffer>> | undefined;

  constructor(private readonly build: () => Promise<Buffer<ArrayBuffer>>) {}

  read(): Promise<Buffer<ArrayBuffer>> {
    if (!this.bytes) {
      this.bytes = this.build();
      setTimeout(() => this.forget(), SHARED_MS).unref();
    }
    return this.bytes;
  }

  forget(): void {
    this.bytes = undefined;
  }
}

function monitoringRoutes(source: ConsoleSource): Routes {
  return newRoutes()
    .get("/healthz", (c) => {
      const health = source.health();
      return c.json(c.var.caller.access === "public" ? { ok: health.ok } : health, health.ok ? 200 : 503);
    })
    .get("/metrics", async (c) => c.body(await source.metrics(), 200, { "content-type": METRICS_TYPE }))
    .get("/api/v1/status", (c) => c.json({ ...source.summary(), health: source.health() }));
}

/** Serves the console, the API, /healthz and /metrics. */
export async function startHttp({ config, log, source, token, people }: HttpOptions): Promise<HttpStation> {
  const live = new LiveFeed(source, log);
  const trails = new Trails();
  const view = new SharedJson(() => slicedJson(source.view()));
  const trailList = new SharedJson(async () => slicedJson({ ships: trails.list() }));
  const refresh = (): void => {
    view.forget();
    live.refresh();
  };
  const pageOf = (wanted: HttpConfig): Routes => pageRoutes(wanted, "live", () => source.view().bases);
  const routes = [
    monitoringRoutes(source),
    newRoutes()
      .get("/api/v1/view", async (c) => sendJson(c, await view.read()))
      .get("/page/trails", async (c) => sendJson(c, await trailList.read())),
    evidenceRoute(source),
    historyRoutes(source.history),
    commandRoute(source, refresh),
    reloadRoute(source, refresh),
  ];
  if (people) {
    const onChange = (text: string): void => {
      server.dropRevoked();
      source.announce(text);
    };
    routes.push(peopleRoutes(people, onChange));
  }
  const server = await listen({
    config,
    token,
    people,
    log,
    routes: [pageOf(config), ...routes],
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
    prepare: (wanted) => server.prepare(wanted, [pageOf(wanted), ...routes]),
    stop(): Promise<void> {
      clearInterval(sampler);
      live.stop();
      return server.stop();
    },
  };
}
