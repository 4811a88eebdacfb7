import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { meanAndError } from "../../../src/app/experiments/findings.js";
import { runCli, scratchFolder } from "../../support/programs.js";

test("a mean and its standard error", () => {
  expect(meanAndError([2, 4, 6, 8], 2)).toEqual([5, 1.29]);
});

test("every section writes its tables and plots", async () => {
  const folder = join(scratchFolder(), "new");
  const { code, stdout } = await runCli(["experiments", "--out", folder, "--repeats", "2", "--json"]);
  expect(code).toBe(0);
  const read = (name) => readFileSync(join(folder, name), "utf8");
  const plots = read("report.md").match(/figure-[\w-]+\.svg/g);
  expect(plots.map((name) => name.split("-")[1]).join()).toBe("3,4,5a,5b,5c,5d,6,7,8,9");
  for (const name of plots) expect(read(name)).not.toMatch(/NaN|Infinity|undefined/);

  const { tables } = JSON.parse(stdout);
  for (const { name, columns, rows } of tables) {
    expect(read(`${name}.csv`).trim().split("\n")).toHaveLength(rows.length + 1);
    for (const row of rows) expect(row.filter((cell) => cell !== null)).toHaveLength(columns.length);
  }
  const cell = (name, label, column) =>
    tables.find((table) => table.name === name).rows.find((row) => row[0] === label)[column];
  expect(cell("table-5-methods", "bi-stage", 1)).toBeGreaterThanOrEqual(cell("table-5-methods", "exact", 1));
  expect(cell("table-6-speeds", "drones 5 % faster", 3)).toBeLessThan(0);
  expect(cell("table-6-speeds", "drones 5 % slower", 3)).toBeGreaterThan(0);
}, 600_000);
