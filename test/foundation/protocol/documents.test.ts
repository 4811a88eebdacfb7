import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { protocolDocuments } from "../../../src/foundation/protocol/documents.js";
import { ROOT } from "../../support/programs.js";
import { readDoc } from "./pages.js";

const documents = protocolDocuments();

test("the schemas and the AsyncAPI file are current (`npm run schemas` writes them)", () => {
  const paths = ["asyncapi.json", ...readdirSync(join(ROOT, "docs/schemas")).map((name) => `schemas/${name}`)];
  expect(Object.fromEntries(paths.map((path) => [path, JSON.parse(readDoc(path))]))).toEqual(documents);
});

test("no schema forbids unknown fields", () => {
  expect(JSON.stringify(documents)).not.toContain("additionalProperties");
});

test("the protocol page names every topic and every field", () => {
  const topics = Object.values(documents["asyncapi.json"].channels).map(({ address }) =>
    address.replace("plumewatch/v1/{station}/", "").replace("{drone}", "<drone>"),
  );
  const fieldsOf = ({ properties = {}, items }) => [
    ...Object.entries(properties).flatMap(([name, schema]) => [name, ...fieldsOf(schema)]),
    ...(items ? fieldsOf(items) : []),
  ];
  const names = [...topics, ...Object.values(documents).flatMap(fieldsOf)];
  const page = readDoc("protocol.md");
  expect(names).toContain("heightM");
  expect(names.filter((name) => !page.includes(`\`${name}\``))).toEqual([]);
});
