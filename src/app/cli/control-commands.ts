import { type Command, Option } from "commander";
import { InputError } from "../../foundation/common/input-error.js";
import { formatTable, printableLines } from "../../foundation/common/text.js";
import type { CommandOutcome, Command as StationCommand } from "../../station/contract/commands.js";
import type { Person } from "../../station/contract/person.js";
import { integerBetween } from "./arguments.js";
import type { StationClient, StationOptions } from "./station-client.js";

type Options = StationOptions & { json?: boolean };

const DRONE_COMMANDS = {
  ground: "recall a drone and keep it down",
  unground: "let a grounded drone fly again",
  approve: "let a launch go that is waiting for a person",
  reject: "turn down a launch that is waiting for a person",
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

async function conclude(outcome: CommandOutcome, options: Options): Promise<void> {
  const { jsonText } = await import("./status-text.js");
  const message = printableLines(outcome.message);
  if (options.json) console.log(jsonText(outcome));
  if (outcome.failed) throw new Error(message);
  if (!outcome.accepted) throw new InputError(message);
  if (!options.json) console.log(message);
}

async function send(command: StationCommand, options: Options): Promise<void> {
  await conclude(await (await connect(options)).command(command), options);
}

async function showPeople(options: Options): Promise<void> {
  const { people } = await (await connect(options)).people();
  const { jsonText } = await import("./status-text.js");
  const rows = people.map(({ name, role, addedAt }) => [name, role, addedAt.slice(0, 10)]);
  const text = rows.length > 0 ? formatTable([["Name", "Role", "Added"], ...rows]) : "Nobody has a token of their own.";
  console.log(options.json ? jsonText(people) : text);
}

/** Only the token goes to standard output, so that it can be piped. */
async function addPerson(name: string, options: Options & Pick<Person, "role">): Promise<void> {
  const outcome = await (await connect(options)).addPerson({ name, role: options.role });
  if (options.json || !outcome.token) return conclude(outcome, options);
  console.error(`${printableLines(outcome.message)} This token is not shown again:`);
  console.log(outcome.token);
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
  const { loadContact } = await import("../config/contact.js");
  console.log(loadContact(config).token());
}

export function addCommands(program: Command): void {
  const add = (name: string, description: string, parent = program): Command =>
    parent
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
  add("acknowledge", "acknowledge the alarms that `status` lists")
    .argument("[ids...]", "only these alarms")
    .action((ids: string[], options) => send({ name: "acknowledge", ...(ids.length > 0 && { alarms: ids }) }, options));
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
  add("reload", "have the running station take up its changed config").action(async (options) =>
    conclude(await (await connect(options)).reload(), options),
  );
  const people = program.command("people").description("list, add and revoke named operators and viewers");
  add("list", "list who has a token", people).action(showPeople);
  add("add", "give a person a token, and print it", people)
    .argument("<name>", "what the record calls them")
    .addOption(new Option("--role <role>", "what they may do").choices(["operator", "viewer"]).makeOptionMandatory())
    .action(addPerson);
  add("revoke", "end a person's token, and close their open consoles", people)
    .argument("<name>", "the person's name")
    .action(async (name, options) => conclude(await (await connect(options)).revoke(name), options));
  program
    .command("token")
    .description("print the station's own token, which unlocks the console's commands")
    .option("-c, --config <file>", "the station's config", "plumewatch.yaml")
    .action(showToken);
}
