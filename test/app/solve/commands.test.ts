import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { generateInstance } from "../../../src/routing/model/generator.js";
import { rescore } from "../../routing/reference.js";
import { ROOT, runCli, scratchFolder, startProgram } from "../../support/programs.js";

const instance = generateInstance("K4N40V25X20Y10", { patrol: true });
const input = JSON.stringify(instance);
const solveJson = async (...args) => JSON.parse((await runCli(["solve", "-", "--json", ...args], { input })).stdout);

test("generate, then solve with a plot and a table", async () => {
  const [file, plot] = ["sea.json", "sea.svg"].map((name) => join(scratchFolder(), name));
  await runCli(["generate", "K2N6V25X20Y10", "--seed", "4", "--out", file]);
  expect(JSON.parse(readFileSync(file, "utf8"))).toEqual(generateInstance("K2N6V25X20Y10", { seed: 4 }));
  const { code, stdout } = await runCli(["solve", file, "--solver", "exact", "--plot", plot]);
  expect(code).toBe(0);
  expect(stdout).toMatch(/^exact: 6 of 6 ships, value 6, flight time [\d.]+ s \(proved optimal\)/);
  expect(stdout).toMatch(/d2 +3 +[\d.]+ +s\d > s\d > s\d/);
  expect(readFileSync(plot, "utf8").match(/ meets /g)).toHaveLength(6);
});

test("threads take the best of their seeds, and repeat exactly", async () => {
  const one = await solveJson("--iterations", "10");
  const many = await solveJson("--iterations", "10", "--threads", "6");
  expect(many.value).toBeGreaterThan(one.value);
  expect(await solveJson("--iterations", "10", "--threads", "6")).toEqual(many);
});

test("threads under a time limit end with a feasible answer", async () => {
  const solution = await solveJson("--time-limit", "500", "--threads", "2");
  expect(solution.value).toBeGreaterThan(0);
  expect(rescore(instance, solution).flightTime).toBeCloseTo(solution.flightTime, 3);
});

test("a result is a warm start", async () => {
  const file = join(scratchFolder(), "last.json");
  const last = await solveJson("--iterations", "2000");
  writeFileSync(file, JSON.stringify(last));
  expect(await solveJson("--iterations", "0", "--warm-start", file)).toEqual(last);
});

test.each([
  ["UTF-8", Buffer.from(`\ufeff${input}`)],
  ["UTF-16", Buffer.from(`\ufeff${input}`, "utf16le")],
])("reads %s with a byte order mark", async (_, bytes) => {
  expect((await runCli(["solve", "-", "--iterations", "0"], { input: bytes })).code).toBe(0);
});

test("warns of a misspelt field, off standard output", async () => {
  const misspelt = input.replaceAll("endurance", "endurence");
  const { stdout, stderr } = await runCli(["solve", "-", "--json", "--iterations", "0"], { input: misspelt });
  expect(stderr).toBe("plumewatch: ignoring the unknown field drones[0].endurence\n");
  expect(JSON.parse(stdout).routes).toHaveLength(4);
});

test.each(
  [
    [["solve", "no-such.json"], "", /cannot read no-such.json/],
    [["solve", "-"], "{", /cannot read standard input as JSON/],
    [["solve", "-"], input.replace('"dwell":90', '"dwell":1e999'), /dwell: .* Infinity/],
    [["solve", "-", "--plot", "no-such/plot.svg"], input, /cannot write no-such\/plot.svg/],
    [["solve", "-", "--iterations", "5", "--time-limit", "5"], input, /cannot be used with/],
    [["generate", "K3"], "", /must be given once/],
  ].map(([args, text, message]) => [args.join(" "), args, text, message]),
)("%s exits with 2", async (_, args, text, message) => {
  expect(await runCli(args, { input: text })).toEqual({ code: 2, stdout: "", stderr: expect.stringMatching(message) });
});

test("the engine is importable by the package's name", async () => {
  const script = `import * as routing from "plumewatch/routing";
    const { value } = await routing.solve(routing.generateInstance("K2N5V25X20Y10"), { iterations: 9, threads: 2 });
    console.log(Object.keys(routing).join(), value);`;
  const running = startProgram(process.execPath, ["--input-type=module", "--eval", script], { cwd: ROOT });
  await running.exited;
  expect(running.stdout + running.stderr).toBe("InputError,generateInstance,plotSolution,solve 5\n");
});
