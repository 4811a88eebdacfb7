import { expect, test } from "vitest";
import { formatDuration } from "../../../src/foundation/common/time.js";

test.each([
  [-3, "0 s"],
  [89, "89 s"],
  [89.5, "1 min"],
  [7169, "119 min"],
  [7170, "2 h 0 min"],
  [259_100, "71 h 58 min"],
  [259_200, "3 days"],
])("%s seconds read as %s", (seconds, text) => {
  expect(formatDuration(seconds)).toBe(text);
});
