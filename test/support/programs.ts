import { spawn } from "node:child_process";
import { createSocket } from "node:dgram";
import { once } from "node:events";
import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";
import { onTestFinished } from "vitest";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const CLI = join(ROOT, "dist/app/cli/main.js");

/** The path of a program. Without it, tests skip, except in CI, where that would hide a fault. */
export function findProgram(name) {
  const folders = [...(process.env.PATH ?? "").split(delimiter), "/usr/sbin"];
  const path = folders.map((folder) => join(folder, name)).find((each) => existsSync(each));
  if (path) return path;
  if (process.env.CI) throw new Error(`${name} is not installed`);
  console.warn(`Skipping the tests that need ${name}: it is not installed.`);
  return undefined;
}

/** The path of a file in the reference data beside the checkout, which users don't have. */
export function findShared(name) {
  const path = join(ROOT, "../shared", name);
  if (existsSync(path)) return path;
  console.warn(`Skipping the tests that need ../shared/${name}: it is not there.`);
  return undefined;
}

/** A folder that goes when the test ends. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), "plumewatch-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true, maxRetries: 5 }));
  return folder;
}

// Below the range that the system hands out by itself, and in blocks by run and worker, so that nothing else
// takes a port between its choice and its use.
const PORTS_PER_PROCESS = 200;
const FIRST_PORT = 11_000 + ((process.ppid + Number(process.env.VITEST_POOL_ID ?? 0)) % 100) * PORTS_PER_PROCESS;
let portCount = 0;

/** A loopback port that is free for both TCP and UDP. */
export async function freePort() {
  for (let tries = 0; tries < PORTS_PER_PROCESS; tries++) {
    const port = FIRST_PORT + (portCount++ % PORTS_PER_PROCESS);
    const probes = [createServer().listen(port, "127.0.0.1"), createSocket("udp4").bind(port, "127.0.0.1")];
    const outcomes = await Promise.allSettled(probes.map((probe) => once(probe, "listening")));
    await Promise.all(probes.map((probe) => new Promise((resolve) => probe.close(resolve))));
    if (outcomes.every(({ status }) => status === "fulfilled")) return port;
  }
  throw new Error(`No port is free from ${FIRST_PORT} on`);
}

/** Those of the tests under way. What they last said is the first clue when a wait fails. */
const programs = new Set();

/** Polls until `probe` gives something truthy, and returns that. */
export async function until(probe, what = String(probe), limitMs = 60_000) {
  for (const endMs = Date.now() + limitMs; Date.now() < endMs; ) {
    const found = await probe();
    if (found) return found;
    await new Promise((resolve) => setTimeout(resolve, 50));
  }
  const said = [...programs].map(({ child, stderr }) => `\n--- ${child.spawnargs.join(" ")}\n${stderr.slice(-3000)}`);
  throw new Error(`Gave up waiting for ${what}${said.join("")}`);
}

/** Starts a program that is killed when the test ends. `stdout` and `stderr` grow as it writes. */
export function startProgram(command, args, options = {}) {
  const child = spawn(command, args, options);
  const running = { child, stdout: "", stderr: "", exited: new Promise((resolve) => child.on("close", resolve)) };
  for (const stream of ["stdout", "stderr"]) {
    child[stream].setEncoding("utf8").on("data", (text) => {
      running[stream] += text;
    });
  }
  // A program may refuse its input before reading all of it.
  child.stdin.on("error", () => {});
  programs.add(running);
  onTestFinished(async () => {
    programs.delete(running);
    child.kill("SIGKILL");
    await running.exited;
  });
  return running;
}

export function startCli(args, options) {
  return startProgram(process.execPath, [CLI, ...args], options);
}

/** Runs the built command to its end. */
export async function runCli(args, { input, ...options } = {}) {
  const running = startCli(args, options);
  running.child.stdin.end(input);
  const code = await running.exited;
  return { code, stdout: running.stdout, stderr: running.stderr };
}
