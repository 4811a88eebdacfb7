import { once } from "node:events";
import { mkdirSync, readFileSync, rmdirSync, statSync, writeFileSync } from "node:fs";
import { request } from "node:http";
import Database from "better-sqlite3";
import { expect, test } from "vitest";
import { commandSchema } from "../../../src/station/contract/commands.js";
import { ask, watch } from "../../io/http/fixture.js";
import { startDaemon } from "../../support/daemon.js";
import { runCli, until } from "../../support/programs.js";
import { getHealth } from "./helpers.js";

const PEOPLE = "/api/v1/people";
const COMMANDS = "/api/v1/commands";
const PAUSE = { name: "pause" };

/** Requests come as if through a proxy, so that nobody views without a token. */
async function startStation() {
  const daemon = await startDaemon();
  const server = { port: daemon.config.http.port };
  const headersOf = (token) => ({ authorization: `Bearer ${token}`, "x-forwarded-for": "192.0.2.1" });
  const call = async (token, path, body?, method?) => {
    const { status, text } = await ask(server, path, { body, method, headers: headersOf(token) });
    return { ...JSON.parse(text), status };
  };
  return {
    ...{ daemon, server, call, headersOf },
    file: `${daemon.databasePath}-people`,
    add: async (name, role) => (await call(daemon.token(), PEOPLE, { name, role })).token,
    revoke: (name) => call(daemon.token(), `${PEOPLE}?${new URLSearchParams({ name })}`, undefined, "DELETE"),
    watchAs: (token) => watch(server, { headers: headersOf(token) }),
  };
}

test("the record names who gave a command, and tokens outlast a restart without being stored", async () => {
  const { daemon, file, call } = await startStation();
  const cli = (args, token = "") =>
    runCli([...args, "--config", daemon.configPath], { env: { ...process.env, PLUMEWATCH_TOKEN: token } });
  const token = (await cli(["people", "add", "Night shift", "--role", "operator"])).stdout.trim();
  await daemon.kill();
  await daemon.start();
  expect((await cli(["pause"], token)).code).toBe(0);
  expect((await call(daemon.token(), COMMANDS, { name: "resume" })).status).toBe(200);

  const database = new Database(daemon.databasePath, { readonly: true });
  const origins = database.prepare("SELECT origin FROM commands").pluck().all();
  database.close();
  expect(origins).toEqual(["Night shift (cli 127.0.0.1)", "api 127.0.0.1"]);
  expect(readFileSync(file, "utf8") + daemon.process.stderr).not.toContain(token);
  expect(statSync(file).mode & 0o777).toBe(0o600);

  expect((await cli(["people", "list"])).stdout).toMatch(/^Night shift +operator +\d{4}-/m);
  expect((await cli(["people", "revoke", "night shift"])).code).toBe(0);
  expect(await cli(["pause"], token)).toMatchObject({ code: 2, stderr: expect.stringContaining("refused the token") });
  expect(daemon.log().map(({ msg }) => msg)).toContain(
    "Command from cli 127.0.0.1: The token of Night shift is revoked.",
  );
});

test("a viewer sees and changes nothing, and only the station's token manages people", async () => {
  const { daemon, add, call } = await startStation();
  const [viewer, operator] = [await add("Office", "viewer"), await add("Desk", "operator")];
  expect(await call(viewer, "/page/setup")).toMatchObject({ access: "view", person: { name: "Office" } });
  expect((await call(viewer, "/api/v1/view")).status).toBe(200);
  for (const { shape } of commandSchema.options) {
    expect(await call(viewer, COMMANDS, { name: shape.name.value })).toEqual({
      status: 403,
      error: "Office is a viewer, and can change nothing.",
    });
  }
  for (const token of [viewer, operator]) {
    expect((await call(token, PEOPLE)).status).toBe(403);
    expect((await call(token, PEOPLE, { name: "Another", role: "operator" })).status).toBe(403);
    expect((await call(token, `${PEOPLE}?name=Desk`, undefined, "DELETE")).status).toBe(403);
  }
  expect((await call(daemon.token(), PEOPLE)).people).toEqual([
    { name: "Office", role: "viewer", addedAt: expect.any(String) },
    { name: "Desk", role: "operator", addedAt: expect.any(String) },
  ]);
  for (const [status, person] of [
    [409, { name: " DESK ", role: "viewer" }],
    [400, { name: " ", role: "viewer" }],
    [400, { name: "x".repeat(65), role: "viewer" }],
    [400, { name: "a\u001b[2J", role: "viewer" }],
    [400, { name: "a\u202eb", role: "viewer" }],
    [400, { name: "Root", role: "admin" }],
  ] as const) {
    expect((await call(daemon.token(), PEOPLE, person)).status, person.name).toBe(status);
  }
});

test("revoking closes that person's consoles, and stops a command that is half sent", async () => {
  const { daemon, server, add, call, revoke, watchAs, headersOf } = await startStation();
  const [leaving, staying] = [await add("a/../b?&", "operator"), await add("Office", "viewer")];
  const [closed, open] = [await watchAs(leaving), await watchAs(staying)];
  const body = JSON.stringify(PAUSE);
  const headers = { ...headersOf(leaving), "content-length": body.length, expect: "100-continue" };
  const slow = request({ host: "127.0.0.1", port: server.port, path: COMMANDS, method: "POST", headers });
  await once(slow, "continue");

  await Promise.all([once(closed.socket, "close"), revoke("a/../b?&")]);
  expect((await once(slow.end(body), "response"))[0].statusCode).toBe(401);
  expect([await watchAs(leaving), (await call(leaving, "/api/v1/view")).status]).toEqual([401, 401]);
  const count = open.frames.length;
  await until(() => open.frames.length > count);
  expect((await call(daemon.token(), "/api/v1/status")).paused).toBe(false);
});

test("with a file that can't be written, a recall and a revoking still work, and the answers are true", async () => {
  const { daemon, file, add, call, revoke } = await startStation();
  const [leaving, staying] = [await add("Day", "operator"), await add("Night", "operator")];
  mkdirSync(`${file}.new`);
  const database = new Database(daemon.databasePath);
  database.exec("BEGIN IMMEDIATE");
  expect(await revoke("Day")).toMatchObject({ status: 503, message: expect.stringMatching(/is revoked\. But/) });
  expect((await call(leaving, COMMANDS, PAUSE)).status).toBe(401);
  expect((await call(staying, COMMANDS, { name: "recall" })).status).toBe(200);
  expect(await add("Another", "viewer")).toBeUndefined();
  expect((await getHealth(daemon)).problems.join()).toContain("A revoked token would work again");
  database.close();
  rmdirSync(`${file}.new`);
  await until(() => !readFileSync(file, "utf8").includes("Day"), "the revoking to be written");
});

test("a damaged file lets in only the station's token, and is not written over", async () => {
  const { daemon, file, add, call } = await startStation();
  const token = await add("Desk", "operator");
  const sound = readFileSync(file, "utf8");
  await daemon.kill();
  writeFileSync(file, sound.slice(0, 30));
  await daemon.start();
  expect((await call(token, COMMANDS, PAUSE)).status).toBe(401);
  expect((await call(daemon.token(), COMMANDS, PAUSE)).status).toBe(200);
  expect(await add("Another", "viewer")).toBeUndefined();
  expect((await getHealth(daemon)).problems.join()).toContain("Only the station's own token works");
  writeFileSync(file, sound);
  await until(async () => (await call(token, COMMANDS, PAUSE)).status === 200, "the mended file to be read");
});
