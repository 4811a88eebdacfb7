import { expect, test } from "vitest";
import { escapeMarkup, formatTable } from "../../../src/foundation/common/text.js";

test("markup in a name stays text", () => {
  expect(escapeMarkup(`<b a="1">&'`)).toBe("&#60;b a=&#34;1&#34;&#62;&#38;&#39;");
});

test("a table lines up, and passes no control character to the terminal", () => {
  expect(
    formatTable([
      ["\u001b[2J\n", 1],
      ["A", 22],
    ]),
  ).toBe("?[2J?  1\nA      22");
});
