import { existsSync, mkdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { messageOf } from "../../../foundation/common/input-error.js";
import type { Log } from "../adapter.js";

const TEXT = "A pilot or a failsafe took this aircraft. The bridge removes this file when it is handed back.\n";

/** Whether the aircraft has been taken over. It is kept on disk: changing a battery restarts a companion computer. */
export class TakeoverNote {
  private taken: boolean;
  private readonly path?: string;

  constructor(
    private readonly folder: string | undefined,
    private readonly log: Log,
  ) {
    this.path = folder && join(folder, "taken-over");
    this.taken = this.path !== undefined && existsSync(this.path);
  }

  get value(): boolean {
    return this.taken;
  }

  set(taken: boolean): void {
    if (taken === this.taken) return;
    this.taken = taken;
    if (!this.folder || !this.path) return;
    try {
      mkdirSync(this.folder, { recursive: true });
      if (taken) writeFileSync(this.path, TEXT, { flush: true });
      else rmSync(this.path, { force: true });
    } catch (error) {
      this.log("warn", `Who has the aircraft may not outlast a restart: ${messageOf(error)}`);
    }
  }
}
