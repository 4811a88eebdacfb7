// Writes the protocol's JSON Schemas and AsyncAPI file into docs/.
import { execFileSync } from "node:child_process";
import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { protocolDocuments } from "../dist/foundation/protocol/documents.js";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));
rmSync("docs/schemas", { recursive: true, force: true });
mkdirSync("docs/schemas", { recursive: true });
for (const [path, document] of Object.entries(protocolDocuments()))
  writeFileSync(`docs/${path}`, JSON.stringify(document));
execFileSync("node_modules/.bin/biome", ["format", "--write", "docs/schemas", "docs/asyncapi.json"], {
  stdio: "inherit",
});
