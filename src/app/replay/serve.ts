import { once } from "node:events";
import { setImmediate as nextTurn } from "node:timers/promises";
import type { LatLon } from "../../foundation/geo/plane.js";
import { newToken } from "../../io/access/people.js";
import type { HttpConfig } from "../../io/http/http-config.js";
import { type HttpServer, listen, PortInUse } from "../../io/http/listener.js";
import { backdropOf, pageRoutes } from "../../io/http/page.js";
import type { FigureRow, LeftGroup } from "../../io/http/page-types.js";
import { newRoutes, Refusal, type Routes } from "../../io/http/routes.js";
import { configuredToken } from "../../io/http/token.js";
import { isLoopbackHost } from "../../io/options/loopback.js";
import type { StationView } from "../../station/contract/view-types.js";
import { reportPage, writeReport } from "./replay-report.js";
import { Recording } from "./serve-recording.js";

export interface Presentation {
  http: HttpConfig;
  bases: readonly LatLon[];
  /** What is being replayed, for the page's heading. */
  title: string;
  serve: boolean;
  port?: number;
  reportPath?: string;
}

export interface ReplayWatcher {
  /** To be awaited after each tick of the replay. */
  step(nowMs: number, view: () => StationView): void | Promise<void>;
}

function recordingRoutes(recording: Recording): Routes {
  return newRoutes()
    .get("/healthz", (c) => c.json({ ok: true }))
    .get("/page/recording", (c) => c.json(recording.index()))
    .get("/page/chunk", (c) => {
      const chunk = recording.chunk(Number(c.req.query("id")));
      if (!chunk) throw new Refusal(404, "The recording has no such part.");
      return c.body(new Uint8Array(chunk), 200, { "content-type": "application/gzip" });
    });
}

async function serveRecording(recording: Recording, { http, bases, port }: Presentation): Promise<HttpServer> {
  // A replay takes no commands, so the token matters only to those who view it from elsewhere.
  const isShared = !isLoopbackHost(http.host) || http.origins.length > 0;
  const token = isShared && http.token ? configuredToken(http.token) : newToken();
  const log = { warn: (_: object, message: string): void => console.error(message) };
  const routes = [pageRoutes(http, "replay", () => bases), recordingRoutes(recording)];
  const listenOn = (chosen: number): Promise<HttpServer> =>
    listen({ config: { ...http, port: chosen, tls: isShared ? http.tls : undefined }, token, log, routes });
  try {
    return await listenOn(port ?? http.port);
  } catch (error) {
    // The config's port is often held by the station whose log this is.
    if (port === undefined && error instanceof PortInUse) return listenOn(0);
    throw error;
  }
}

/** Records the replay that `run` makes. Serves it from its start until a signal comes, or writes its report, or both. */
export async function presentReplay(
  presentation: Presentation,
  run: (watcher: ReplayWatcher) => Promise<{ figures: FigureRow[]; left: LeftGroup[] }>,
): Promise<void> {
  const { http, bases, title, serve, reportPath } = presentation;
  const coastline =
    reportPath === undefined ? null : JSON.parse(backdropOf({ ...http, tiles: undefined }, () => bases)());
  const recording = new Recording(title);
  const server = serve ? await serveRecording(recording, presentation) : undefined;
  try {
    if (server) console.error(`Console: ${server.url}`);
    let latest: (() => StationView) | undefined;
    const { figures, left } = await run({
      step(nowMs, view) {
        latest = view;
        if (!recording.isDue(nowMs)) return undefined;
        recording.add({ ...view(), health: null });
        // The server answers between frames.
        return server && nextTurn();
      },
    });
    recording.finish(latest && { ...latest(), health: null }, figures, left);
    if (reportPath !== undefined) {
      writeReport(reportPath, await reportPage(recording, coastline));
      console.error(`Report: ${reportPath}`);
    }
    if (server) {
      const stopped = Promise.race([once(process, "SIGINT"), once(process, "SIGTERM")]);
      console.error(`Still serving ${server.url} until you press Ctrl-C.`);
      await stopped;
    }
  } finally {
    await server?.stop();
  }
}
