// These tests hold the product to what release 0.1.0 offered and stored. The files in recorded/ come from running
// the same tests on a built checkout of that release: RECORD_RELEASE=/its/folder npx vitest run test/release

import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { PRODUCT, ROOT } from "../support/programs.js";

export const IS_RECORDING = PRODUCT !== ROOT;

export const recordedPath = (name) => join(ROOT, "test/release/recorded", name);

/** What the release gave. While recording, that is `observed`. */
export function recorded(name, observed?) {
  const path = recordedPath(`${name}.json`);
  if (IS_RECORDING && observed) {
    const lines = Object.entries(JSON.parse(JSON.stringify(observed))).map(
      ([key, value]) => `${JSON.stringify(key)}: ${JSON.stringify(value)}`,
    );
    writeFileSync(path, `{\n${lines.join(",\n")}\n}\n`);
  }
  return JSON.parse(readFileSync(path, "utf8"));
}

/** A built module by the end of its path, since folders move between releases. */
export function importBuilt(ending) {
  const dist = join(PRODUCT, "dist");
  return import(
    join(
      dist,
      readdirSync(dist, { recursive: true }).find((path) => path.endsWith(ending)),
    )
  );
}
