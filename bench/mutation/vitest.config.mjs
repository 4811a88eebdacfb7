// The tests that judge each change: the quick ones of the station and the pilot.
import { defineConfig } from "vitest/config";
import { BaseSequencer } from "vitest/node";
import { pure } from "../../vitest.config.mjs";
import { applyChange, NAMED_CHANGES } from "./named-changes.mjs";

const change = NAMED_CHANGES[process.env.NAMED_CHANGE];
const JUDGES = /^test\/(station\/(?!planning|traffic|learning)|drone\/pilot)/;
/** Each flies whole sorties. With them, every change that goes unnoticed would take a minute. */
const SLOW = /flown|plain-controller|inertia/;
const isJudge = (path) => JUDGES.test(path) && !(SLOW.test(path) && !process.env.WITH_SLOW_TESTS);

/** A run ends at its first failure, so the tests of single parts go first, and then those of the safety rules. */
const TURNS = [
  /\/(fleet|journal|site|dispatch)\/|order-|way-home|pad-queue|pilot\/(mission|zones|station-watch)/,
  /safety|orders|commands/,
  /./,
];

class AimedFirst extends BaseSequencer {
  sort(files) {
    const turnOf = ({ moduleId }) => TURNS.findIndex((pattern) => pattern.test(moduleId));
    return files.toSorted((a, b) => turnOf(a) - turnOf(b));
  }
}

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
  test: {
    include: pure.filter(isJudge),
    isolate: false,
    maxWorkers: 1,
    testTimeout: 120_000,
    sequence: { sequencer: AimedFirst },
  },
});
