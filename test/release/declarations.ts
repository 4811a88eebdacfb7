import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";

/** The top-level statements of a file that tsc wrote, without comments. */
function statementsOf(path) {
  return readFileSync(path, "utf8")
    .replace(/^ *\/\*\*[\s\S]*?\*\/\n/gm, "")
    .split(/^(?=\w)/m);
}

/** Each name that these statements import or pass on, with the file that it comes from. */
function origins(path, statements) {
  return statements.flatMap((statement) => {
    const [, names, from] = /\{(.*)\} from "(\..*)\.js"/.exec(statement) ?? [];
    return (names?.match(/\w+(?=,| $)/g) ?? []).map((name) => [name, join(dirname(path), `${from}.d.ts`)]);
  });
}

/** An entry point's declarations in one file, with only what its exports refer to. */
export function flattenDeclarations(entry) {
  const exported = origins(entry, statementsOf(entry));
  const found = new Map();
  const visit = (name, path) => {
    if (found.has(name)) return;
    const statements = statementsOf(path);
    const declares = new RegExp(`^(export )?(declare )?(interface|type|class|function|const) ${name}\\b`);
    const own = statements.find((statement) => declares.test(statement));
    const origin = origins(path, statements).find(([each]) => each === name);
    if (origin) visit(...origin);
    if (!own) return;
    found.set(name, own.replace(/^export /, ""));
    for (const word of own.match(/\b[A-Z]\w+/g) ?? []) visit(word, path);
  };
  for (const each of exported) visit(...each);
  return `${[...found.values()].join("")}export { ${exported.map(([name]) => name).join(", ")} };\n`;
}
