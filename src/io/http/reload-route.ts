import { sendOutcome } from "./command-route.js";
import type { ConsoleSource } from "./console-source.js";
import { newRoutes, originOf, type Routes } from "./routes.js";

/** The station reads its own file: no config is ever taken from a request. */
export function reloadRoute(source: Pick<ConsoleSource, "reload">, onReload: () => void): Routes {
  return newRoutes().post("/api/v1/reload", async (c) => {
    const outcome = await source.reload(originOf(c));
    onReload();
    return sendOutcome(c, outcome);
  });
}
