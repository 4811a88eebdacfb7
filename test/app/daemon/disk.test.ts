import { spawnSync } from "node:child_process";
import { readdirSync, renameSync, rmSync, statSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { Store } from "../../../src/io/store/store.js";
import { startDaemon, writeConfig } from "../../support/daemon.js";
import { CLI, runCli, scratchFolder, startProgram, until } from "../../support/programs.js";
import { getHealth, playReadyDrone, readStore } from "./helpers.js";

const storedIds = (daemon) => readStore(daemon, (queries) => [...queries.inspections()].map((each) => each.resultId));

async function droneOf(daemon) {
  const { send, named } = await playReadyDrone(daemon);
  const report = (resultId) =>
    send("result", { resultId, orderId: "o1", mmsi: 211000009, time: new Date(), outcome: "sampled" });
  const receipts = () => [...new Set(named("receipt").map(({ resultId }) => resultId))];
  const deliver = (resultId) => until(() => report(resultId) && receipts().includes(resultId), `${resultId}'s receipt`);
  return { report, receipts, deliver, named };
}

const problemOf = (daemon, words) =>
  until(async () => (await getHealth(daemon)).problems.find((text) => text.includes(words)), words);

test("results that got a receipt outlast the deletion of the database's files and a kill", async () => {
  const daemon = await startDaemon();
  const { deliver } = await droneOf(daemon);
  await deliver("r1");
  for (const suffix of ["", "-wal", "-shm", "-lock"]) rmSync(daemon.databasePath + suffix, { force: true });
  await deliver("r2");
  await problemOf(daemon, "written again, with nothing lost");
  await daemon.kill();
  expect(storedIds(daemon)).toEqual(["r1", "r2"]);
});

test("a station whose database is replaced is unhealthy at once, and confirms nothing more", async () => {
  const daemon = await startDaemon();
  const { deliver, report, receipts, named } = await droneOf(daemon);
  await deliver("r1");
  const other = join(scratchFolder(), "other.db");
  new Store(other).close();
  renameSync(other, daemon.databasePath);
  await problemOf(daemon, "replaced or overwritten");
  expect((await getHealth(daemon)).status).toBe(503);
  const states = named("state").length;
  await until(() => report("r2") && named("state").length > states + 4, "a few ticks");
  expect(receipts()).toEqual(["r1"]);
  const rescued = readdirSync(daemon.folder).find((name) => name.includes("-rescued-"));
  expect(storedIds({ databasePath: join(daemon.folder, rescued) })).toEqual(["r1"]);
});

test("a backup is private, and an emptied database is refused by every command", async () => {
  const { config, folder: cwd } = await writeConfig();
  new Store(config.database.path).close();
  expect(await runCli(["backup", "copy.db"], { cwd })).toMatchObject({ code: 0 });
  expect(statSync(join(cwd, "copy.db")).mode & 0o007).toBe(0);
  truncateSync(config.database.path);
  for (const line of ["run", "check --wait 1", "export", "backup second.db"]) {
    const { code, stdout, stderr } = await runCli(line.split(" "), { cwd });
    expect([code, stdout + stderr], line).toEqual([
      2,
      expect.stringContaining("is empty, though a station has used it"),
    ]);
  }
});

const CAN_MOUNT = spawnSync("unshare", ["-rm", "mount", "-t", "tmpfs", "small", "/mnt"]).status === 0;
if (!CAN_MOUNT) console.warn("Skipping the test of a full disk: this user cannot mount one in a namespace of its own.");

test.skipIf(!CAN_MOUNT)("a station starts and stores results on a disk that filled while it was stopped", async () => {
  const disk = scratchFolder();
  const mount = 'mount -t tmpfs -o size=12m small "$0" && echo mounted && exec cat';
  const holder = startProgram("unshare", ["-rm", "sh", "-c", mount, disk]);
  await until(() => holder.stdout.includes("mounted"));
  const inside = (...command) =>
    startProgram("nsenter", ["-U", "-m", "--preserve-credentials", `--target=${holder.child.pid}`, ...command]);
  const fill = () => inside("sh", "-c", 'cat /dev/zero >> "$0/filler"', disk).exited;
  const { config, configPath } = await writeConfig({ database: { path: join(disk, "station.db") } });
  const cli = (...args) => inside(process.execPath, CLI, ...args, "--config", configPath);

  for (const resultId of ["r1", "r2", "r3"]) {
    const station = cli("run");
    await until(() => station.stderr.includes("The station is running"));
    await (await droneOf({ config, mqttUrl: `mqtt://127.0.0.1:${config.mqtt.embedded.port}` })).deliver(resultId);
    station.child.kill("SIGTERM");
    expect(await station.exited).toBe(0);
    await fill();
  }

  await inside("sh", "-c", 'rm "$0"/*-reserve', disk).exited;
  await fill();
  const starved = cli("run");
  expect([await starved.exited, starved.stderr]).toEqual([1, expect.stringContaining("its disk is full")]);
  await inside("rm", join(disk, "filler")).exited;
  const exported = cli("export", "--json");
  await exported.exited;
  expect(JSON.parse(exported.stdout).map(({ resultId }) => resultId)).toEqual(["r1", "r2", "r3"]);
});
