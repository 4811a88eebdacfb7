import { join } from "node:path";
import { expect, test } from "vitest";
import { aisstreamFrame } from "../../foundation/ais/samples.js";
import { ROOT, runCli, startProgram } from "../../support/programs.js";

const HOSTILE = "A\u009b2J\u001b[1m\u202eB\u2066\u200f\u2028\u007f\u{e0041}C";
const RAW = /(?!\n)[\p{Cc}\p{Cf}\p{Zl}\p{Zp}]/u;

test.each([
  ["CSV", `MMSI,BaseDateTime,LAT,LON,VesselName,CallSign\n211000001,2024-05-17T12:00:00,54,12,${HOSTILE},${HOSTILE}\n`],
  ["JSON", aisstreamFrame("ShipStaticData", { Name: HOSTILE, CallSign: HOSTILE })],
])("decode writes no control or direction character of a name in %s", async (_, input) => {
  const { stdout, stderr } = await runCli(["decode", "-"], { input });
  expect(stdout + stderr).not.toMatch(RAW);
  const reports = stdout
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
  expect(reports.find(({ name }) => name).name).toContain("\u202eB");
});

test("nor does an error that quotes what it was given", async () => {
  for (const args of [["check", "--config", HOSTILE], ["decode", "-", "--timezone", HOSTILE], [`--${HOSTILE}`]]) {
    const { code, stderr } = await runCli(args);
    expect([code, stderr]).toEqual([2, expect.stringContaining("A?2J?[1m?B")]);
  }
});

test.each(["json", "text"])("nor does the station's log, as %s", async (format) => {
  const program = `
    import { createLogger } from ${JSON.stringify(join(ROOT, "dist/app/daemon/log.js"))};
    const text = ${JSON.stringify(HOSTILE)};
    createLogger({ level: "info", format: "${format}" }).warn({ ship: text, err: new Error(text) }, text);`;
  const running = startProgram(process.execPath, ["--input-type=module", "-e", program]);
  await running.exited;
  expect(running.stderr).not.toMatch(RAW);
  if (format === "json") expect(JSON.parse(running.stderr)).toMatchObject({ msg: HOSTILE, ship: HOSTILE });
  else expect(running.stderr).toContain("A?2J?[1m?B");
});
