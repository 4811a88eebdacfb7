import type { Command } from "commander";
import { InputError } from "../../foundation/common/input-error.js";
import { printable } from "../../foundation/common/text.js";
import type { Command as StationCommand } from "../../station/contract/commands.js";
import { integerBetween } from "./arguments.js";
import type { StationClient, StationOptions } from "./station-client.js";

type Options = StationOptions & { json?: boolean };

const DRONE_COMMANDS = {
  ground: "recall a drone and keep it down",
  unground: "let a grounded drone fly again",
  approve: "let a launch go that is waiting for a person",
} as const;

// `inspect` is taken: on the command line it describes a log.
const SHIP_COMMANDS = [
  ["inspect-next", "inspect", "have a ship inspected before any other"],
  ["ignore", "ignore", "send no drone to a ship"],
  ["clear", "clear", "take back inspect-next or ignore"],
] as const;

async function connect(options: Options): Promise<StationClient> {
  const { StationClient } = await import("./station-client.js");
  return new StationClient(options);
}

async function send(command: StationCommand, options: Options): Promise<void> {
  const outcome = await (await connect(options)).command(command);
  const { jsonText } = await import("./status-text.js");
  if (options.json) console.log(jsonText(outcome));
  if (outcome.failed) throw new Error(printable(outcome.message));
  if (!outcome.accepted) throw new InputError(printable(outcome.message));
  if (!options.json) console.log(printable(outcome.message));
}

async function showStatus(options: Options): Promise<void> {
  const status = await (await connect(options)).status();
  const { jsonText, statusText } = await import("./status-text.js");
  console.log(options.json ? jsonText(status) : statusText(status));
}

async function showShips(search: string | undefined, options: Options): Promise<void> {
  const { ships } = await (await connect(options)).view();
  const { jsonText, shipsText } = await import("./status-text.js");
  const found = ships
    .filter(({ name, mmsi }) => `${name ?? ""} ${mmsi}`.toUpperCase().includes(search?.toUpperCase() ?? ""))
    .sort((a, b) => Number(a.state === "ignored") - Number(b.state === "ignored") || a.mmsi - b.mmsi);
  console.log(options.json ? jsonText(found) : shipsText(found));
}

async function showToken({ config }: { config: string }): Promise<void> {
  const [{ loadConfig }, { readToken }] = await Promise.all([
    import("../config/load.js"),
    import("../../io/http/token.js"),
  ]);
  const { http, database } = loadConfig(config);
  console.log(readToken(http, database.path));
}

export function addCommands(program: Command): void {
  const add = (name: string, description: string): Command =>
    program
      .command(name)
      .description(description)
      .option("-c, --config <file>", "the station's config, for its address and token (default: plumewatch.yaml)")
      .option("--url <address>", "the station's address; PLUMEWATCH_TOKEN in the environment gives its token")
      .option("--json", "print the answer as JSON");

  add("status", "ask the running station how it is").action(showStatus);
  add("ships", "list the ships, each with why it is or isn't planned")
    .argument("[search]", "part of a name or MMSI")
    .action(showShips);
  add("pause", "launch no more drones; those in the air carry on").action((options) =>
    send({ name: "pause" }, options),
  );
  add("resume", "allow launches again").action((options) => send({ name: "resume" }, options));
  add("forget-wind", "drop a dead wind sensor's last reading, and assume the configured wind").action((options) =>
    send({ name: "forget-wind" }, options),
  );
  add("recall", "bring one drone home, or bring all home and pause launches")
    .argument("[drone]", "a drone's id", "all")
    .action((drone, options) => send(drone === "all" ? { name: "recall" } : { name: "recall", drone }, options));
  for (const name of Object.keys(DRONE_COMMANDS) as (keyof typeof DRONE_COMMANDS)[]) {
    add(name, DRONE_COMMANDS[name])
      .argument("<drone>", "a drone's id")
      .action((drone, options) => send({ name, drone }, options));
  }
  for (const [word, name, description] of SHIP_COMMANDS) {
    add(word, description)
      .argument("<mmsi>", "the ship's MMSI", integerBetween(1, 999_999_999))
      .action((mmsi, options) => send({ name, mmsi }, options));
  }
  program
    .command("token")
    .description("print the token that unlocks the console's commands")
    .option("-c, --config <file>", "the station's config", "plumewatch.yaml")
    .action(showToken);
}
