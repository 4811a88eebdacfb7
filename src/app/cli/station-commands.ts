import { type Command, Option } from "commander";
import type { CheckOptions } from "../daemon/check.js";
import type { DemoOptions } from "../daemon/demo.js";
import type { InitOptions } from "../daemon/init.js";
import { integerBetween, numberBetween, parseSeed } from "./arguments.js";

function configOption(description = "the station's config"): Option {
  return new Option("-c, --config <file>", description).default("plumewatch.yaml");
}

export function addCommands(program: Command): void {
  program
    .command("run")
    .description("run the station: AIS in, plans to SQLite, orders out over MQTT")
    .addOption(configOption())
    .action(async ({ config }: { config: string }) => {
      (await import("../daemon/heap.js")).keepHeapSmall();
      await (await import("../daemon/run.js")).run(config);
    });

  program
    .command("demo")
    .description("run a station with generated ships and simulated drones; it needs no config")
    .option("--seed <number>", "which ships sail", parseSeed, 1)
    .option("--port <n>", "the console's port (default: 8080, or any that is free)", integerBetween(0, 65_535))
    .addOption(
      new Option("--launch <mode>", "approve: each launch waits for you").choices(["auto", "approve"]).default("auto"),
    )
    .action(async (options: DemoOptions) => (await import("../daemon/demo.js")).demo(options));

  program
    .command("init")
    .description("write a commented config to start from")
    .addOption(configOption("the file to write"))
    .option("--station <id>", "the station's id")
    .option("--lat <degrees>", "the base's latitude (default: ask, at a terminal)", numberBetween(-90, 90))
    .option("--lon <degrees>", "the base's longitude", numberBetween(-180, 180))
    .option("--drones <count>", "how many drones", integerBetween(1, 32), 1)
    .option("--database <path>", "where the database goes")
    .action(async (options: InitOptions) => (await import("../daemon/init.js")).init(options));

  program
    .command("check")
    .description("validate the config, then try the database, the broker and the feeds")
    .addOption(configOption())
    .option("--wait <seconds>", "how long the broker and the feeds get to answer", numberBetween(0.1, 3600), 5)
    .option("--offline", "validate the config only")
    .option("--json", "print the findings as JSON")
    .action(async (options: CheckOptions) => (await import("../daemon/check.js")).check(options));

  program
    .command("backup")
    .description("copy the database, while the station runs or not, and print the copy's path")
    .argument("[destination]", "a new file, or a folder for a dated one", ".")
    .addOption(configOption())
    .action(async (destination: string, { config }: { config: string }) =>
      (await import("../daemon/backup-command.js")).backup(config, destination),
    );

  program
    .command("acl")
    .description("print a Mosquitto ACL that holds each drone to its own topics")
    .addOption(configOption())
    .action(async ({ config }: { config: string }) => {
      const [{ loadConfig }, { mosquittoAcl }] = await Promise.all([
        import("../config/load.js"),
        import("../../io/mqtt/access.js"),
      ]);
      process.stdout.write(mosquittoAcl(loadConfig(config)));
    });
}
