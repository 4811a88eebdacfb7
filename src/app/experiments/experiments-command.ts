import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { formatTable, printable } from "../../foundation/common/text.js";
import { writeOutput, writing } from "../solve/files.js";
import { demonstration } from "./demonstration.js";
import { divisionStrategies } from "./division-strategies.js";
import type { Findings, Table } from "./findings.js";
import { parameterTuning } from "./parameter-tuning.js";
import { speedSensitivity } from "./speed-sensitivity.js";

/** Longer tables are left to the files. */
const MOST_ROWS_PRINTED = 12;

const SECTIONS = [
  { number: "6.2", title: "Parameter tuning", run: parameterTuning },
  { number: "6.3", title: "Demonstration of the methods", run: demonstration },
  { number: "6.4", title: "Division strategies", run: divisionStrategies },
  { number: "6.5", title: "Sensitivity to speeds", run: speedSensitivity },
];

export interface ExperimentsFlags {
  out: string;
  repeats: number;
  seed: number;
  only?: string[];
  json?: boolean;
}

export async function experimentsCommand({ out, repeats, seed, only, json }: ExperimentsFlags): Promise<void> {
  writing(out, () => mkdirSync(out, { recursive: true }));
  const seeds = Array.from({ length: repeats }, (_, run) => seed + run);
  const report = [
    "# The experiments of Bao, Hu and Huang, J. Mar. Sci. Eng. 2024, 12(6), 891",
    `Seeds ${seed} to ${seed + repeats - 1}. A column headed ± is the standard error of the mean before it.`,
  ];
  const allTables: Table[] = [];
  for (const { number, title, run } of SECTIONS.filter((section) => only?.includes(section.number) ?? true)) {
    console.error(`Running §${number}: ${title}`);
    report.push(`## §${number} ${title}`);
    for (const findings of await run(seeds)) {
      report.push(...save(out, findings));
      allTables.push(...findings.tables);
    }
    writeOutput(join(out, "report.md"), `${report.join("\n\n")}\n`);
  }
  const printed = allTables
    .filter(({ rows }) => rows.length <= MOST_ROWS_PRINTED)
    .map(({ title, columns, rows }) => `${title}\n${formatTable([columns, ...rows])}\n\n`);
  const pointer = `All tables and plots are in ${printable(join(out, "report.md"))}`;
  console.log(json ? JSON.stringify({ tables: allTables }) : printed.join("") + pointer);
}

/** Writes the files, and gives their part of the report. */
function save(folder: string, { tables, plots }: Findings): string[] {
  for (const { name, svg } of plots) writeOutput(join(folder, `${name}.svg`), svg);
  for (const table of tables) writeOutput(join(folder, `${table.name}.csv`), csv(table));
  return [...plots.map(({ name }) => `![${name}](${name}.svg)`), ...tables.map(markdown)];
}

function csv({ columns, rows }: Table): string {
  const header = columns.map((column, index) => (column === "±" ? `Standard error of ${columns[index - 1]}` : column));
  const cell = (value: string | number): string => (String(value).includes(",") ? `"${value}"` : String(value));
  return [header, ...rows].map((row) => `${row.map(cell).join(",")}\n`).join("");
}

function markdown({ title, columns, rows }: Table): string {
  const lines = [columns, columns.map(() => "---"), ...rows].map((row) => `| ${row.join(" | ")} |`);
  return `**${title}**\n\n${lines.join("\n")}`;
}
