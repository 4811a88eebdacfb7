import { randomUUID } from "node:crypto";
import { closeSync, openSync, unlinkSync, writeSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { messageOf } from "../../foundation/common/input-error.js";

/** A temporary file with no name, so that the system frees it however the program ends. */
export class ScratchFile {
  readonly fd: number;
  size = 0;

  constructor() {
    const path = join(tmpdir(), `plumewatch-${randomUUID()}`);
    this.fd = guarded(() => openSync(path, "wx+", 0o600));
    unlinkSync(path);
  }

  append(bytes: Uint8Array): void {
    for (let at = 0; at < bytes.length; ) {
      at += guarded(() => writeSync(this.fd, bytes, at, bytes.length - at, this.size + at));
    }
    this.size += bytes.length;
  }

  close(): void {
    closeSync(this.fd);
  }
}

function guarded<Result>(act: () => Result): Result {
  try {
    return act();
  } catch (error) {
    throw new Error(
      `cannot write a temporary file in ${tmpdir()}: ${messageOf(error)}. Set TMPDIR to a folder with room.`,
    );
  }
}
