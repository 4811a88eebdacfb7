import * as fs from "node:fs";
import { dirname } from "node:path";
import { z } from "zod";
import { parseJson } from "../../foundation/common/json.js";
import { drawnZoneSchema } from "../../station/contract/drawn-zone.js";
import type { StationMemory, UnstoredStops } from "../../station/contract/records.js";

/** Room for every ship that can be marked, every drone and every zone. */
const SIZE_BYTES = 96 * 1024;
const MODE = 0o600;

const stopsSchema = z
  .object({
    controls: z.object({
      paused: z.boolean(),
      grounded: z.array(z.string()),
      ignored: z.array(z.number()),
      requested: z.array(z.number()),
      zones: z.array(drawnZoneSchema).optional(),
    }),
    recalled: z.record(z.string(), z.string()),
  })
  .nullable();

/**
 * Holds the stops that the database could not take. Its space is taken in advance and written over in place, so it
 * works on a full disk, and no other program locks it.
 */
export class StopFile {
  private readonly path: string;

  constructor(databasePath: string) {
    this.path = `${databasePath}.stops`;
  }

  /** What the last run left. Makes the file if there is none. */
  open(): StationMemory["unstoredStops"] {
    if (!fs.existsSync(this.path)) {
      this.reserve();
      return undefined;
    }
    try {
      return stopsSchema.parse(parseJson(fs.readFileSync(this.path, "utf8"))) ?? undefined;
    } catch {
      return "unreadable";
    }
  }

  /** Throws if nothing of the stops could be kept. */
  keep(stops: UnstoredStops | null): void {
    fs.mkdirSync(dirname(this.path), { recursive: true });
    const file = fs.openSync(this.path, fs.constants.O_WRONLY | fs.constants.O_CREAT, MODE);
    try {
      fs.writeFileSync(file, padded(stops));
      fs.fsyncSync(file);
    } catch (error) {
      if (!stops) throw error;
      // Emptying a file takes no space, and one that can't be read stops everything.
      fs.ftruncateSync(file);
      fs.fsyncSync(file);
    } finally {
      fs.closeSync(file);
    }
  }

  /** By way of a draft, since half a file would read as a stop. Without it, `keep` does what it can. */
  private reserve(): void {
    const draft = `${this.path}.new`;
    try {
      fs.writeFileSync(draft, padded(null), { mode: MODE, flush: true });
      fs.renameSync(draft, this.path);
    } catch {
      fs.rmSync(draft, { force: true });
    }
  }
}

function padded(stops: UnstoredStops | null): string {
  return JSON.stringify(stops).padEnd(SIZE_BYTES);
}
