import { mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { readDoc } from "../../foundation/protocol/pages.js";
import { MOSQUITTO, startMosquitto } from "../../support/mosquitto.js";
import { ROOT, scratchFolder, startProgram } from "../../support/programs.js";
import { handStation, orderOf } from "./bench.js";

test.skipIf(!MOSQUITTO)("the example controller fits the types, and flies a sortie", async () => {
  const { url } = await startMosquitto();
  const cwd = scratchFolder();
  mkdirSync(join(cwd, "node_modules"));
  symlinkSync(ROOT, join(cwd, "node_modules/plumewatch"));
  symlinkSync(join(ROOT, "node_modules/@types"), join(cwd, "node_modules/@types"));
  writeFileSync(
    join(cwd, "example.mjs"),
    readDoc("examples/controller.mjs").replace('station: "pier"', 'station: "s1"'),
  );
  const flags = "--strict --checkJs --noEmit --skipLibCheck --module nodenext --target es2023 --types node";
  const options = [...flags.split(" "), "example.mjs"];
  const compiler = startProgram(join(ROOT, "node_modules/.bin/tsc"), options, { cwd });
  expect(await compiler.exited, compiler.stdout).toBe(0);

  const station = await handStation(url);
  const running = startProgram(process.execPath, ["example.mjs", url], { cwd });
  await station.sees("ready");
  const order = orderOf();
  Object.assign(order.visits[0], { lat: 54.4736, lon: 12.502 });
  Object.assign(order.home, { lat: 54.473, lon: 12.502 });
  await station.ask(order);
  expect(await station.first("result")).toMatchObject({
    outcome: "sampled",
    so2Ppb: 100,
    lat: expect.closeTo(54.4736, 3),
  });
  await station.sees("ready");
  running.child.kill("SIGTERM");
  expect(await running.exited).toBe(0);
});
