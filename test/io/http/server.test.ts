import { once } from "node:events";
import { statSync, writeFileSync } from "node:fs";
import { connect } from "node:net";
import { join } from "node:path";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { httpSchema, localUrl } from "../../../src/io/http/http-config.js";
import { LIMITS, RateLimit } from "../../../src/io/http/request-limits.js";
import { ensureToken, readToken } from "../../../src/io/http/token.js";
import { isLoopbackHost } from "../../../src/io/options/loopback.js";
import { scratchFolder } from "../../support/programs.js";
import { ask, BEARER, startServer, TOKEN, watch } from "./fixture.js";

const COMMANDS = "/api/v1/commands";
const PAUSE = { name: "pause" };
const DATA_PATHS = ["/metrics", "/api/v1/status", "/api/v1/view", "/page/trails", "/page/coastline"];

describe("config", () => {
  test("listens on loopback unless told otherwise", () => {
    expect(httpSchema.parse({ port: 8080 })).toEqual({ host: "127.0.0.1", port: 8080, origins: [] });
  });

  test.each(["0.0.0.0", "::", "192.0.2.1", "pier.example", "127.example"])("%s needs a token", (host) => {
    expect(isLoopbackHost(host)).toBe(false);
    expect(httpSchema.safeParse({ host }).error.issues[0].path).toEqual(["token"]);
    expect(httpSchema.safeParse({ host, token: { env: "X" } }).success).toBe(true);
  });

  test.each([
    { token: "written-in-the-config" },
    { origins: ["pier.example"] },
    { tiles: { url: "https://tiles.example/a.png" } },
    { tiles: { url: "https://tiles.example;script-src/{z}/{x}/{y}.png" } },
  ])("refuses %j", (config) => {
    expect(httpSchema.safeParse(config).success).toBe(false);
  });

  test("finds the local address of any listener", () => {
    expect([localUrl("0.0.0.0", 1), localUrl("::1", 2)]).toEqual(["http://127.0.0.1:1/", "http://[::1]:2/"]);
  });
});

describe("the token", () => {
  const config = httpSchema.parse({});

  test("is generated once, for its owner alone, and again if a power cut left it empty", () => {
    const database = join(scratchFolder(), "p.db");
    expect(() => readToken(config, database)).toThrow("no station has run with this config");
    const token = ensureToken(config, database);
    expect([ensureToken(config, database), readToken(config, database)]).toEqual([token, token]);
    writeFileSync(`${database}-token`, "");
    expect(ensureToken(config, database)).not.toBe(token);
    expect(statSync(`${database}-token`).mode & 0o777).toBe(0o600);
  });

  test("is refused if short, without being shown", () => {
    const file = join(scratchFolder(), "token");
    writeFileSync(file, "hunter2\n");
    expect(() => ensureToken({ ...config, token: { file } }, "unused")).toThrow(/^(?!.*hunter2).*16 to 512/);
  });
});

describe("viewing", () => {
  test("needs no token on loopback", async () => {
    const server = await startServer();
    for (const path of DATA_PATHS) expect((await ask(server, path)).status, path).toBe(200);
    const metrics = await ask(server, "/metrics");
    expect([metrics.text, metrics.headers["content-type"]]).toEqual([
      "plumewatch_ships 1\n",
      expect.stringContaining("0.0.4"),
    ]);
    expect(JSON.parse((await ask(server, "/healthz")).text)).toEqual(server.health);
    server.health.ok = false;
    expect((await ask(server, "/healthz", { method: "HEAD" })).status).toBe(503);
  });

  test.each([
    ["beyond loopback", { host: "0.0.0.0", token: { env: "UNUSED" } }, {}],
    [
      "through a proxy",
      { origins: ["https://pier.example"] },
      { host: "pier.example", origin: "https://pier.example" },
    ],
    ["through a proxy that rewrites Host", {}, { "x-forwarded-for": "192.0.2.1" }],
  ])("needs the token %s", async (_, config, headers) => {
    const server = await startServer(config);
    for (const path of DATA_PATHS) {
      expect((await ask(server, path, { headers })).status, path).toBe(401);
      expect((await ask(server, path, { headers: { ...headers, ...BEARER } })).status, path).toBe(200);
    }
    expect((await ask(server, "/healthz", { headers })).text).toBe('{"ok":true}');
    expect(await watch(server, { headers })).toBe(401);
    const protocols = [`token.${Buffer.from(TOKEN).toString("base64url")}`];
    expect((await watch(server, { headers, protocols })).socket.protocol).toBe("plumewatch");
  });

  test("is refused to another site's page, and under another host name", async () => {
    const server = await startServer();
    for (const headers of [
      { host: "other.example" },
      { host: "localhost@other.example" },
      { origin: "http://other.example" },
    ]) {
      expect((await ask(server, "/api/v1/view", { headers })).status).toBe(403);
      expect(await watch(server, { headers })).toBe(403);
    }
  });

  test("the page may load only its own files and the configured tiles", async () => {
    const server = await startServer({ tiles: { url: "https://{s}.tiles.example/{z}/{x}/{y}.png" } });
    const policy = (await ask(server, "/")).headers["content-security-policy"];
    expect(policy).toMatch(
      /default-src 'none'; script-src 'self';.*img-src data: https:\/\/\*\.tiles\.example;.*frame-ancestors 'none'/,
    );
    for (const path of ["/../package.json", "//", "/licenses.md"]) {
      expect((await ask(server, path)).status, path).toBe(404);
    }
    expect((await ask(server, "/%2e%2e/cli/main.js")).status).toBe(400);
  });

  test("a coastline is served without its properties, and a bad one stops the start", async () => {
    const coastline = join(scratchFolder(), "coast.json");
    const geometry = {
      type: "LineString",
      coordinates: [
        [12, 54],
        [12.1, 54],
      ],
    };
    writeFileSync(coastline, `\uFEFF${JSON.stringify({ type: "Feature", properties: { a: 1 }, geometry })}`);
    expect(JSON.parse((await ask(await startServer({ coastline }), "/page/coastline")).text)).toEqual({
      type: "Feature",
      geometry,
    });
    for (const bad of [
      "{",
      '{"type":"Point","coordinates":[500000,6000000]}',
      '{"type":"Polygon","coordinates":[12,54]}',
    ]) {
      writeFileSync(coastline, bad);
      await expect(startServer({ coastline })).rejects.toThrow("http.coastline");
    }
  });
});

describe("commands", () => {
  test("reach the station with their origin", async () => {
    const server = await startServer();
    const fromPage = { ...BEARER, origin: `http://127.0.0.1:${server.port}` };
    expect((await ask(server, COMMANDS, { body: PAUSE, headers: fromPage })).status).toBe(200);
    expect((await ask(server, COMMANDS, { body: { name: "ground", drone: "d9" }, headers: BEARER })).status).toBe(409);
    expect(server.commands.map(({ origin }) => origin)).toEqual(["console 127.0.0.1", "api 127.0.0.1"]);
  });

  test("work from a client that offers to upgrade to HTTP/2", async () => {
    const server = await startServer();
    const headers = { ...BEARER, connection: "Upgrade, HTTP2-Settings", upgrade: "h2c", "http2-settings": "AAMAAABk" };
    expect((await ask(server, "/healthz", { headers })).status).toBe(200);
    expect((await ask(server, COMMANDS, { body: PAUSE, headers })).status).toBe(200);
  });

  test.each([
    [401, {}, PAUSE],
    [401, { authorization: `Bearer ${TOKEN}x` }, PAUSE],
    [403, { ...BEARER, origin: "http://other.example" }, PAUSE],
    [403, { ...BEARER, origin: "http://127.0.0.1:1" }, PAUSE],
    [403, { ...BEARER, origin: "null" }, PAUSE],
    [400, BEARER, "{"],
    [400, BEARER, "null"],
    [400, BEARER, { name: "launch" }],
    [400, BEARER, { name: "recall", dron: "d1" }],
    [400, BEARER, { name: "ignore", mmsi: "211000001" }],
    [413, BEARER, " ".repeat(LIMITS.bodyBytes + 1)],
    [413, { ...BEARER, "transfer-encoding": "chunked" }, " ".repeat(LIMITS.bodyBytes + 1)],
    [405, BEARER, undefined],
  ])("are refused with %i, case %#", async (status, headers, body) => {
    const server = await startServer();
    const answer = await ask(server, `${COMMANDS}?token=${TOKEN}`, { headers, body });
    expect([answer.status, typeof JSON.parse(answer.text).error, server.commands]).toEqual([status, "string", []]);
    expect(server.logged).toHaveLength(1);
    expect(server.logged[0]).not.toContain(TOKEN);
  });
});

describe("limits", () => {
  /** No bucket refills, however slow the machine. */
  function stopClock() {
    vi.useFakeTimers({ toFake: ["performance"] });
    onTestFinished(() => void vi.useRealTimers());
  }

  test("a bucket gives its burst, then its rate, to each key", () => {
    const limit = new RateLimit({ perS: 2, burst: 3 });
    const takes = (key, nowMs) => Array.from({ length: 5 }, () => limit.take(key, nowMs)).filter(Boolean).length;
    expect([takes("a", 0), takes("b", 0), takes("a", 1000), takes("a", 60_000)]).toEqual([3, 3, 2, 3]);
  });

  test("a flood is turned away, fills no log, and doesn't hold up a recall", async () => {
    stopClock();
    const server = await startServer();
    const batch = () => Promise.all(Array.from({ length: 30 }, () => ask(server, "/healthz")));
    let refused = 0;
    while (refused < 30) refused += (await batch()).filter(({ status }) => status === 429).length;
    expect((await ask(server, COMMANDS, { body: { name: "recall" }, headers: BEARER })).status).toBe(200);
    expect(server.logged.length).toBeLessThan(15);
  });

  test("commands have a lower rate of their own", async () => {
    stopClock();
    const server = await startServer();
    let answer;
    do answer = await ask(server, COMMANDS, { body: PAUSE, headers: BEARER });
    while (answer.status === 200);
    expect([answer.status, answer.text]).toEqual([429, expect.stringContaining("Too many commands")]);
    expect(server.commands.length).toBe(LIMITS.commands.burst);
  });

  test("long headers and surplus connections are refused", async () => {
    const server = await startServer();
    const sockets = [];
    onTestFinished(() => sockets.map((socket) => socket.destroy()));
    for (let index = 0; index < LIMITS.connectionsPerAddress; index++) {
      sockets.push(connect(server.port, "127.0.0.1"));
      await once(sockets[index], "connect");
    }
    await expect(ask(server, "/healthz")).rejects.toThrow();
    sockets[0].write(`GET / HTTP/1.1\r\nx: ${"x".repeat(LIMITS.headerBytes)}\r\n\r\n`);
    expect(String(await once(sockets[0], "data"))).toContain("431");
  });

  test("a fault in the station is a 500, and a port in use a clear error", async () => {
    const server = await startServer();
    server.source.metrics = () => Promise.reject(new Error("inner detail"));
    const answer = await ask(server, "/metrics");
    expect([answer.status, answer.text.includes("inner"), server.logged[0].includes("inner")]).toEqual([
      500,
      false,
      true,
    ]);
    await expect(startServer({ port: server.port })).rejects.toThrow("in use");
  });
});
