import { execFileSync } from "node:child_process";
import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, test } from "vitest";
import { box } from "../../station/rig.js";
import { MOSQUITTO } from "../../support/mosquitto.js";
import { findProgram, until } from "../../support/programs.js";
import { getHealth } from "./helpers.js";
import { startScene } from "./live-scene.js";

const PRLIMIT = findProgram("prlimit");

describe.skipIf(!MOSQUITTO)("a stop gets through", () => {
  test("a locked database, and outlasts a restart", async () => {
    const scene = await startScene();
    await scene.launch();
    const unlock = await scene.lockDatabase();
    expect(await scene.cli("recall")).toMatchObject({ code: 0, stdout: expect.stringMatching(/kept in a file/) });
    await scene.sentHome();
    const count = scene.orders().length;
    expect((await scene.cli("ground", "d1")).code).toBe(0);
    expect(scene.presence()).toMatchObject({ online: false, reason: expect.stringMatching(/locked/) });
    expect((await getHealth(scene.daemon)).status).toBe(503);
    expect(await scene.cli("resume")).toMatchObject({ code: 1, stderr: expect.stringMatching(/Nothing has changed/) });

    await scene.restart({}, unlock);
    expect(await scene.status()).toMatchObject({ paused: true, drones: [{ grounded: true }] });
    expect(
      scene
        .orders()
        .slice(count)
        .flatMap(({ visits }) => visits),
    ).toEqual([]);
    expect(scene.presence().online).toBe(true);

    // Once they are stored, the file must not bring them back.
    expect((await scene.cli("resume")).code).toBe(0);
    await scene.restart();
    expect(await scene.status()).toMatchObject({ paused: false, drones: [{ grounded: true }] });
  });

  test.skipIf(!PRLIMIT)("a disk that takes not one byte, and outlasts a restart", async () => {
    const scene = await startScene();
    await scene.launch();
    execFileSync(PRLIMIT, ["--pid", String(scene.daemon.process.child.pid), "--fsize=0:"]);
    await scene.cli("ground", "d1");
    await scene.sentHome();
    const count = scene.orders().length;
    await scene.restart();
    expect((await scene.status()).paused).toBe(true);
    expect(
      scene
        .orders()
        .slice(count)
        .flatMap(({ visits }) => visits),
    ).toEqual([]);
  });

  test("to a drone whose clock is ahead, with a zone in the config, and the drone is told of its clock", async () => {
    const scene = await startScene({ safety: { keepOut: box(-1000, 1500, 3000, 2000), droneSilentS: 2 } });
    await scene.launch();
    scene.drone.clockMs = 15_000;
    await scene.shows(/d1.*clock is 15 s ahead/);
    expect(scene.named("refused")[0]).toMatchObject({ name: "state", reason: "its clock is 15 s ahead" });
    scene.publish("wind", { speedMps: 25, fromDeg: 0 });
    expect((await scene.cli("recall", "d1")).code).toBe(0);
    expect(Date.parse((await scene.sentHome()).expiresAt)).toBeGreaterThan(Date.now() + 3_600_000);
  });

  test("once the broker is back, and the command says that it failed until then", async () => {
    const scene = await startScene();
    await scene.launch();
    await scene.broker.stop();
    await scene.shows(/no broker/);
    expect(await scene.cli("recall")).toMatchObject({ code: 1, stderr: expect.stringMatching(/not have been told/) });
    await scene.broker.start();
    await scene.sentHome();
  });

  test("a frozen daemon, and a permit doesn't", async () => {
    const { daemon, cli, status, shows } = await startScene();
    await cli("ground", "d1");
    const post = (command, signal) =>
      fetch(`${daemon.httpUrl}api/v1/commands`, {
        method: "POST",
        headers: { authorization: `Bearer ${daemon.token()}` },
        body: JSON.stringify(command),
        signal,
      });
    const unground = { name: "unground", drone: "d1" };

    daemon.process.child.kill("SIGSTOP");
    await expect(post(unground, AbortSignal.timeout(500))).rejects.toThrow(/timeout/);
    await sleep(100);
    daemon.process.child.kill("SIGCONT");
    await cli("status");
    expect((await status()).drones[0].grounded).toBe(true);

    daemon.process.child.kill("SIGSTOP");
    const answers = Promise.all([post(unground), post({ name: "pause" })]);
    await sleep(5500);
    daemon.process.child.kill("SIGCONT");
    expect((await answers).map((answer) => answer.status)).toEqual([503, 200]);
    await shows(/stood still for/);
    expect(await status()).toMatchObject({ paused: true, drones: [{ grounded: true }] });
    await until(async () => (await post(unground)).ok || sleep(500), "a permit to be taken again");
  });
});
