import { execFileSync, spawnSync } from "node:child_process";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { distanceM } from "../../../src/foundation/geo/vector.js";
import { AIRFRAME, handStation, orderOf } from "../../drone/controller/bench.js";
import { BASE, plane } from "../../drone/pilot/rig.js";
import { NIMBLE } from "../../support/daemon.js";
import { MOSQUITTO, startMosquitto } from "../../support/mosquitto.js";
import { findProgram, ROOT, runCli, scratchFolder, startCli, until } from "../../support/programs.js";

const OPENSSL = findProgram("openssl");
const SYSTEMD_ANALYZE = findProgram("systemd-analyze");

function writeConfig(mqtt, folder = scratchFolder()) {
  const drones = [{ id: "d1", base: "b1", ...AIRFRAME, ...NIMBLE }];
  const file = join(folder, "config.json");
  writeFileSync(file, JSON.stringify({ station: { id: "s1" }, bases: [{ id: "b1", ...BASE }], drones, mqtt }));
  return file;
}

describe.skipIf(!MOSQUITTO)("plumewatch drone", () => {
  test.each(["3.1.1", 5])(
    "gives each order written by hand its answer, and flies the valid one (MQTT %s)",
    async (version) => {
      const { url } = await startMosquitto();
      const station = await handStation(url);
      const drone = startCli(["drone", "--config", writeConfig({ url, version }), "--id", "d1"]);
      await station.sees("ready");

      const valid = orderOf({ revision: 2, eastM: 200, dwellS: 3 });
      const unknown = { ...valid, revision: 3, colour: "red", visits: [{ ...valid.visits[0], flag: "PA" }] };
      const answers = [];
      for (const order of [
        orderOf({ orderId: "old", expiresAt: "2020-01-01T00:00:00Z" }),
        orderOf({ orderId: "far", eastM: 28_000 }),
        orderOf({ orderId: "bad", visits: "none" }),
        valid,
        valid,
        { ...valid, revision: 1 },
        unknown,
      ]) {
        const { orderId, revision, accepted, reason } = await station.ask(order);
        answers.push([orderId, revision, accepted, reason].join(" ").trim());
      }
      expect(answers).toEqual([
        "old 1 false expired",
        "far 1 false unable",
        "bad 1 false invalid",
        "o1 2 true",
        "o1 2 true",
        "o1 1 false outdated",
        "o1 3 true",
      ]);
      const result = await station.first("result");
      expect(result).toMatchObject({ orderId: "o1", mmsi: 211000001, outcome: "sampled", simulated: true });
      expect(distanceM(plane.toPlane(result), { x: 200, y: 0 })).toBeLessThan(1);
      await station.sees("ready");

      drone.child.kill("SIGTERM");
      expect(await drone.exited).toBe(0);
      await until(() => station.named("connection").length === 2);
      expect(station.named("connection")).toEqual([{ online: true }, { online: false }]);
    },
  );

  test("killed outright, leaves its last will and sends its result again on the next start", async () => {
    const { url } = await startMosquitto();
    const station = await handStation(url);
    const folder = scratchFolder();
    const args = ["drone", "--config", writeConfig({ url }), "--id", "d1", "--state-dir", folder];
    const drone = startCli(args);
    await station.sees("ready");
    await station.ask(orderOf());
    const result = await station.first("result");
    drone.child.kill("SIGKILL");
    await until(() => station.named("connection").at(-1).online === false);
    expect(readdirSync(join(folder, "s1/d1")).filter((name) => name.endsWith(".result.json"))).toHaveLength(1);

    const later = await handStation(url);
    startCli(args);
    expect(await later.first("result")).toEqual(result);
    await later.ask(orderOf({ orderId: "o2" }));
    const next = await until(() => later.named("result").find(({ orderId }) => orderId === "o2"));
    expect(next.resultId).not.toBe(result.resultId);
  });

  test.skipIf(!OPENSSL)("logs in over TLS with its own certificate", async () => {
    const folder = scratchFolder();
    const [cert, key] = ["cert.pem", "key.pem"].map((name) => join(folder, name));
    const request = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -subj /CN=d1".split(" ");
    const names = ["-addext", "subjectAltName=IP:127.0.0.1"];
    execFileSync(OPENSSL, [...request, ...names, "-keyout", key, "-out", cert], { stdio: "ignore" });
    const tls = [`cafile ${cert}`, `certfile ${cert}`, `keyfile ${key}`, "require_certificate true"];
    const { port } = await startMosquitto([...tls, "use_identity_as_username true"]);
    const url = `mqtts://127.0.0.1:${port}`;
    const station = await handStation(url, {
      ca: readFileSync(cert),
      cert: readFileSync(cert),
      key: readFileSync(key),
    });
    const config = writeConfig({ url, tls: { ca: cert }, accounts: [{ drone: "d1", cert, key }] }, folder);
    startCli(["drone", "--config", config, "--id", "d1"]);
    await station.sees("ready");
    expect((await station.ask(orderOf())).accepted).toBe(true);
  });
});

test.each([
  [["--id", "d9"], /no drone "d9".*one of: d1/],
  [["--id", "d1", "--allow-arming"], /add --mavlink/],
  [["--id", "d1", "--link-loss", "soon"], /from 1 to 3600/],
])("plumewatch drone %j names the cure and exits with 2", async (args, message) => {
  const { code, stderr } = await runCli(["drone", "--config", writeConfig({ url: "mqtt://127.0.0.1:1" }), ...args]);
  expect([code, stderr]).toEqual([2, expect.stringMatching(message)]);
});

test("importing plumewatch/controller loads neither SQLite nor the solver, and gives one function", () => {
  const hook = `export function load(url, context, next) { process._rawDebug(url); return next(url, context); }`;
  const script = `
    (await import("node:module")).register(${JSON.stringify(`data:text/javascript,${hook}`)});
    console.log(Object.keys(await import("plumewatch/controller")).join());`;
  const { stdout, stderr } = spawnSync(process.execPath, ["--input-type=module", "-e", script], {
    cwd: ROOT,
    encoding: "utf8",
  });
  expect(stdout).toBe("startController\n");
  expect(stderr).toContain("dist/drone/pilot/pilot.js");
  expect(stderr).not.toMatch(/sqlite|highs|aedes|dist\/(routing|planning|store|dispatch|sim)\//);
});

test.skipIf(!SYSTEMD_ANALYZE)("the systemd template is sound and confined", () => {
  const unit = join(scratchFolder(), "plumewatch-drone@d1.service");
  writeFileSync(unit, readFileSync(join(ROOT, "systemd/plumewatch-drone@.service")));
  for (const args of [
    ["verify", "--recursive-errors=no"],
    ["security", "--offline=true", "--threshold=25"],
  ]) {
    const { status, stderr } = spawnSync(SYSTEMD_ANALYZE, [...args, unit], { encoding: "utf8" });
    expect(status, stderr).toBe(0);
  }
});
