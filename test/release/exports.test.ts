import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { PRODUCT, ROOT, scratchFolder, startProgram } from "../support/programs.js";
import { shapeBreaks, shapeOf } from "./compare.js";
import { flattenDeclarations } from "./declarations.js";
import { IS_RECORDING, recorded, recordedPath } from "./recording.js";

/** A folder in which the package is installed. */
function project(files) {
  const folder = scratchFolder();
  mkdirSync(join(folder, "node_modules"));
  symlinkSync(PRODUCT, join(folder, "node_modules/plumewatch"));
  symlinkSync(join(ROOT, "node_modules/@types"), join(folder, "node_modules/@types"));
  for (const [name, text] of Object.entries({ "package.json": '{"type":"module"}', ...files })) {
    writeFileSync(join(folder, name), text);
  }
  return folder;
}

async function outputOf(folder, ...args) {
  const running = startProgram(process.execPath, args, { cwd: folder });
  return { code: await running.exited, text: running.stdout + running.stderr };
}

function declarationsOf(entry) {
  const path = recordedPath(`${entry}.d.ts`);
  if (IS_RECORDING) {
    const { exports } = JSON.parse(readFileSync(join(PRODUCT, "package.json"), "utf8"));
    writeFileSync(path, flattenDeclarations(join(PRODUCT, exports[`./${entry}`].types)));
  }
  return readFileSync(path, "utf8");
}

/** Compiles only if today's exports can stand in for `declarations`, and each type keeps its fields or values. */
function compile(entry, declarations) {
  const types = /^export \{ (.*) \}/m
    .exec(declarations)[1]
    .split(", ")
    .filter((name) => new RegExp(`^(interface|type) ${name}\\b`, "m").test(declarations));
  const program = [
    `import * as now from "plumewatch/${entry}";`,
    'import type * as then from "./then.js";',
    "export const standsIn: typeof then = now;",
    "type Members<Type> = Type extends string ? Type : keyof Type;",
    "type Within<Some extends All, All> = Some;",
    ...types.map((name) => `export type ${name} = Within<Members<then.${name}>, Members<now.${name}>>;`),
  ];
  const compilerOptions = { strict: true, noEmit: true, module: "nodenext", types: ["node"], skipLibCheck: true };
  const folder = project({
    "then.d.ts": declarations,
    "program.ts": program.join("\n"),
    "tsconfig.json": JSON.stringify({ compilerOptions }),
  });
  return outputOf(folder, join(ROOT, "node_modules/typescript/bin/tsc"));
}

test.each(["routing", "controller"])("the types of plumewatch/%s stand in for the release's", async (entry) => {
  expect(await compile(entry, declarationsOf(entry))).toEqual({ code: 0, text: "" });
});

test("the comparison of types notices a lost field, and an option that has become necessary", async () => {
  const declarations = declarationsOf("controller")
    .replace("linkLossS?:", "lostField?:")
    .replace("stateFolder:", "stateFolder?:");
  const { text } = await compile("controller", declarations);
  expect(text).toMatch(/stateFolder[\s\S]*lostField|stateFolder[\s\S]*does not satisfy/);
});

test("a program that uses the release's functions and classes gets the same kinds of answer", async () => {
  const program = `
    import * as controller from "plumewatch/controller";
    import * as routing from "plumewatch/routing";
    const { generateInstance, InputError, plotSolution, solve } = routing;
    const instance = generateInstance("K2N6V25X20Y10", { seed: 3, patrol: true });
    const exact = await solve(instance, { solver: "exact" });
    const warm = await solve(instance, { iterations: 50, seed: 2, warmStart: exact.routes, population: false });
    const refusals = await Promise.all([solve({}), controller.startController({})].map((each) => each.catch((e) => e)));
    console.log(JSON.stringify({
      values: {
        exports: Object.fromEntries(Object.entries({ ...controller, ...routing }).map(([name, f]) => [name, typeof f])),
        instance,
        best: [exact.value, warm.value, exact.flightTime.toFixed(3), exact.optimal],
        plot: plotSolution(instance, exact).includes("<svg"),
        refusals: refusals.map((error) => [error instanceof InputError, error instanceof Error, error.name]),
      },
      solution: exact,
    }));`;
  const { code, text } = await outputOf(project({ "program.js": program }), "program.js");
  expect(code, text).toBe(0);
  const { values, solution } = JSON.parse(text);
  const then = recorded("library", { values, solution: shapeOf(solution) });
  expect(values).toMatchObject(then.values);
  expect(shapeBreaks(then.solution, shapeOf(solution))).toEqual([]);
});
