import { InputError, messageOf } from "../../foundation/common/input-error.js";
import type { ConfigState, ReloadOutcome } from "../../io/http/console-source.js";
import { failure } from "../../station/contract/commands.js";
import { changesBetween } from "../config/changes.js";
import type { Config } from "../config/load.js";
import type { Loaded, Reading } from "../config/reading.js";
import type { ConfigFile } from "./config-file.js";

const LOOK_EVERY_MS = 1000;

interface ReloaderPorts {
  /** Takes up the config, whose `changed` keys differ. An `InputError` means that nothing has changed. */
  apply(config: Config, changed: string[]): Promise<void>;
  announce(text: string, level: "info" | "warn"): void;
}

const restartWords = (keys: string[]): string => `Only a restart takes up the change to ${keys.join(", ")}.`;

/** Knows how the config file differs from what is running, and takes it up when told to. */
export class Reloader {
  state: ConfigState;
  private running: Loaded;
  /** Looks and reloads take turns. */
  private queue: Promise<unknown> = Promise.resolve();
  private timer: NodeJS.Timeout | undefined;
  private readonly stopping = new AbortController();

  constructor(
    private readonly file: ConfigFile,
    private readonly ports: ReloaderPorts,
  ) {
    this.running = file.atStart;
    this.state = { file: file.path, changed: [], needRestart: [], error: null };
    if (file.canBeReread) this.lookSoon();
  }

  reload(origin: string): Promise<ReloadOutcome> {
    return this.inTurn(async () => {
      const outcome = await this.takeUp();
      const level = outcome.accepted ? "info" : "warn";
      this.ports.announce(`Command from ${origin}: ${outcome.message.replace(/\s*\n\s*/g, " ")}`, level);
      return outcome;
    });
  }

  problems(): string[] {
    const { changed, needRestart, error } = this.state;
    const start = "The config file differs from what is running";
    if (error !== null) return [`${start}, and can't be used. \`plumewatch reload\` says why.`];
    const cures = [
      changed.length > 0 && `A reload would take up ${changed.join(", ")}.`,
      needRestart.length > 0 && restartWords(needRestart),
    ].filter(Boolean);
    return cures.length > 0 ? [`${start}. ${cures.join(" ")}`] : [];
  }

  async stop(): Promise<void> {
    clearTimeout(this.timer);
    this.stopping.abort();
    await this.queue;
  }

  private inTurn<Result>(task: () => Promise<Result>): Promise<Result> {
    const result = this.queue.then(task);
    this.queue = result.catch(() => {});
    return result;
  }

  private lookSoon(): void {
    const look = async (): Promise<void> => {
      if (await this.file.isTouched()) this.note(await this.file.read(this.stopping.signal));
    };
    if (this.stopping.signal.aborted) return;
    this.timer = setTimeout(() => {
      this.inTurn(look)
        .catch((error) => this.note({ stamps: {}, error: messageOf(error) }))
        .finally(() => this.lookSoon());
    }, LOOK_EVERY_MS);
  }

  private note(reading: Reading): void {
    const changes = "error" in reading ? undefined : changesBetween(this.running, reading);
    this.state = {
      file: this.file.path,
      changed: changes?.live ?? [],
      needRestart: changes?.needRestart ?? [],
      error: "error" in reading ? reading.error : null,
    };
  }

  private async takeUp(): Promise<ReloadOutcome> {
    const { path, canBeReread } = this.file;
    const refused = (why: string): ReloadOutcome => ({ accepted: false, message: `Nothing has changed: ${why}` });
    if (!canBeReread) return refused(`${path} is not a file that can be read again.`);
    const reading = await this.file.read(this.stopping.signal);
    if (this.stopping.signal.aborted) return refused("the station is stopping.");
    this.note(reading);
    if ("error" in reading) return refused(reading.error);
    const { live, needRestart, next } = changesBetween(this.running, reading);
    try {
      await this.ports.apply(next.config, live);
    } catch (error) {
      if (!(error instanceof InputError)) return failure(`The reload failed part of the way: ${messageOf(error)}`);
      this.note({ stamps: {}, error: error.message });
      return refused(error.message);
    }
    this.running = next;
    this.note(reading);
    const done =
      live.length > 0 ? `Now in force: ${live.join(", ")}.` : needRestart.length === 0 && "Nothing in it differs.";
    const message = [`Reloaded ${path}.`, done, needRestart.length > 0 && restartWords(needRestart)];
    return { accepted: true, message: message.filter(Boolean).join(" "), changed: live, needRestart };
  }
}
