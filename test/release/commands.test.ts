import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { encodeReport } from "../../src/foundation/ais/encoder.js";
import { BASE, writeConfig } from "../support/daemon.js";
import { runCli } from "../support/programs.js";
import { shapeBreaks, shapeOf, usageBreaks, usageOf } from "./compare.js";
import { IS_RECORDING, recorded } from "./recording.js";

test("every command of the release keeps its arguments and flags", async () => {
  const listed = async () => (await runCli(["--help"])).stdout.match(/(?<=^ {2})(?!help)[a-z][a-z-]*/gm);
  const now = {};
  for (const name of IS_RECORDING ? await listed() : Object.keys(recorded("commands"))) {
    const { stdout } = await runCli([name, "--help"]);
    expect(stdout).toContain(`Usage: plumewatch ${name}`);
    now[name] = usageOf(stdout);
  }
  const breaks = Object.entries(recorded("commands", now)).flatMap(([name, then]) =>
    usageBreaks(then, now[name]).map((text) => `${name}: ${text}`),
  );
  expect(breaks).toEqual([]);
});

/** A quarter of an hour of one ship that sails north past the base, with tag blocks for its times. */
function passingShip() {
  const lines = Array.from({ length: 90 }, (_, step) => {
    const timeMs = Date.UTC(2025, 0, 1, 12, 0, step * 10);
    const motion = { sogKn: 10, cogDeg: 0, headingDeg: 0, turnDegPerMin: 0, navStatus: 0 };
    const fix = { lat: BASE.lat + step / 2160, lon: BASE.lon + 0.03, second: (step * 10) % 60, coarse: false };
    const [sentence] = encodeReport({ kind: "position", timeMs, mmsi: 211000001, aisClass: "A", ...motion, ...fix });
    const tag = `c:${timeMs / 1000}`;
    const checksum = Buffer.from(tag).reduce((sum, byte) => sum ^ byte);
    return `\\${tag}*${checksum.toString(16).toUpperCase().padStart(2, "0")}\\${sentence}\n`;
  });
  return lines.join("");
}

test("the commands that need no station keep their exit codes and the fields of their JSON", async () => {
  const { folder } = await writeConfig({ drones: [{ id: "d1", base: "b1" }], planning: {} });
  writeFileSync(join(folder, "ais.log"), passingShip());
  const now = {};
  for (const line of [
    "init --config new.yaml --station pier --lat 54 --lon 12 --drones 2",
    "check --config new.yaml --offline --json",
    "check --config missing.yaml",
    "acl",
    "decode ais.log",
    "inspect ais.log --json",
    "replay ais.log --config plumewatch.yaml --policy nearest --seed 2 --json",
    "replay ais.log --config plumewatch.yaml --compare --policy nearest --drones 1,2 --json",
    "generate K2N6V25X20Y10 --out instance.json",
    "solve instance.json --iterations 20 --json",
    "solve ais.log",
  ]) {
    const { code, stdout } = await runCli(line.split(" "), { cwd: folder });
    const json = line.includes("--json") ? stdout : /^\{.*\}$/m.exec(stdout)?.[0];
    now[line] = { [`exit ${code}`]: shapeOf(JSON.parse(json ?? "null")) };
  }
  expect(shapeBreaks(recorded("outputs", now), now)).toEqual([]);
});
