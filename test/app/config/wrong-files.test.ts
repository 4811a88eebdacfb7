import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { loadConfig } from "../../../src/app/config/load.js";
import { ROOT, runCli, scratchFolder, startProgram } from "../../support/programs.js";
import { LEAST, WRONG_FILES } from "./wrong-files.js";

const SMALL_HEAP = { env: { ...process.env, NODE_OPTIONS: "--max-old-space-size=256" } };

function folderOf(files, folder = scratchFolder()) {
  mkdirSync(folder, { recursive: true });
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  return folder;
}

test("every wrong file is refused as bad input, with its cause, in a heap of 256 MB", async () => {
  const root = scratchFolder();
  const folders = WRONG_FILES.map(([, files], index) => folderOf(files(), join(root, String(index))));
  // One process checks them all, since starting it takes longer than most refusals.
  const program = `
    import { check } from ${JSON.stringify(join(ROOT, "dist/app/daemon/check.js"))};
    for (const folder of process.argv.slice(1)) {
      await check({ config: folder + "/plumewatch.yaml", offline: true, json: true, wait: 0 }).catch((error) =>
        console.log(JSON.stringify({ findings: [{ result: error.name, detail: error.message }] })));
    }`;
  const running = startProgram(process.execPath, ["--input-type=module", "-e", program, ...folders], SMALL_HEAP);
  await running.exited;
  const lines = running.stdout.split("\n");
  for (const [index, [name, , cause]] of WRONG_FILES.entries()) {
    expect(lines[index], `${name}: ${running.stderr}`).toBeTruthy();
    const [{ result, detail }] = JSON.parse(lines[index]).findings;
    expect
      .soft([result, detail], name)
      .toEqual([expect.stringMatching(/^(InputError|invalid)$/), expect.stringMatching(cause)]);
    expect.soft(detail.length, name).toBeLessThan(20_000);
  }
});

test("`run` and `solve` exit with 2 on them", async () => {
  const [, files] = WRONG_FILES.find(([name]) => name === "zones with millions of empty features");
  const cwd = folderOf(files());
  for (const args of [["run"], ["solve", "map.json"]]) {
    const refusal = { code: 2, stderr: expect.stringContaining("too many values") };
    expect(await runCli(args, { cwd, ...SMALL_HEAP })).toMatchObject(refusal);
  }
});

test("a large watch list, aliases and merged keys still load", () => {
  const mmsi = Array.from({ length: 100_000 }, (_, index) => 211_000_000 + index);
  const text = `${LEAST.replace(/drones.*/, "drones: [&d { id: d1, base: b1, speedMps: 9 }, { <<: *d, id: d2 }]")}
inspection: { watch: { mmsi: [${mmsi}] } }`;
  const config = loadConfig(join(folderOf({ "plumewatch.yaml": text }), "plumewatch.yaml"));
  expect([config.inspection.watch.mmsi.length, config.drones[1]]).toMatchObject([100_000, { id: "d2", speedMps: 9 }]);
});
