import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { z } from "zod";
import { listen, MOSQUITTO, startMosquitto } from "../../support/mosquitto.js";
import { findProgram, freePort, runCli, scratchFolder, startCli, startProgram, until } from "../../support/programs.js";
import { codeBlocks, readDoc } from "./pages.js";

const canRun = MOSQUITTO && ["bash", "jq", "mosquitto_pub", "mosquitto_sub"].every((name) => findProgram(name));

test.skipIf(!canRun)("the protocol page's sortie by hand ends in a stored inspection", async () => {
  const broker = await startMosquitto();
  const ports = { 1883: broker.port, 10110: await freePort(), 8080: await freePort() };
  const onFreePorts = (text) => text.replace(/\b(1883|10110|8080)\b/g, (port) => ports[port]);
  const cwd = scratchFolder();
  writeFileSync(join(cwd, "hand.yaml"), onFreePorts(codeBlocks("protocol.md", "yaml")[0]));
  const { messages, named } = await listen(broker.url);
  const daemon = startCli(["run", "--config", "hand.yaml"], { cwd });
  await until(() => named("health").length > 0 && named("airspace").length > 0, "the daemon to start");

  const script = onFreePorts(codeBlocks("protocol.md", "bash").join(""));
  // If a command fails, the script's background loops must not outlive it.
  const hand = startProgram("bash", ["-ec", `trap 'kill $(jobs -p) 2> /dev/null || true' EXIT\n${script}`], {
    cwd,
    detached: true,
  });
  onTestFinished(() => {
    if (hand.child.exitCode === null) process.kill(-hand.child.pid, "SIGKILL");
  });
  expect(await hand.exited, hand.stderr).toBe(0);

  const [{ orderId, visits }] = named("order");
  expect(visits.map(({ mmsi }) => mmsi)).toEqual([211000001]);
  expect(hand.stdout).toContain(`{"resultId":"${orderId}-1"}`);
  await until(() => daemon.stderr.includes("d1 has landed"));
  expect(named("alert")).toMatchObject([{ mmsi: 211000001, sulphurPercent: expect.closeTo(0.58) }]);
  const exported = await runCli(["export", "--config", "hand.yaml"], { cwd });
  expect(exported.stdout).toContain(`${orderId}-1`);

  for (const { topic, payload } of messages) {
    const schema = z.fromJSONSchema(JSON.parse(readDoc(`schemas/${topic.split("/").at(-1)}.json`)));
    expect(schema.safeParse(payload).error, topic).toBeUndefined();
  }
});
