// Compares `plumewatch decode` with gpsdecode as whole processes, and its memory on a log ten times the size.
// Usage: node bench/decode.mjs [LOG]. A log is repeated to about a million lines; without one, traffic is generated.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { closeSync, createReadStream, mkdtempSync, openSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pipeline } from "node:stream/promises";
import { fileURLToPath } from "node:url";
import { encodeReport, rmcSentence } from "../dist/foundation/ais/encoder.js";
import { Random } from "../dist/foundation/common/random.js";
import { formatTable } from "../dist/foundation/common/text.js";

const CLI = fileURLToPath(new URL("../dist/app/cli/main.js", import.meta.url));
const LINES = 1_000_000;
const ROUNDS = 3;
const TARGETS = { speedRatio: 2, memoryMb: 150, growthRatio: 1.15 };

/** 500 ships, a quarter of them class B, with a static report in every 30 and GPS time once a second. */
function generatedLog() {
  const random = new Random(1);
  const lines = [];
  for (let index = 0; lines.length < LINES / 10; index++) {
    const second = Math.floor(index / 50);
    if (index % 50 === 0) lines.push(rmcSentence(Date.UTC(2024, 4, 1) + 1000 * second));
    const mmsi = 211_000_000 + random.below(500);
    const particulars = { name: `SHIP ${mmsi % 1000}`, imo: 9_000_001, callSign: "DABC", shipType: 70, lengthM: 180 };
    const position = {
      lat: random.between(54, 55),
      lon: random.between(12, 13),
      sogKn: random.between(0, 22),
      cogDeg: random.between(0, 360),
      headingDeg: random.below(360),
      turnDegPerMin: 0,
      second: second % 60,
      aisClass: mmsi % 4 === 0 ? "B" : "A",
    };
    const fields = index % 30 === 29 ? { kind: "static", ...particulars } : { kind: "position", ...position };
    lines.push(...encodeReport({ mmsi, ...fields }));
  }
  return lines.join("\r\n");
}

function repeated(log) {
  const text = `${log.trimEnd()}\r\n`;
  return text.repeat(Math.max(1, Math.round(LINES / countLines(text))));
}

function countLines(text) {
  return text.split("\n").length - 1;
}

/** Runs a command under the shell's `times`, with its output going to a file. */
function timed(command, input, output) {
  const files = [openSync(input), openSync(output, "w")];
  const startMs = performance.now();
  const { status, stderr } = spawnSync("sh", ["-c", '"$@" 2>/dev/null && times >&2', "sh", ...command], {
    stdio: [...files, "pipe"],
    encoding: "utf8",
  });
  const wallS = (performance.now() - startMs) / 1000;
  for (const file of files) closeSync(file);
  if (status !== 0) throw new Error(`${command.join(" ")} failed. Is it installed? gpsdecode is in gpsd-clients.`);
  const childTimes = [...stderr.matchAll(/(\d+)m([\d.]+)s/g)].slice(2);
  const cpuS = childTimes.reduce((sum, [, minutes, seconds]) => sum + 60 * minutes + Number(seconds), 0);
  return { wallS, cpuS, lines: countLines(readFileSync(output, "latin1")) };
}

/** Peak resident memory of decoding that many copies of the log from a pipe. */
async function peakMb(input, copies) {
  const reportPeak = 'process.on("exit", () => console.error("peak", process.resourceUsage().maxRSS))';
  const decode = [process.execPath, `--import=data:text/javascript,${reportPeak}`, CLI, "decode", "-"];
  // Through a shell, because a direct child would inherit this process's own peak.
  const child = spawn("sh", ["-c", '"$@"; exit $?', "sh", ...decode], { stdio: ["pipe", "ignore", "pipe"] });
  const [closed, stderr] = [once(child, "close"), child.stderr.toArray()];
  await pipeline(async function* () {
    for (let copy = 0; copy < copies; copy++) yield* createReadStream(input);
  }, child.stdin);
  if ((await closed)[0] !== 0) throw new Error("decode failed");
  return (Number(/peak (\d+)/.exec((await stderr).join(""))[1]) * 1024) / 1e6;
}

const folder = mkdtempSync(join(tmpdir(), "plumewatch-bench-"));
try {
  const [input, output] = [join(folder, "log.nmea"), join(folder, "out.json")];
  const text = repeated(process.argv[2] ? readFileSync(process.argv[2], "latin1") : generatedLog());
  writeFileSync(input, text, "latin1");
  const lines = countLines(text);
  const commands = { gpsdecode: ["gpsdecode"], "plumewatch decode": [process.execPath, CLI, "decode", input] };
  // The two take turns, so that a busy machine slows both.
  const rounds = Array.from({ length: ROUNDS }, () =>
    Object.values(commands).map((each) => timed(each, input, output)),
  );
  const [theirs, ours] = [0, 1].map((side) => ({
    wallS: Math.min(...rounds.map((round) => round[side].wallS)),
    cpuS: Math.min(...rounds.map((round) => round[side].cpuS)),
    lines: rounds[0][side].lines,
  }));
  const rows = [theirs, ours].map(({ wallS, cpuS, lines: written }, side) => {
    return [Object.keys(commands)[side], wallS.toFixed(2), cpuS.toFixed(2), Math.round(lines / wallS), written];
  });
  console.log(`${lines} lines of ${process.argv[2] ?? "generated traffic"}, best of ${ROUNDS}\n`);
  console.log(formatTable([["", "wall s", "CPU s", "lines a second", "JSON lines"], ...rows]), "\n");

  const [smallMb, largeMb] = [await peakMb(input, 1), await peakMb(input, 10)];
  const ratio = theirs.wallS / ours.wallS;
  const checks = [
    [
      `${ratio.toFixed(1)} times as fast (${(theirs.cpuS / ours.cpuS).toFixed(1)} by CPU time)`,
      ratio >= TARGETS.speedRatio,
    ],
    [`peak memory ${smallMb.toFixed(0)} MB`, Math.max(smallMb, largeMb) < TARGETS.memoryMb],
    [`${largeMb.toFixed(0)} MB at ten times the size`, largeMb <= TARGETS.growthRatio * smallMb],
  ];
  for (const [text, isMet] of checks) console.log(`${isMet ? "met   " : "MISSED"} ${text}`);
  process.exitCode = checks.every(([, isMet]) => isMet) ? 0 : 1;
} finally {
  rmSync(folder, { recursive: true, force: true });
}
