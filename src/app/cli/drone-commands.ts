import type { Command } from "commander";
import { DEFAULT_LINK_LOSS_S } from "../../drone/pilot/types.js";
import type { DroneCommandOptions } from "../drone/run-drone.js";
import { numberBetween } from "./arguments.js";

export function addCommands(program: Command): void {
  program
    .command("drone")
    .description("run a drone's controller, with a simulated aircraft or a MAVLink autopilot")
    .option("-c, --config <file>", "the station's config", "plumewatch.yaml")
    .requiredOption("--id <id>", "which of its drones this is")
    .option("--state-dir <folder>", "where unconfirmed results are kept (default: plumewatch-results by the database)")
    .option(
      "--link-loss <seconds>",
      "come home after this long without the station",
      numberBetween(1, 3600),
      DEFAULT_LINK_LOSS_S,
    )
    .option("--mavlink <url>", "fly a PX4 or ArduPilot multirotor at udp://HOST:PORT or serial:///dev/DEVICE:BAUD")
    .option("--allow-arming", "let --mavlink arm the motors; without it, the crew arms each launch")
    .option("--sensor <url>", "with --mavlink, listen for gas readings at udp://HOST:PORT")
    .option("--sniffer <url>", "with --mavlink, find each plume by the raw readings that come to udp://HOST:PORT")
    .option("--data-sheet <file>", "with --sniffer, JSON that describes its cells")
    .option("--signing-key <file>", "with --mavlink, sign and check messages with the key or passphrase in this file")
    .option("--keep-fence", "with --mavlink, don't put the keep-out zones in the autopilot's fence")
    .option("--check", "with --mavlink, show the autopilot's setup and whether it is safe to launch, and exit")
    .option("--json", "with --check, print JSON")
    .action(async (options: DroneCommandOptions) => {
      const { runDrone } = await import("../drone/run-drone.js");
      await runDrone(options);
    });
}
