import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { loadConfig } from "../../../src/app/config/load.js";
import { positionIn } from "../../../src/app/daemon/ask-position.js";
import { sail, udpSender, writeConfig } from "../../support/daemon.js";
import { listen, MOSQUITTO, startMosquitto } from "../../support/mosquitto.js";
import {
  CLI,
  findProgram,
  freePort,
  ROOT,
  runCli,
  scratchFolder,
  startCli,
  startProgram,
  until,
} from "../../support/programs.js";
import { NEAR_SHIPS } from "./helpers.js";

const SCRIPT = process.platform === "linux" ? findProgram("script") : undefined;
const ANALYZE = findProgram("systemd-analyze");

describe("init", () => {
  test("writes a config that check and acl accept, and never replaces one", async () => {
    const cwd = scratchFolder();
    const values = [
      "--station",
      "007",
      "--lat",
      "-33.03",
      "--lon",
      "-71.63",
      "--drones",
      "2",
      "--database",
      "a: $&.db",
    ];
    expect(await runCli(["init", ...values], { cwd })).toMatchObject({ code: 0 });
    const path = join(cwd, "plumewatch.yaml");
    expect(loadConfig(path)).toMatchObject({
      station: { id: "007" },
      bases: [{ lat: -33.03, lon: -71.63 }],
      drones: [{ id: "d1" }, { id: "d2" }],
      database: { path: join(cwd, "a: $&.db") },
    });
    expect(await runCli(["check", "--offline"], { cwd })).toMatchObject({ code: 0 });
    expect((await runCli(["acl"], { cwd })).stdout).toContain(
      "user d2\ntopic read plumewatch/v1/007/drones/d2/order\n",
    );
    const before = readFileSync(path, "utf8");
    expect(await runCli(["init"], { cwd })).toMatchObject({ code: 2, stderr: expect.stringContaining("it exists") });
    expect(readFileSync(path, "utf8")).toBe(before);
  });

  test("with no terminal and no position, it writes the example and says so", async () => {
    const cwd = scratchFolder();
    const warned = { code: 0, stderr: expect.stringContaining("only an example") };
    expect(await runCli(["init"], { cwd, input: "1, 2\n" })).toMatchObject(warned);
    expect(loadConfig(join(cwd, "plumewatch.yaml")).bases).toMatchObject([{ lat: 54.473, lon: 12.502 }]);
  });

  test.skipIf(!SCRIPT)("at a terminal it asks until it has a position, and says where that is", async () => {
    const cwd = scratchFolder();
    const init = startProgram(SCRIPT, ["-qec", `'${process.execPath}' '${CLI}' init`, "/dev/null"], { cwd });
    for (const [at, answer] of ["Valparaiso", "33°01.8'S 71°37.8'W"].entries()) {
      await until(() => init.stdout.split("Position: ").length === at + 2);
      init.child.stdin.write(`${answer}\n`);
    }
    expect(await init.exited).toBe(0);
    expect(init.stdout).toMatch(/not a latitude.*-33\.03, -71\.63, is .*Valpara.so\./s);
    expect(readFileSync(join(cwd, "plumewatch.yaml"), "utf8")).toContain("lat: -33.03, lon: -71.63 }\n");
  });

  test("a lost sign is noticed", async () => {
    const { stdout } = await runCli(["init", "--lat", "33.03", "--lon", "-71.63"], { cwd: scratchFolder() });
    expect(stdout).toContain("in open water");
  });

  test.each([
    ["54.5 -12.25", { lat: 54.5, lon: -12.25 }],
    ["(54.5,-12.25)", { lat: 54.5, lon: -12.25 }],
    ["54,5; -12,25", { lat: 54.5, lon: -12.25 }],
    ["N 54 30 W 12 15", { lat: 54.5, lon: -12.25 }],
    [`54°30'00"N, 12°15'00"W`, { lat: 54.5, lon: -12.25 }],
    ["54,173", undefined],
    ["54 30 12 15", undefined],
    ["120, 30", undefined],
  ])("reads the answer %s", (text, position) => {
    expect(positionIn(text)).toEqual(position);
  });

  test.each([[["--lat", "5"]], [["--station", "a/b"]]])("writes nothing for %j", async (values) => {
    const cwd = scratchFolder();
    expect(await runCli(["init", ...values], { cwd })).toMatchObject({ code: 2 });
    expect(readdirSync(cwd)).toEqual([]);
  });
});

describe("check", () => {
  async function check(configPath, wait) {
    const { code, stdout } = await runCli(["check", "--config", configPath, "--json", "--wait", wait]);
    return { code, results: JSON.parse(stdout).findings.map(({ part, result }) => `${part.split(" ")[0]} ${result}`) };
  }

  test.skipIf(!MOSQUITTO)("passes a sound station, and leaves no trace", async () => {
    const { url } = await startMosquitto();
    const { messages } = await listen(url);
    const { config, configPath } = await writeConfig({ mqtt: { url } });
    sail({ config, send: udpSender(config.sources[0].port) }, NEAR_SHIPS);
    expect(await check(configPath, "60")).toEqual({
      code: 0,
      results: ["config ok", "heights ok", "database ok", "broker ok", "feed ok"],
    });
    expect(messages).toEqual([]);
    expect(existsSync(config.database.path)).toBe(false);
  });

  test("fails a broker and a feed that are down, and only warns of a quiet feed", async () => {
    const sources = [
      { type: "tcp", port: await freePort() },
      { type: "udp", port: await freePort() },
    ];
    const { configPath } = await writeConfig({ mqtt: { url: `mqtt://127.0.0.1:${await freePort()}` }, sources });
    const results = ["config ok", "heights ok", "database ok", "broker failed", "feed failed", "feed warning"];
    expect(await check(configPath, "2")).toEqual({ code: 1, results });
  });
});

test("the packed project runs its demo outside the checkout, with its worker, migrations and console", async () => {
  const folder = scratchFolder();
  execFileSync("npm", ["pack", "--ignore-scripts", "--pack-destination", folder], { cwd: ROOT, stdio: "pipe" });
  execFileSync("tar", ["-xzf", readdirSync(folder)[0]], { cwd: folder });
  symlinkSync(join(ROOT, "node_modules"), join(folder, "node_modules"));
  const scratch = scratchFolder();
  const options = { cwd: scratch, env: { ...process.env, TMPDIR: scratch } };
  const demo = startProgram(join(folder, "package/dist/app/cli/main.js"), ["demo"], options);
  await until(() => /order .* ship \d{9}/.test(demo.stdout), "an order");
  const page = await fetch(/Console: (\S+)/.exec(demo.stdout)[1]);
  expect(await page.text()).toContain("<script");
  demo.child.kill("SIGINT");
  expect(await demo.exited).toBe(0);
  expect(readdirSync(scratch)).toEqual([]);
});

test("the demo takes a port, waits for approval, and prints commands that work", async () => {
  const port = String(await freePort());
  const demo = startCli(["demo", "--port", port, "--launch", "approve"]);
  const [, approve] = await until(() => /^ {2}(node .* approve d1 .*)\n/m.exec(demo.stdout), "its greeting");
  expect(demo.stdout).toContain(`Console: http://127.0.0.1:${port}/`);
  expect(await runCli(["demo", "--port", port])).toMatchObject({ code: 2, stderr: expect.stringContaining("in use") });
  expect(demo.stdout).not.toMatch(/order .* ship \d{9}/);
  await until(async () => (await startProgram("sh", ["-c", approve]).exited) === 0, "a launch to approve");
  await until(() => /order .* ship \d{9}/.test(demo.stdout), "an order");
  demo.child.kill("SIGINT");
  expect(await demo.exited).toBe(0);
});

test.skipIf(!ANALYZE)("the systemd unit is valid, and has an exposure of at most 2.5", () => {
  const analyze = (...args) =>
    spawnSync(ANALYZE, [...args, join(ROOT, "systemd/plumewatch.service")], { encoding: "utf8" });
  expect(analyze("verify", "--recursive-errors=no")).toMatchObject({ status: 0, stderr: "" });
  expect(analyze("security", "--offline=true", "--threshold=25")).toMatchObject({ status: 0 });
});

test("the systemd unit loads the driver of each USB device that it allows, before it starts", () => {
  const unit = readFileSync(join(ROOT, "systemd/plumewatch.service"), "utf8");
  const listed = (key) => [...unit.matchAll(new RegExp(`^${key}=(.*)`, "gm"))].flatMap(([, list]) => list.split(" "));
  for (const [device, driver] of Object.entries({ ttyUSB: "usbserial", ttyACM: "cdc_acm" })) {
    expect(listed("DeviceAllow")).toContain(`char-${device}`);
    for (const key of ["Wants", "After"]) expect(listed(key)).toContain(`modprobe@${driver}.service`);
  }
});
