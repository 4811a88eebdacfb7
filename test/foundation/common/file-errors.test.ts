import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { cannotRead, cannotWrite } from "../../../src/foundation/common/file-errors.js";
import { InputError } from "../../../src/foundation/common/input-error.js";

const folder = import.meta.dirname;
const missing = join(folder, "nowhere", "file");

test.each([
  ["cannot read a?b: there is no such file", cannotRead, () => readFileSync(missing)],
  ["cannot read a?b: it is a folder", cannotRead, () => readFileSync(folder)],
  ["cannot write a?b: there is no such folder", cannotWrite, () => writeFileSync(missing, "")],
  ["cannot read a?b: Invalid URL", cannotRead, () => new URL("")],
])("%s", (message, explain, fail) => {
  expect.assertions(1);
  try {
    fail();
  } catch (error) {
    expect(explain("a\nb", error)).toEqual(new InputError(message));
  }
});
