// The tests that judge each change: the quick ones of the station and the pilot.
import { defineConfig } from "vitest/config";
import { pure } from "../../vitest.config.mjs";
import { applyChange, NAMED_CHANGES } from "./named-changes.mjs";

const change = NAMED_CHANGES[process.env.NAMED_CHANGE];
const isJudge = (path) => /^test\/(station\/(?!planning|traffic|learning)|drone\/pilot)/.test(path);

export default defineConfig({
  plugins: change
    ? [
        {
          name: "named change",
          enforce: "pre",
          transform: (text, id) => (id.endsWith(change.file) ? applyChange(text, change) : null),
        },
      ]
    : [],
  test: { include: pure.filter(isJudge), isolate: false, maxWorkers: 1, testTimeout: 120_000 },
});
