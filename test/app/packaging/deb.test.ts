import { execFileSync } from "node:child_process";
import { existsSync, readFileSync, readlinkSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { expect, test } from "vitest";
import { findProgram, ROOT, scratchFolder, startProgram } from "../../support/programs.js";
import { linesOf, passingShips } from "../replay/logs.js";

// bench/debian.mjs installs it for real, which takes root and several minutes.
test.skipIf(!findProgram("dpkg-shlibdeps"))(
  "the Debian package holds all that its command needs, and init replaces only its untouched config",
  async ({ skip }) => {
    const folder = scratchFolder();
    const script = join(ROOT, "scripts/deb.mjs");
    const build = startProgram(process.execPath, [script, "--out", folder, "--revision", "7", "--compression", "none"]);
    const code = await build.exited;
    skip(build.stderr.includes("Run this with a Node from"), build.stderr);
    expect([code, build.stderr]).toEqual([0, ""]);
    const root = join(folder, "root");
    execFileSync("dpkg-deb", ["--raw-extract", build.stdout.trim(), root]);
    const text = (path: string): string => readFileSync(join(root, path), "utf8");
    expect(text("DEBIAN/control")).toMatch(/^Version: [\d.]+\+7$.*^Depends: libc6 /ms);
    expect(text("DEBIAN/control")).not.toMatch(/undefined|nodejs/);
    expect(text("DEBIAN/conffiles")).toBe("/etc/plumewatch/plumewatch.yaml\n");
    expect(text("usr/share/doc/plumewatch/node-LICENSE")).toContain("Node.js is licensed");
    expect(existsSync(join(root, "usr/lib/systemd/system/plumewatch-drone@.service"))).toBe(true);

    const main = resolve(root, "usr/bin", readlinkSync(join(root, "usr/bin/plumewatch")));
    const node = join(root, /^#!(.*)/.exec(readFileSync(main, "utf8"))[1]);
    const installed = async (...args: string[]) => {
      const program = startProgram(node, [main, ...args], { cwd: folder, env: {} });
      return { code: await program.exited, stdout: program.stdout };
    };
    const config = "etc/plumewatch/plumewatch.yaml";
    const init = () => installed("init", "--config", join(root, config), "--lat", "-33.03", "--lon", "-71.63");
    expect([(await init()).code, (await init()).code]).toEqual([0, 2]);
    expect(text(config)).toMatch(/lat: -33.03.*path: \/var\/lib\/plumewatch\/plumewatch.db/s);
    writeFileSync(join(folder, "ships.log"), linesOf(passingShips()).join("\n"));
    const { stdout } = await installed("replay", "ships.log", "--json", "--report", "replay.html");
    expect(JSON.parse(stdout).figures.inspected).toBeGreaterThan(0);
  },
  300_000,
);
