// Boots a fresh Debian root, and there installs, runs, upgrades and removes the package: see debian-inside.sh.
// Run it as root, with mmdebstrap and systemd-container. The root comes from Debian's mirror, and then has no network.
// Usage: npm run bench:debian [-- --suite bookworm] [--root TARBALL]
import { execFileSync, spawnSync } from "node:child_process";
import { copyFileSync, mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";

const UNIT = `[Unit]
After=basic.target
SuccessAction=poweroff
FailureAction=poweroff
[Service]
ExecStart=/bin/sh /trial/debian-inside.sh
StandardOutput=file:/trial/output
StandardError=inherit
RuntimeMaxSec=30min
`;

const { values } = parseArgs({ options: { suite: { type: "string", default: "bookworm" }, root: { type: "string" } } });
const here = (path) => fileURLToPath(new URL(path, import.meta.url));

function run(command, ...args) {
  const { status, error } = spawnSync(command, args, { stdio: ["ignore", "ignore", "inherit"] });
  if (status !== 0) throw error ?? new Error(`${command} failed`);
}

const work = mkdtempSync(join(tmpdir(), "plumewatch-debian-"));
const [root, trial] = [join(work, "root"), join(work, "root/trial")];
try {
  const tarball = values.root ?? join(work, "root.tar");
  if (!values.root) run("mmdebstrap", "--variant=apt", "--include=systemd-sysv,dbus", values.suite, tarball);
  mkdirSync(trial, { recursive: true });
  run("tar", "-C", root, "-xf", tarball);
  for (const revision of ["1", "2"])
    run(process.execPath, here("../scripts/deb.mjs"), "--out", trial, "--revision", revision, "--compression", "zstd");
  const log = execFileSync(process.execPath, [here("../scripts/sample-ais.mjs"), "log"], { maxBuffer: 2 ** 26 });
  writeFileSync(join(trial, "sample.log"), log);
  copyFileSync(here("debian-inside.sh"), join(trial, "debian-inside.sh"));
  writeFileSync(join(root, "etc/systemd/system/trial.service"), UNIT);
  symlinkSync("../trial.service", join(root, "etc/systemd/system/multi-user.target.wants/trial.service"));
  run("systemd-nspawn", "--boot", "--quiet", "--private-network", "--register=no", "--keep-unit", "--directory", root);
  const output = readFileSync(join(trial, "output"), "utf8");
  console.log(output);
  process.exitCode = output.includes("== Every step passed") ? 0 : 1;
} finally {
  rmSync(work, { recursive: true, force: true });
}
