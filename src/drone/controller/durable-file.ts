import * as fs from "node:fs";
import { dirname, join } from "node:path";

/** Replaces the file whole or not at all, and returns once that would outlast a power cut. */
export function writeDurably(path: string, text: string): void {
  const draft = join(dirname(path), "result.draft");
  fs.writeFileSync(draft, text, { flush: true, mode: 0o640 });
  fs.renameSync(draft, path);
  const folder = fs.openSync(dirname(path), "r");
  try {
    fs.fsyncSync(folder);
  } finally {
    fs.closeSync(folder);
  }
}
