import { type Command, Option } from "commander";
import type { DateOrder } from "../../foundation/ais/stamps.js";
import { printable } from "../../foundation/common/text.js";
import type { LogOptions } from "../../io/logs/read-log.js";
import type { LearnFlags } from "../replay/learn-command.js";

export interface LogFlags {
  timezone?: string;
  dateOrder?: DateOrder;
  start?: string;
  column?: string[];
}

/** The options of every command that reads logs. */
export function addLogOptions(command: Command): Command {
  return command
    .option("--timezone <zone>", "zone of stamps that name none, such as Europe/Paris or +02:00 (default: UTC)")
    .addOption(new Option("--date-order <order>", "how to read a date such as 03/04/2024").choices(["dmy", "mdy"]))
    .option("--start <time>", "for a log with no clock: when it begins; the reports' own seconds time the rest")
    .option(
      "--column <what=name>",
      "say what a table's column is, such as lat=Breite or sog=V:km/h; may be repeated",
      (text: string, earlier: string[] = []) => [...earlier, text],
    );
}

/** Those options as the reader takes them, with warnings going to standard error. */
export async function logOptionsOf({ timezone, dateOrder, start, column = [] }: LogFlags): Promise<LogOptions> {
  const { parseStart } = await import("../../io/logs/read-log.js");
  const { parseColumnChoices } = await import("../../io/logs/tables/column-choices.js");
  return {
    timezone,
    columns: parseColumnChoices(column),
    dateOrder,
    startMs: start === undefined ? undefined : parseStart(start, timezone),
    onWarning: (text) => console.error(`plumewatch: warning: ${printable(text)}`),
  };
}

const LOGS_HELP = "log files, a folder of recordings, or - for standard input";

export function addCommands(program: Command): void {
  addLogOptions(program.command("inspect"))
    .description("say what is in an AIS log: format, time span, ships, busiest area and skipped lines")
    .argument("<log...>", LOGS_HELP)
    .option("--json", "print the answer as JSON")
    .action(async (paths: string[], flags: LogFlags & { json?: boolean }) => {
      const { surveyLog } = await import("../../io/logs/survey.js");
      const { describeSurvey, surveyJson } = await import("../../io/logs/describe.js");
      const survey = await surveyLog(paths, await logOptionsOf(flags));
      console.log(flags.json ? JSON.stringify(surveyJson(survey)) : describeSurvey(survey));
    });

  addLogOptions(program.command("learn"))
    .description("teach a stopped station its water from a recording: lanes, arrivals and where reception fails")
    .argument("<log...>", LOGS_HELP)
    .option("-c, --config <file>", "the station's config", "plumewatch.yaml")
    .option("--json", "print the answer as JSON")
    .action(async (paths: string[], flags: LogFlags & LearnFlags) => {
      const { learnCommand } = await import("../replay/learn-command.js");
      await learnCommand(paths, flags, await logOptionsOf(flags));
    });

  addLogOptions(program.command("decode"))
    .description("print each position and static report of an AIS log as a line of JSON")
    .argument("<log...>", LOGS_HELP)
    .option("--json", "accepted for consistency: the output is always JSON")
    .action(async (paths: string[], flags: LogFlags) => {
      const { decodeLog } = await import("../../io/logs/decode.js");
      const { describeLines } = await import("../../io/logs/describe.js");
      console.error(describeLines(await decodeLog(paths, await logOptionsOf(flags), process.stdout)));
    });
}
