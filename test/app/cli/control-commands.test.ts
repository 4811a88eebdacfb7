import { once } from "node:events";
import { rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import Database from "better-sqlite3";
import { expect, onTestFinished, test } from "vitest";
import { drone, HOSTILE, ship, startServer, TOKEN } from "../../io/http/fixture.js";
import { sail, startDaemon, writeConfig } from "../../support/daemon.js";
import { listen } from "../../support/mosquitto.js";
import { runCli, scratchFolder, startCli, until } from "../../support/programs.js";

const withToken = (token) => ({ env: { ...process.env, PLUMEWATCH_TOKEN: token } });

test("commands from the terminal are stored with time and origin, and outlast a kill", async () => {
  const daemon = await startDaemon();
  const run = (...args) => runCli([...args, "--config", daemon.configPath]);
  sail(daemon, [{ mmsi: 211000001, x: 0, y: 2000, sogKn: 10, cogDeg: 90 }]);
  for (const args of [["pause"], ["ground", "d1"], ["ignore", "211000001"]]) expect((await run(...args)).code).toBe(0);
  expect(await run("ground", "d7")).toMatchObject({ code: 2, stdout: "", stderr: expect.stringContaining("d7") });
  await daemon.kill();
  expect(await run("status")).toMatchObject({ code: 1, stderr: expect.stringContaining("no answer from a station") });

  const database = new Database(daemon.databasePath, { readonly: true });
  const stored = database.prepare("SELECT time, origin FROM commands").all();
  database.close();
  expect(stored).toEqual(Array(3).fill({ time: expect.stringMatching(/^\d{4}-.*Z$/), origin: "cli 127.0.0.1" }));

  await daemon.start();
  expect(JSON.parse((await run("status", "--json")).stdout)).toMatchObject({
    paused: true,
    drones: [{ grounded: true }],
  });
  expect((await until(async () => JSON.parse((await run("ships", "--json")).stdout)[0])).command).toBe("ignore");
  expect((await run("status")).stdout).toMatch(/^Launches +paused$.*^d1 +unheard/ms);
  expect((await run("token")).stdout).toBe(`${daemon.token()}\n`);
});

test("with launch: approve, no order goes out until a person approves", async () => {
  const daemon = await startDaemon({ planning: { schedule: "* * * * * *", timeLimitMs: 50, launch: "approve" } });
  const run = (...args) => runCli([...args, "--config", daemon.configPath]);
  const broker = await listen(daemon.mqttUrl);
  sail(daemon, [{ mmsi: 211000001, x: 0, y: 1000, sogKn: 10, cogDeg: 0 }]);
  startCli(["drone", "--config", daemon.configPath, "--id", "d1"]);
  await until(async () => (await run("status")).stdout.includes("approval to launch for 211000001"));
  expect(broker.named("order")).toEqual([]);
  expect((await run("approve", "d1")).code).toBe(0);
  expect((await until(() => broker.named("order")[0])).visits[0].mmsi).toBe(211000001);
});

test("a recall gets through a config that is broken, emptied or gone, and only to its own station", async () => {
  const daemon = await startDaemon();
  const run = (...args) => runCli([...args, "--config", daemon.configPath]);
  const recalled = { code: 0, stdout: expect.stringContaining("Launches are paused") };
  const moved = JSON.stringify({ ...daemon.config, database: { path: "other.db" }, http: { port: 0 } });
  for (const text of [moved, "", "bases: [\nhttp: {"]) {
    writeFileSync(daemon.configPath, text);
    expect(await run("recall"), text).toMatchObject(recalled);
  }
  expect((await run("token")).stdout).toBe(`${daemon.token()}\n`);
  expect(await run("reload")).toMatchObject({ code: 2, stderr: expect.stringMatching(/Nothing has changed.*YAML/) });
  rmSync(daemon.configPath);
  expect(await run("recall")).toMatchObject(recalled);

  const another = join(daemon.folder, "another.yaml");
  writeFileSync(another, "bases: [");
  expect(await runCli(["resume", "--config", another])).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/not valid YAML.*PLUMEWATCH_TOKEN=TOKEN plumewatch recall --url/s),
  });
  expect(JSON.parse((await run("status", "--json")).stdout).paused).toBe(true);
});

test("a broken config still leads to a database in another folder, and to a configured token", async () => {
  const [path, file] = ["station.db", "token"].map((name) => join(scratchFolder(), name));
  writeFileSync(file, TOKEN);
  const daemon = await startDaemon({ database: { path }, http: { port: 0, token: { file } } });
  writeFileSync(daemon.configPath, `drones: [{ id: d1\ndatabase:\n  path: ${path} # here\n`);
  expect(await runCli(["recall", "--config", daemon.configPath])).toMatchObject({ code: 0, stderr: "" });
});

test("each word sends its command", async () => {
  const server = await startServer();
  const words = [["resume"], ["recall"], ["recall", "d1"], ["unground", "d1"], ["inspect-next", "7"], ["clear", "7"]];
  for (const args of words) await runCli([...args, "--url", server.url], withToken(TOKEN));
  expect(server.commands.map(({ command }) => command)).toEqual([
    { name: "resume" },
    { name: "recall" },
    { name: "recall", drone: "d1" },
    { name: "unground", drone: "d1" },
    { name: "inspect", mmsi: 7 },
    { name: "clear", mmsi: 7 },
  ]);
});

test("outside text cannot drive the terminal", async () => {
  const server = await startServer(
    {},
    { ships: [ship(1, { name: HOSTILE })], drones: [drone("d1", { hold: HOSTILE })] },
  );
  for (const args of [["ships"], ["status"], ["ships", "--json"]]) {
    const { stdout } = await runCli([...args, "--url", server.url]);
    expect(stdout).toContain("<img");
    expect(stdout.replaceAll("\n", "")).not.toMatch(/[\p{Cc}\p{Cf}]/u);
    if (args.includes("--json")) expect(JSON.parse(stdout)[0].name).toBe(HOSTILE);
  }
});

test("a wrong token, address or station is named", async () => {
  const server = await startServer();
  const other = createServer((_, response) => response.end("hello"));
  await once(other.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void other.close());
  const { configPath } = await writeConfig({ http: { port: server.port } });
  for (const [args, token, code, cause] of [
    [["pause", "--url", server.url], "", 2, "needs the station's token"],
    [["pause", "--url", server.url], "another-token-altogether", 2, "refused the token"],
    [["ignore", "ship", "--url", server.url], TOKEN, 2, "Give a number"],
    [["status", "--url", "pier"], "", 2, "--url"],
    [["status", "--config", configPath], "", 2, "another station, pier,"],
    [["status", "--url", `http://127.0.0.1:${other.address().port}`], "", 1, "not a plumewatch station"],
  ]) {
    expect(await runCli(args, withToken(token))).toMatchObject({
      code,
      stdout: "",
      stderr: expect.stringContaining(cause),
    });
  }
  expect(server.commands).toEqual([]);
});
