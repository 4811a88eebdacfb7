import { expect, onTestFinished, test } from "vitest";
import { httpSchema } from "../../../src/io/http/http-config.js";
import { listen } from "../../../src/io/http/listener.js";
import { LIMITS } from "../../../src/io/http/request-limits.js";
import { newRoutes } from "../../../src/io/http/routes.js";
import { ask, BEARER, startServer, TOKEN } from "./fixture.js";

const PROXIED = { "x-forwarded-for": "192.0.2.1" };

test("a route that checks nothing is guarded all the same", async () => {
  const reached = [];
  const routes = newRoutes().all("/new/:id", (c) => {
    reached.push(c.req.method);
    return c.json({});
  });
  const config = httpSchema.parse({ port: 0 });
  const server = await listen({ config, token: TOKEN, log: { warn() {} }, routes: [routes] });
  onTestFinished(() => server.stop());
  const statusOf = async (method, headers, body?) => (await ask(server, "/new/1", { method, headers, body })).status;
  const changing = ["POST", "PUT", "PATCH", "DELETE"];
  for (const method of changing) expect(await statusOf(method, {}), method).toBe(401);
  expect(await statusOf("GET", PROXIED)).toBe(401);
  expect(await statusOf("PUT", BEARER, " ".repeat(LIMITS.bodyBytes + 1))).toBe(413);
  expect(reached).toEqual([]);
  for (const method of changing) await statusOf(method, BEARER);
  await statusOf("GET", {});
  expect(reached).toEqual([...changing, "GET"]);
});

test("a command may come in chunks", async () => {
  const server = await startServer();
  const headers = { ...BEARER, "transfer-encoding": "chunked" };
  expect((await ask(server, "/api/v1/commands", { body: { name: "pause" }, headers })).status).toBe(200);
});

test("a wrong path or method is named as such, even to a stranger", async () => {
  const server = await startServer();
  expect((await ask(server, "/nothing", { body: {}, headers: PROXIED })).status).toBe(404);
  const answer = await ask(server, "/api/v1/status", { body: {}, headers: PROXIED });
  expect([answer.status, answer.headers.allow]).toEqual([405, "GET"]);
});

test.each(["/api/v1/status", "/nothing", "/api/v1/commands"])("%s is not to be cached or framed", async (path) => {
  expect((await ask(await startServer(), path)).headers).toMatchObject({
    "cache-control": "no-store",
    "content-security-policy": "default-src 'none'; frame-ancestors 'none'",
    "content-type": "application/json; charset=utf-8",
    "cross-origin-resource-policy": "same-origin",
    "referrer-policy": "strict-origin",
    "x-content-type-options": "nosniff",
  });
});
