#!/usr/bin/env node
import { readFileSync } from "node:fs";
import { Command, CommanderError } from "commander";
import { InputError, messageOf } from "../../foundation/common/input-error.js";
import { printableLines } from "../../foundation/common/text.js";
import * as operator from "./control-commands.js";
import * as drone from "./drone-commands.js";
import * as exporting from "./export-commands.js";
import * as logs from "./logs-commands.js";
import * as replay from "./replay-commands.js";
import * as routing from "./routing-commands.js";
import * as station from "./station-commands.js";

const { version, description } = JSON.parse(readFileSync(new URL("../../../package.json", import.meta.url), "utf8"));
const program = new Command("plumewatch")
  .description(description)
  .version(version)
  .exitOverride()
  .configureOutput({ outputError: (text, write) => write(printableLines(text)) })
  .showHelpAfterError("(add --help for usage)");

// Each file only declares its commands and imports their code on use, so that every command starts quickly.
for (const group of [station, replay, logs, routing, operator, exporting, drone]) group.addCommands(program);

// A reader such as `head` may close the pipe early.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") console.error(`plumewatch: cannot write the output: ${error.message}`);
  process.exit(error.code === "EPIPE" ? 0 : 1);
});

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : 2;
  } else {
    console.error(`plumewatch: ${printableLines(messageOf(error))}`);
    process.exitCode = error instanceof InputError ? 2 : 1;
  }
}
