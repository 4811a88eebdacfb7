import { expect, test } from "vitest";
import { z } from "zod";
import { protocolDocuments } from "../../src/foundation/protocol/documents.js";
import { readDoc } from "../foundation/protocol/pages.js";

const sections = readDoc("protocol.md").split(/^#{2,3} /m);
const schemas = Object.entries(protocolDocuments()).flatMap(([path, schema]) => {
  const name = path.match(/^schemas\/(.+)\.json$/)?.[1];
  return name ? [{ name, schema }] : [];
});

test.each(schemas)("the protocol page shows a whole $name message that fits its schema", ({ name, schema }) => {
  const section = sections.find((text) => new RegExp(`^(\\S+/)?${name}\n`).test(text)) ?? "";
  const examples = [...section.matchAll(/^```json\n(.*?)^```$/gms)].map(([, text]) => JSON.parse(text));
  expect(examples, `a JSON block under the heading "### ${name}"`).not.toEqual([]);
  for (const example of examples) expect(z.fromJSONSchema(schema).safeParse(example).error).toBeUndefined();
});
