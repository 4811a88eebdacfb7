import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { applyChange, NAMED_CHANGES } from "../../bench/mutation/named-changes.mjs";

test.each(Object.entries(NAMED_CHANGES))("`npm run mutate` can still make %s", (_, change) => {
  const source = readFileSync(change.file, "utf8");
  expect(applyChange(source, change)).not.toBe(source);
});
