import { spawn } from "node:child_process";
import { randomInt } from "node:crypto";
import { createSocket } from "node:dgram";
import { once } from "node:events";
import { existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";
import { onTestFinished } from "vitest";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
/** The built package under test: this one, unless test/release is recording another. */
export const PRODUCT = process.env.RECORD_RELEASE ?? ROOT;
export const CLI = join(PRODUCT, JSON.parse(readFileSync(join(PRODUCT, "package.json"), "utf8")).bin.plumewatch);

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

// Below the range that the system hands out by itself, so that no outgoing connection takes a port before its use.
const FIRST_PORT = 11_000;
const PORT_COUNT = 10_000;

/** A loopback port that is free for both TCP and UDP, and that no other test on this machine will be given. */
export async function freePort() {
  for (let tries = 0; tries < 100; tries++) {
    const port = FIRST_PORT + randomInt(PORT_COUNT);
    // Holding its twin until this process ends is the claim on a port.
    const claim = createServer()
      .listen(port + PORT_COUNT, "127.0.0.1")
      .unref();
    if (!(await isListening(claim))) continue;
    const probes = [createServer().listen(port, "127.0.0.1"), createSocket("udp4").bind(port, "127.0.0.1")];
    const outcomes = await Promise.all(probes.map(isListening));
    await Promise.all(probes.map((probe) => new Promise((resolve) => probe.close(resolve))));
    if (!outcomes.includes(false)) return port;
  }
  throw new Error(`No port is free from ${FIRST_PORT} on`);
}

const isListening = (socket) => once(socket, "listening").then(Boolean, () => false);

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
