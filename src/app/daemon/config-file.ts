import { once } from "node:events";
import { stat } from "node:fs/promises";
import { resolve } from "node:path";
import { Worker } from "node:worker_threads";
import { InputError, messageOf } from "../../foundation/common/input-error.js";
import { type Loaded, type Reading, readConfig, stampOf } from "../config/reading.js";

const READ_LIMIT_MS = 45_000;

const stampNow = (file: string): Promise<string> => stat(file, { bigint: true }).then(stampOf, () => "");

/** The file that the station was started from, and the files that it names. */
export class ConfigFile {
  readonly path: string;
  readonly atStart: Loaded;
  /** False for a pipe, which can't be read again. */
  readonly canBeReread: boolean;
  private stamps: Reading["stamps"];

  /** Throws `InputError` with all that is wrong in it. */
  constructor(path: string) {
    const reading = readConfig(path);
    if ("error" in reading) throw new InputError(reading.error);
    this.path = resolve(path);
    this.atStart = reading;
    this.stamps = reading.stamps;
    this.canBeReread = reading.stamps[path] !== "";
  }

  /** Whether any of the files has been touched since it was last read. */
  async isTouched(): Promise<boolean> {
    const checks = Object.entries(this.stamps).map(async ([file, stamp]) => (await stampNow(file)) !== stamp);
    return (await Promise.all(checks)).includes(true);
  }

  /** In a thread of its own, since a country's zones take seconds to read and no order may wait for that. */
  async read(stopping: AbortSignal): Promise<Reading> {
    const files = await Promise.all(Object.keys(this.stamps).map(async (file) => [file, await stampNow(file)]));
    const worker = new Worker(new URL("./config-worker.js", import.meta.url), { workerData: this.path });
    const timer = setTimeout(
      () => worker.emit("error", new Error(`it took over ${READ_LIMIT_MS / 1000} s`)),
      READ_LIMIT_MS,
    );
    const reading: Reading = await once(worker, "message", { signal: stopping }).then(
      ([answer]) => answer,
      (error) => ({ stamps: Object.fromEntries(files), error: `cannot read ${this.path}: ${messageOf(error)}` }),
    );
    clearTimeout(timer);
    void worker.on("error", () => {}).terminate();
    this.stamps = reading.stamps;
    return reading;
  }
}
