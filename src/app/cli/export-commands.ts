import { type Command, Option } from "commander";
import type { AnalyseOptions } from "../reports/analyse-command.js";
import type { ExportOptions } from "../reports/export.js";
import type { PlansOptions } from "../reports/plans-command.js";
import { integerBetween } from "./arguments.js";

function withSourceOptions(command: Command): Command {
  return command
    .option("-c, --config <file>", "the station's config", "plumewatch.yaml")
    .option("--database <file>", "read this database, such as a backup, and not the config's")
    .option("--from <time>", "from this day or time on, in UTC unless it has an offset: 2025-03-01 or 2025-03-01T08:00")
    .option("--to <time>", "up to and including this day, or up to this time");
}

export function addCommands(program: Command): void {
  const formats = ["csv", "json", "geojson"];
  const listOptions = ["format", "json", "from", "to", "mmsi", "verdict"];
  withSourceOptions(program.command("export"))
    .description("write inspections as CSV, JSON or GeoJSON, one as a printable page, or a sortie for QGroundControl")
    .addOption(new Option("--format <format>", "by default the output's extension, or else csv").choices(formats))
    .addOption(new Option("--json", "the same as --format json").conflicts("format"))
    .option("--mmsi <number>", "only this ship", integerBetween(1, 999_999_999))
    .addOption(new Option("--verdict <verdict>", "only this verdict").choices(["compliant", "suspect", "inconclusive"]))
    .option("--drone <id>", "only this drone's")
    .addOption(
      new Option("--inspection <resultId>", "one inspection, as a page to print").conflicts(["format", "json"]),
    )
    .addOption(
      new Option("--plan [orderId]", "a sortie, by default the latest, as a QGroundControl .plan file").conflicts([
        ...listOptions,
        "inspection",
      ]),
    )
    .option("-o, --output <file>", "write to this file and not to standard output")
    .action(async (options: ExportOptions) => (await import("../reports/export.js")).runExport(options));

  withSourceOptions(program.command("analyse"))
    .description("work an inspection out again from its raw trace, and set that beside what is stored")
    .argument("<resultId>", "as `plumewatch export` lists it")
    .option("--data-sheet <file>", "JSON that replaces what the sensor said of itself, as after a calibration")
    .option("--mmsi <number>", "the ship, if several results have that id", integerBetween(1, 999_999_999))
    .option("--drone <id>", "likewise")
    .option("--json", "print the figures and the trace as JSON")
    .action(async (resultId: string, options: AnalyseOptions) =>
      (await import("../reports/analyse-command.js")).runAnalyse(resultId, options),
    );

  withSourceOptions(program.command("plans"))
    .description("list the stored plans, or show one with why each ship was chosen or left")
    .argument("[id]", 'a plan\'s number, or "latest"')
    .option("--sorties", "list the sorties that were ordered instead")
    .option("--limit <count>", "how many of the latest to list", integerBetween(1, 10_000), 20)
    .option("--json", "print the records as JSON")
    .action(async (id: string | undefined, options: PlansOptions) =>
      (await import("../reports/plans-command.js")).runPlans(id, options),
    );
}
