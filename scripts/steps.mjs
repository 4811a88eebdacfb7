// What build.mjs and prepare.mjs share. Importing it moves to the root of the checkout.
import { spawnSync } from "node:child_process";
import { chmodSync, existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));
const STAMP = "dist/.built";

function run(command, ...args) {
  // Standard output is left to the command that follows the build.
  const { status, error } = spawnSync(command, args, { stdio: ["ignore", 2, 2] });
  if (error) console.error(`Cannot run ${command}: ${error.message}`);
  if (status !== 0) process.exit(status ?? 1);
}

/** Runs npm on this checkout, whatever flags an npm above this script has passed down. */
export function npm(...args) {
  // npm takes this one only for a global install; here, package.json has the list.
  delete process.env.npm_config_allow_scripts;
  run("npm", ...args, "--global=false", "--location=project", "--prefix=.", "--dry-run=false");
}

const changedMs = (path) => (existsSync(path) ? statSync(path).mtimeMs : 0);

export const hasTools = () => ["tsc", "vite", "asc"].every((name) => existsSync(`node_modules/.bin/${name}`));

const hasAtlas = () => changedMs("atlas/shores.bin") > changedMs("scripts/atlas.mjs");

export function isBuilt() {
  const sources = readdirSync("src", { recursive: true }).map((name) => join("src", name));
  return (
    hasAtlas() &&
    existsSync(STAMP) &&
    ["src", "tsconfig.json", ...sources].every((path) => changedMs(path) <= changedMs(STAMP))
  );
}

function compileKernel(entry, ...flags) {
  const [folder, path] = ["src/routing/kernel", "dist/routing/search/kernel.wasm"];
  run(
    "node_modules/.bin/asc",
    `${folder}/${entry}`,
    "--config",
    `${folder}/asconfig.json`,
    "--outFile",
    path,
    ...flags,
  );
  const base64 = readFileSync(path, "base64");
  rmSync(path);
  return base64;
}

/** The bytes go into a module, so that the routing code needs no file system. */
function buildKernel() {
  const [plain, simd] = [compileKernel("index.ts"), compileKernel("with-simd.ts", "--enable", "simd")];
  const module = `export const PLAIN_KERNEL = "${plain}";\nexport const SIMD_KERNEL = "${simd}";\n`;
  writeFileSync("dist/routing/search/kernel-bytes.js", module);
}

export function build() {
  rmSync("dist", { recursive: true, force: true });
  run("node_modules/.bin/tsc", "--noCheck");
  buildKernel();
  if (!hasAtlas()) run(process.execPath, "scripts/atlas.mjs");
  run("node_modules/.bin/vite", "build", "src/console", "--logLevel", "warn");
  chmodSync("dist/app/cli/main.js", 0o755);
  writeFileSync(STAMP, "");
}
