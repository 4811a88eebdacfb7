import { type Command, InvalidArgumentError, Option } from "commander";
import type { LatLon } from "../../foundation/geo/plane.js";
import { AIRCRAFT_KINDS } from "../../sim/aircraft-kinds.js";
import { POLICIES, type Policy } from "../../station/planning/request.js";
import type { PlayFlags } from "../play/play-command.js";
import { MAX_DRONES } from "../replay/fleets.js";
import type { ReplayFlags } from "../replay/replay-command.js";
import type { StudyFlags } from "../study/study-command.js";
import { integerBetween, numberBetween, parseSeed } from "./arguments.js";
import { addLogOptions, type LogFlags, logOptionsOf } from "./logs-commands.js";

function listOf<Item>(parse: (text: string) => Item): (text: string) => Item[] {
  return (text) => [...new Set(text.split(",").map((each) => parse(each.trim())))];
}

function parsePolicy(text: string): Policy {
  const policy = POLICIES.find((each) => each === text);
  if (!policy) throw new InvalidArgumentError(`Choose from ${POLICIES.join(", ")}.`);
  return policy;
}

function parseBase(text: string): LatLon {
  const [lat, lon, ...more] = text.split(",").map((each) => (each.trim() === "" ? Number.NaN : Number(each)));
  if (Math.abs(lat) <= 90 && Math.abs(lon) <= 180 && more.length === 0) return { lat, lon };
  throw new InvalidArgumentError("Give latitude and longitude in degrees, such as 54.47,12.50 or -33.03,-71.63.");
}

const addBase = (text: string, earlier: LatLon[] = []): LatLon[] => [...earlier, parseBase(text)];

export function addCommands(program: Command): void {
  addLogOptions(program.command("replay"))
    .description("run a recorded log through the station's logic, with simulated drones")
    .argument("<log...>", "log files, a folder of recordings, or - for standard input")
    .option("-c, --config <file>", "the station's config (default: assumed settings)")
    .option(
      "--base <lat,lon>",
      "a base, in place of the config's; may be repeated (default: on the busiest shore)",
      addBase,
    )
    .option("--drones <n>", "the fleet's size; a list with --compare", listOf(integerBetween(1, MAX_DRONES)))
    .option("--policy <name>", `${POLICIES.join(", ")}; a list with --compare`, listOf(parsePolicy))
    .option("--seed <n>", "the same log and seed give the same sorties", parseSeed, 1)
    .addOption(
      new Option(
        "--aircraft <kind>",
        "ideal climbs and turns in no time; realistic flies as a live station's drones do",
      )
        .choices(AIRCRAFT_KINDS)
        .default("ideal"),
    )
    .option("--no-plume-search", "realistic aircraft stay for the whole dwell, and the plume is taken as found")
    .option("--log-wind", "take the wind from the log's sentences instead of the config")
    .option("--json", "print the result as JSON")
    .addOption(new Option("--compare", "set policies and fleet sizes side by side").conflicts(["speed", "serve"]))
    .option("--speed <n>", "run at n times real time, and publish the orders on MQTT", numberBetween(0.1, 100_000))
    .option("--controller <ids>", "with --speed, wait for real controllers for these drones", listOf(String))
    .option("--serve", "show the replay in the console")
    .option("--port <n>", "the port for --serve (default: the config's http.port)", integerBetween(0, 65_535))
    .option("--report <file>", "write the replay as one self-contained HTML page")
    .action(async (paths: string[], flags: ReplayFlags & LogFlags) => {
      const { replayCommand } = await import("../replay/replay-command.js");
      await replayCommand(paths, flags, await logOptionsOf(flags));
    });

  addLogOptions(program.command("play"))
    .description("send a recorded log's ships to a running station, in real time, as its receiver would")
    .argument("<log...>", "log files, a folder of recordings, or - for standard input")
    .option("-c, --config <file>", "the station's config, which says where it listens (default: plumewatch.yaml)")
    .option("--to <address>", "where it listens, such as udp://127.0.0.1:10110 or tcp://192.168.1.20:4001")
    .option("--from <time>", "begin at this time of the log, such as 2024-05-01T12:00Z")
    .option("--minutes <n>", "stop after so long", numberBetween(0.01, 1_000_000))
    .option("--json", "print the counts as JSON")
    .action(async (paths: string[], flags: PlayFlags & LogFlags) => {
      const { playCommand } = await import("../play/play-command.js");
      await playCommand(paths, flags, await logOptionsOf(flags));
    });

  addLogOptions(program.command("study"))
    .description("find where to base drones, and how many, for the ships of a recorded log")
    .argument("<log...>", "log files, a folder of recordings, or - for standard input")
    .option("-c, --config <file>", "take the aircraft and the radius from a config, and rank its bases too")
    .option("--base <lat,lon>", "a site to rank beside those that are found; may be repeated", addBase)
    .option("--drones <list>", "fleet sizes to try at every site, such as 1,2,4", listOf(integerBetween(1, MAX_DRONES)))
    .option("--sites <n>", "how many found sites to replay (default: 2 to 4)", integerBetween(0, 50))
    .option("--second-base", "also choose a second base, to go with the recommended one")
    .option("--first-base <lat,lon>", "choose a second base to go with this one", parseBase)
    .option("--days <n>", "study at most so many days of the log", integerBetween(1, 366), 7)
    .option("--seed <n>", "the same log and seed give the same study", parseSeed, 1)
    .option("--seeds <n>", "run every fleet with so many seeds (default: 2 or 3, for one fleet)", integerBetween(1, 20))
    .option("--no-plume-search", "count every ship that is reached, which takes under half the time")
    .option("--threads <n>", "how many replays to run at once (default: enough for every core)", integerBetween(1, 256))
    .option("--report <file>", "write the study as one self-contained HTML page, to read and print")
    .option("--json", "print the result as JSON")
    .action(async (paths: string[], flags: StudyFlags & LogFlags) => {
      const { studyCommand } = await import("../study/study-command.js");
      await studyCommand(paths, flags, await logOptionsOf(flags));
    });
}
