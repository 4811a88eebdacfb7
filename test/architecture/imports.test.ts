import { mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, dirname, join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { forbiddenImports, importCycles, LAYERS, readImports } from "./import-rules.js";

const SOURCE = join(import.meta.dirname, "../../src");

function importsOf(files) {
  const root = mkdtempSync(join(tmpdir(), "imports-"));
  onTestFinished(() => rmSync(root, { recursive: true }));
  for (const [path, text] of Object.entries(files)) {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), text);
  }
  return readImports(root);
}

describe("the source", () => {
  const imports = readImports(SOURCE);

  test("is in the eight groups", () => {
    expect(readdirSync(SOURCE).sort()).toEqual(Object.keys(LAYERS).sort());
  });

  test("imports only downward", () => {
    expect(forbiddenImports(imports)).toEqual([]);
  });

  test("has no cycle, even through types", () => {
    expect(importCycles(imports)).toEqual([]);
  });

  test("gives no two files one name, but for entry points", () => {
    const names = [...imports.keys()].map((file) => basename(file)).filter((name) => name !== "index.ts");
    expect(names.filter((name, index) => names.indexOf(name) < index)).toEqual([]);
  });
});

describe("the check", () => {
  test.each([
    [
      "a type from a higher group",
      "foundation/geo/a.ts",
      'import type { B } from "../../io/http/b.js";',
      "io/http/b.ts",
    ],
    ["a higher folder, on demand", "io/store/a.ts", 'await import("../feeds/b.js");', "io/feeds/b.ts"],
    [
      "the station's inside, from io",
      "io/http/a.ts",
      'export * from "../../station/fleet/b.js";',
      "station/fleet/b.ts",
    ],
    ["the group's own files, from a folder", "station/fleet/a.ts", 'import "../b.js";', "station/b.ts"],
  ])("finds an import of %s", (_, from, text, to) => {
    expect(forbiddenImports(importsOf({ [from]: text, [to]: "" }))).toEqual([`${from} imports ${to}`]);
  });

  test("finds a cycle of types within a folder", () => {
    const files = { "sim/a.ts": 'import type { B } from "./b.js";', "sim/b.ts": 'import type { A } from "./a.js";' };
    expect(importCycles(importsOf(files))).toEqual(["sim/a.ts > sim/b.ts > sim/a.ts"]);
  });
});
