// Builds a Debian package from this checkout, with the Node that runs this script. It fetches nothing.
// Usage: npm run deb [-- --out FOLDER] [--revision TEXT] [--compression xz|zstd|gzip|none]
import { execFileSync, spawnSync } from "node:child_process";
import {
  chmodSync,
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, relative, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";

const HOME = "/usr/lib/plumewatch";
const DOCS = "/usr/share/doc/plumewatch";
const CONFIG = "/etc/plumewatch/plumewatch.yaml";
const MAIN = "dist/app/cli/main.js";
/** Dependencies that serve only to install, generate or type-check another. */
const NEVER_RUN = /^(@types\/.*|prebuild-install|node-addon-api|ts-node|typescript)$/;
const NOT_SHIPPED = /\.(map|d\.[cm]?ts)$|\/better-sqlite3\/(deps|src|build\/(?!Release(\/better_sqlite3\.node)?$))/;

const { values: options } = parseArgs({
  options: {
    out: { type: "string", default: "." },
    revision: { type: "string" },
    compression: { type: "string", default: "xz" },
  },
});
const outFolder = resolve(process.env.INIT_CWD ?? ".", options.out);
process.chdir(fileURLToPath(new URL("..", import.meta.url)));
// Whoever builds it, everyone must be able to read what is installed.
process.umask(0o022);

const readJson = (path) => JSON.parse(readFileSync(path, "utf8"));
const output = (command, args, more) => execFileSync(command, args, { encoding: "utf8", ...more }).trim();
const filesIn = (folder) => readdirSync(folder, { recursive: true }).map((name) => join(folder, name));
const fill = (template, values) => readFileSync(template, "utf8").replace(/@([A-Z_]+)@/g, (_, key) => values[key]);

function fail(text) {
  console.error(text);
  process.exit(1);
}

/** The Node that runs this, which must need nothing beside itself but the C and C++ libraries. */
function ownNode() {
  const cure = "Run this with a Node from nodejs.org.";
  const { variables } = process.config;
  if (Object.keys(variables).some((key) => key.startsWith("node_shared") && String(variables[key]) === "true"))
    fail(`This Node is built against shared libraries, so it cannot be packed by itself. ${cure}`);
  const program = realpathSync(process.execPath);
  const licence = ["LICENSE", "share/doc/nodejs/LICENSE", "share/doc/node/LICENSE"]
    .map((name) => join(dirname(program), "..", name))
    .find((path) => existsSync(path) && readFileSync(path, "utf8").startsWith("Node.js is licensed"));
  if (!licence) fail(`There is no LICENSE beside ${program}, and the package must carry it. ${cure}`);
  return { program, licence };
}

/** A later commit gives a later version, so that apt takes it for an upgrade. */
function versionOf({ version }) {
  const args = ["log", "-1", "--date=format-local:%Y%m%d%H%M%S", "--format=%cd"];
  const { stdout } = spawnSync("git", args, { encoding: "utf8", env: { ...process.env, TZ: "UTC" } });
  const revision = options.revision ?? stdout?.trim();
  return `${version.replace("-", "~")}${revision ? `+${revision}` : ""}`;
}

/** The folders of the packages that `folder` needs to run, each found as Node would find it. */
function librariesOf(folder, names, found = new Set()) {
  for (const name of names.filter((each) => !NEVER_RUN.test(each))) {
    const places = folder.split("/").map((_, at, parts) => join(...parts.slice(0, parts.length - at)));
    const path = [...places, "."].map((place) => join(place, "node_modules", name)).find(existsSync);
    if (!path) fail(`${name} is not installed. Run npm ci.`);
    if (found.has(path)) continue;
    found.add(path);
    librariesOf(path, Object.keys(readJson(join(path, "package.json")).dependencies ?? {}), found);
  }
  return found;
}

function isShipped(library, path) {
  const isOtherSystem = /\/prebuilds\/./.test(path) && !path.includes(`/prebuilds/linux-${process.arch}`);
  const isNested = relative(library, path).startsWith("node_modules");
  return !isOtherSystem && !isNested && !path.endsWith(".musl.node") && !NOT_SHIPPED.test(path);
}

function stageProgram(root, node, libraries) {
  const home = join(root, HOME);
  for (const name of ["package.json", "atlas", "dist", "config", "migrations"])
    cpSync(name, join(home, name), { recursive: true, filter: (path) => !NOT_SHIPPED.test(path) });
  for (const library of libraries)
    cpSync(library, join(home, library), {
      recursive: true,
      dereference: true,
      filter: (path) => isShipped(library, path),
    });
  cpSync(node.program, join(home, "bin/node"));
  writeFileSync(join(home, MAIN), readFileSync(MAIN, "utf8").replace(/^#!.*/, `#!${HOME}/bin/node`));
  cpSync("systemd", join(root, "usr/lib/systemd/system"), { recursive: true });
  // `init` knows the untouched config by the copy, and will replace no other.
  const config = readFileSync("config/plumewatch.yaml", "utf8").replace(/(?<=^ {2}path: )/m, "/var/lib/plumewatch/");
  mkdirSync(join(root, dirname(CONFIG)), { recursive: true });
  for (const path of [join(root, CONFIG), join(home, "config/packaged.yaml")]) writeFileSync(path, config);
}

function stageDocs(root, node, libraries) {
  for (const name of ["README.md", "LICENSE", "docs"]) cpSync(name, join(root, DOCS, name), { recursive: true });
  cpSync(node.licence, join(root, DOCS, "node-LICENSE"));
  const lines = [...libraries]
    .map((library) => readJson(join(library, "package.json")))
    .map(({ name, version, license = "see its folder" }) => `  ${name} ${version}: ${license}`);
  const values = { LICENCE: readFileSync("LICENSE"), NODE: process.versions.node, LIBRARIES: lines.sort().join("\n") };
  writeFileSync(join(root, DOCS, "copyright"), fill("packaging/copyright", values));
}

function setModes(root) {
  const programs = [MAIN, "bin/node"].map((name) => join(root, HOME, name));
  for (const path of [root, ...filesIn(root)])
    chmodSync(path, statSync(path).isDirectory() || programs.includes(path) ? 0o755 : 0o644);
}

/** SQLite is compiled for one version of Node, and the checkout's may be from another. */
function checkLoads(root) {
  const home = join(root, HOME);
  const script = 'new (require("better-sqlite3"))(":memory:").close(); require("serialport"); require("node-mavlink")';
  const { status, stderr } = spawnSync(join(home, "bin/node"), ["-e", script], { cwd: home, encoding: "utf8" });
  if (status !== 0) fail(`${stderr}\nThe installed libraries don't load in this Node. Run npm rebuild with it.`);
}

/** The system's libraries that Node and the addons are linked to, with the oldest versions that will do. */
function systemLibraries(work, root) {
  mkdirSync(join(work, "debian"));
  writeFileSync(join(work, "debian/control"), "");
  const programs = filesIn(join(root, HOME)).filter((path) => /\.node$|\/bin\/node$/.test(path));
  const found = output("dpkg-shlibdeps", ["-O", "--warnings=0", ...programs], { cwd: work, stdio: "pipe" });
  return found.replace("shlibs:Depends=", "");
}

function stageControl(root, values) {
  const files = filesIn(root).filter((path) => statSync(path).isFile());
  const names = files.map((path) => relative(root, path)).filter((name) => `/${name}` !== CONFIG);
  const sizeKb = files.reduce((sum, path) => sum + Math.ceil(statSync(path).size / 1024), 0);
  const control = join(root, "DEBIAN");
  mkdirSync(control);
  const sums = output("xargs", ["-0", "md5sum"], { cwd: root, input: names.sort().join("\0"), maxBuffer: 2 ** 26 });
  writeFileSync(join(control, "md5sums"), `${sums}\n`);
  writeFileSync(join(control, "conffiles"), `${CONFIG}\n`);
  writeFileSync(join(control, "control"), fill("packaging/control", { ...values, SIZE_KB: sizeKb }));
  for (const name of ["postinst", "prerm", "postrm"])
    writeFileSync(join(control, name), readFileSync(join("packaging", name)), { mode: 0o755 });
}

if (spawnSync("dpkg-shlibdeps", ["--version"]).error) fail("This needs Debian or one of its kin, with dpkg-dev.");
const node = ownNode();
const project = readJson("package.json");
const libraries = librariesOf(".", Object.keys({ ...project.dependencies, ...project.peerDependencies }));
const work = mkdtempSync(join(tmpdir(), "plumewatch-deb-"));
process.on("exit", () => rmSync(work, { recursive: true, force: true }));
const root = join(work, "root");
stageProgram(root, node, libraries);
stageDocs(root, node, libraries);
setModes(root);
checkLoads(root);
const { DEBFULLNAME = "The plumewatch authors", DEBEMAIL = "root@localhost" } = process.env;
const values = {
  VERSION: versionOf(project),
  ARCHITECTURE: output("dpkg", ["--print-architecture"]),
  MAINTAINER: `${DEBFULLNAME} <${DEBEMAIL}>`,
  LIBRARIES: systemLibraries(work, root),
  NODE: process.versions.node,
};
stageControl(root, values);
mkdirSync(join(root, "usr/bin"));
symlinkSync(`../lib/plumewatch/${MAIN}`, join(root, "usr/bin/plumewatch"));
mkdirSync(outFolder, { recursive: true });
const deb = join(outFolder, `plumewatch_${values.VERSION}_${values.ARCHITECTURE}.deb`);
const packing = [`-Z${options.compression}`, ...(options.compression === "xz" ? ["-z2"] : [])];
output("dpkg-deb", ["--root-owner-group", ...packing, "--build", root, deb]);
console.log(deb);
