import type { IncomingMessage } from "node:http";
import { bodyLimit } from "hono/body-limit";
import { methodNotAllowed } from "hono/method-not-allowed";
import { matchedRoutes } from "hono/route";
import { secureHeaders } from "hono/secure-headers";
import type { Guard } from "./guard.js";
import { LIMITS } from "./request-limits.js";
import { type Access, type Call, newRoutes, Refusal, type Routes } from "./routes.js";

/** The page's own files, which hold no data, and two answers that hold none for a stranger. */
const PUBLIC_PATHS = new Set(["/", "/console.js", "/console.css", "/page/setup", "/healthz"]);

/** Decided here and not by each route, so that no route can forget it. */
function accessNeeded({ req }: Call): Access {
  if (req.method !== "GET" && req.method !== "HEAD") return "command";
  return PUBLIC_PATHS.has(req.path) ? "public" : "view";
}

function refuse(...refusal: ConstructorParameters<typeof Refusal>): never {
  throw new Refusal(...refusal);
}

/** The routes, behind all that every request must pass. `refusalOf` is given whatever is thrown. */
export function guardedApp(
  guard: Guard,
  groups: Routes[],
  refusalOf: (request: IncomingMessage, error: unknown) => Refusal,
): Routes {
  const app = newRoutes();
  const limitBody = bodyLimit({
    maxSize: LIMITS.bodyBytes,
    onError: () => refuse(413, `A request's body is at most ${LIMITS.bodyBytes} bytes.`, { connection: "close" }),
  });
  app.use(
    // HSTS would bind every other port of this host name to HTTPS too.
    secureHeaders({ referrerPolicy: "strict-origin", strictTransportSecurity: false, xFrameOptions: "DENY" }),
    async (c, next) => {
      await next();
      const { headers } = c.res;
      headers.set("cache-control", "no-store");
      if (!headers.has("content-security-policy"))
        headers.set("content-security-policy", "default-src 'none'; frame-ancestors 'none'");
      if (headers.get("content-type") === "application/json")
        headers.set("content-type", "application/json; charset=utf-8");
    },
    methodNotAllowed({
      app,
      onMethodNotAllowed: (_, methods) => {
        const allow = methods.filter((method) => method !== "HEAD").join(", ");
        return refuse(405, `This path takes ${allow}.`, { allow });
      },
    }),
    (c, next) => {
      c.set("caller", guard.admit(c.env.incoming));
      const hasRoute = matchedRoutes(c).length > c.req.routeIndex + 1;
      if (!hasRoute) return next();
      const needed = accessNeeded(c);
      guard.require(c.var.caller, needed);
      if (needed !== "command") return next();
      return limitBody(c, async () => {
        // A body can take seconds to come, and its sender may be revoked meanwhile.
        await c.req.text();
        guard.require(c.var.caller, needed);
        await next();
      });
    },
  );
  for (const group of groups) app.route("/", group);
  return app
    .notFound(() => new Refusal(404, "There is nothing at this path.").getResponse())
    .onError((error, c) => refusalOf(c.env.incoming, error).getResponse());
}
