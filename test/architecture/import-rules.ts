import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, normalize } from "node:path";

/** Top to bottom: a folder imports only from those after it. A group's own files stand above its folders. */
export const LAYERS = {
  app: ["cli", "daemon", "study", "play", "replay", "sites", "reports", "experiments", "drone", "solve", "config"],
  console: [],
  sim: [],
  io: ["feeds", "logs", "store", "webhooks", "mqtt", "http", "access", "land", "options"],
  station: [
    "dispatch",
    "orders",
    "results",
    "fleet",
    "targets",
    "airspace",
    "site",
    "journal",
    "contract",
    "planning",
    "traffic",
  ],
  drone: ["controller", "aircraft", "pilot", "analysis"],
  routing: ["solve", "paper", "kernel", "search", "model"],
  foundation: ["link", "ais", "protocol", "geo", "common"],
};

const WIRE_FORMATS = ["scene-frames", "page-types", "trails", "console-source"].map((name) => `io/http/${name}.ts`);

/** All that a group may import from the groups below it. One that is not listed may import any of them. */
const SEES = {
  console: ["station/contract/", "foundation/", ...WIRE_FORMATS],
  sim: ["station/", "drone/pilot/", "drone/analysis/", "routing/", "foundation/"],
  io: ["station/contract/", "foundation/"],
  station: ["routing/", "foundation/"],
  drone: ["foundation/"],
  routing: ["foundation/"],
};

/** Static, dynamic, bare and type imports, and re-exports. */
const IMPORT = /\b(?:from|import)\s*\(?\s*"(\.[^"]+)"/g;

/** Each source file under `root`, with the source files that it imports. */
export function readImports(root) {
  const files = readdirSync(root, { recursive: true, encoding: "utf8" }).filter((file) => /\.tsx?$/.test(file));
  const stemOf = (path) => path.replace(/\.(js|tsx?)$/, "");
  const byStem = new Map(files.map((file) => [stemOf(file), file]));
  return new Map(
    files.map((file) => {
      const named = [...readFileSync(join(root, file), "utf8").matchAll(IMPORT)];
      return [file, named.flatMap(([, path]) => byStem.get(stemOf(normalize(join(dirname(file), path)))) ?? [])];
    }),
  );
}

function placeOf(file) {
  const [group, folder, ...rest] = file.split("/");
  const folders = LAYERS[group];
  const isInFolder = rest.length > 0 && folders?.length > 0;
  if (!folders || (isInFolder && !folders.includes(folder))) throw new Error(`${file} is in a folder with no layer`);
  return { group, groupRank: Object.keys(LAYERS).indexOf(group), rank: isInFolder ? folders.indexOf(folder) : -1 };
}

function isAllowed(from, to) {
  const [source, target] = [placeOf(from), placeOf(to)];
  if (source.group === target.group) return source.rank <= target.rank;
  return source.groupRank < target.groupRank && (SEES[source.group] ?? [""]).some((start) => to.startsWith(start));
}

export function forbiddenImports(imports) {
  return [...imports].flatMap(([from, targets]) =>
    targets.filter((to) => !isAllowed(from, to)).map((to) => `${from} imports ${to}`),
  );
}

export function importCycles(imports) {
  const cycles = [];
  const finished = new Set();
  const visit = (file, path) => {
    if (path.includes(file)) cycles.push([...path.slice(path.indexOf(file)), file].join(" > "));
    else if (!finished.has(file)) {
      for (const next of new Set(imports.get(file))) visit(next, [...path, file]);
      finished.add(file);
    }
  };
  for (const file of imports.keys()) visit(file, []);
  return cycles;
}
