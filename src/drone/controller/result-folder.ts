import * as fs from "node:fs";
import { join } from "node:path";
import { InputError, messageOf } from "../../foundation/common/input-error.js";
import { type Result, resultSchema } from "../../foundation/protocol/messages.js";
import type { Log } from "../aircraft/adapter.js";
import { writeDurably } from "./durable-file.js";

const SUFFIX = ".result.json";

/** The results that the station has yet to confirm, a file each, written so that they outlast a power cut. */
export class ResultFolder {
  /** Throws `InputError` if the folder can't be made or written to. */
  constructor(
    private readonly folder: string,
    private readonly log: Log,
  ) {
    try {
      fs.mkdirSync(folder, { recursive: true });
      fs.accessSync(folder, fs.constants.R_OK | fs.constants.W_OK);
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      const cure = "Give a folder that this user can write to, with --state-dir or the option stateFolder.";
      throw new InputError(`Cannot keep results in ${folder} (${code}). ${cure}`);
    }
  }

  /** Oldest first. A file that can't be read is left where it is. */
  load(): Result[] {
    const names = fs.readdirSync(this.folder).filter((name) => name.endsWith(SUFFIX));
    return names.sort().flatMap((name) => {
      const path = join(this.folder, name);
      try {
        const result = resultSchema.parse(JSON.parse(fs.readFileSync(path, "utf8")));
        if (this.pathOf(result.resultId) === path) return [result];
      } catch {
        // Reported below, with a file that is under another result's name.
      }
      this.log("warn", `${path} is not a result as this controller writes them, and is not sent.`);
      return [];
    });
  }

  /** A full or broken disk must not keep a result from being sent, so a failure is only logged. */
  save(result: Result): void {
    try {
      writeDurably(this.pathOf(result.resultId), `${JSON.stringify(result)}\n`);
    } catch (error) {
      this.log("warn", `Result ${result.resultId} may not outlast a restart: ${messageOf(error)}`);
    }
  }

  remove(resultId: string): void {
    try {
      fs.rmSync(this.pathOf(resultId), { force: true });
    } catch (error) {
      this.log("warn", `Result ${resultId} will be sent again after a restart: ${messageOf(error)}`);
    }
  }

  private pathOf(resultId: string): string {
    return join(this.folder, encodeURIComponent(resultId) + SUFFIX);
  }
}
