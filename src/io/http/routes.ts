import type { HttpBindings } from "@hono/node-server";
import { type Context, Hono } from "hono";
import { HTTPException } from "hono/http-exception";
import type { ContentfulStatusCode } from "hono/utils/http-status";
import type { z } from "zod";
import { parseJson } from "../../foundation/common/json.js";
import type { Person } from "../../station/contract/person.js";

/** What a request may do. Each includes those before it. */
export const ACCESS = ["public", "view", "command"] as const;
export type Access = (typeof ACCESS)[number];

/** Who a request is from, as far as the guard can tell. */
export interface Caller {
  access: Access;
  address: string;
  /** Null with the station's own token, and with none. */
  person: Person | null;
  /** The digest of its token, if that is a good one. */
  credential: string | null;
}

export interface RouteEnv {
  Bindings: HttpBindings;
  Variables: { caller: Caller };
}

export type Routes = Hono<RouteEnv>;
export type Call = Context<RouteEnv>;

/** A group of routes for `listen`, which lets only viewers at a GET and only operators at any other method. */
export function newRoutes(): Routes {
  return new Hono<RouteEnv>();
}

/** A request that the server won't act on. Its message goes to the client. */
export class Refusal extends HTTPException {
  constructor(
    status: ContentfulStatusCode,
    message: string,
    private readonly headers: Record<string, string> = {},
  ) {
    super(status, { message });
  }

  override getResponse(): Response {
    return Response.json({ error: this.message }, { status: this.status, headers: this.headers });
  }
}

/** Answers with JSON that is already written. */
export function sendJson(c: Call, json: string | Buffer<ArrayBuffer>): Response {
  return c.body(json, 200, { "content-type": "application/json" });
}

/** The body as JSON, whatever its Content-Type, since `curl -d` calls it a form. `what` is such as "a command". */
export async function readBody<Body>(c: Call, schema: z.ZodType<Body>, what: string): Promise<Body> {
  const value = parseJson(await c.req.text());
  if (value === undefined) throw new Refusal(400, "The body is not JSON.");
  const parsed = schema.safeParse(value);
  if (parsed.success) return parsed.data;
  const [{ path, message }] = parsed.error.issues;
  throw new Refusal(400, `Not ${what}: ${[...path, message].join(": ")}`);
}

/** Who gave a command, how and from where. The name and the address are certain: the way is the client's word. */
export function originOf(c: Call): string {
  const way = c.req.header("origin") ? "console" : c.req.header("user-agent") === "plumewatch" ? "cli" : "api";
  const { person, address } = c.var.caller;
  return person ? `${person.name} (${way} ${address})` : `${way} ${address}`;
}
