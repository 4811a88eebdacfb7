import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { messageOf } from "../../foundation/common/input-error.js";
import type { Log } from "../aircraft/adapter.js";
import { type FlightMemory, flightMemorySchema } from "../pilot/flight-memory.js";
import { writeDurably } from "./durable-file.js";

/** Keeps what a controller that restarts in the air needs to come home safely. */
export class FlightFile {
  private readonly path: string;
  private saved: FlightMemory = {};

  constructor(
    folder: string,
    private readonly log: Log,
  ) {
    this.path = join(folder, "flight.json");
  }

  load(): FlightMemory {
    try {
      if (existsSync(this.path)) this.saved = flightMemorySchema.parse(JSON.parse(readFileSync(this.path, "utf8")));
    } catch {
      this.log("warn", `${this.path} can't be read, so the zones and the cruise height are unknown for now.`);
    }
    return this.saved;
  }

  /** The pilot makes a new object only when something has changed. A broken disk must not stop a flight. */
  save(memory: FlightMemory): void {
    if (memory === this.saved) return;
    this.saved = memory;
    try {
      writeDurably(this.path, `${JSON.stringify(memory)}\n`);
    } catch (error) {
      this.log("warn", `The zones, home and cruise height may not outlast a restart: ${messageOf(error)}`);
    }
  }
}
