import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { type AddressInfo, createServer, type Server } from "node:net";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { stringify } from "yaml";
import { encodeReport } from "../../foundation/ais/encoder.js";
import { InputError } from "../../foundation/common/input-error.js";
import { Link } from "../../foundation/link/broker-link.js";
import { SILENT } from "../../foundation/link/quiet-log.js";
import { droneTopic } from "../../foundation/protocol/topics.js";
import { urlWithToken } from "../../io/http/token.js";
import { brokerUrl } from "../../io/mqtt/endpoint.js";
import { GeneratedTraffic } from "../../sim/generated-traffic.js";
import type { Config } from "../config/load.js";
import { startSimulatedDrone } from "../drone/configured.js";
import { ConfigFile } from "./config-file.js";
import { Daemon } from "./daemon.js";
import { createLogger } from "./log.js";
import { narrate } from "./narration.js";
import { stopSignal } from "./run.js";

export interface DemoOptions {
  seed: number;
  port?: number;
  launch: Config["planning"]["launch"];
}

const STATION = "demo";
/** The islet of Christiansø. Generated ships know no land, so they need open sea all round. */
const BASE = { lat: 55.32, lon: 15.187 };
const DRONES = ["d1", "d2", "d3"];
const RADIUS_KM = 10;
const SHIP_COUNT = 24;

async function listen(server: Server, port: number): Promise<number> {
  await once(server.listen(port, "127.0.0.1"), "listening");
  return (server.address() as AddressInfo).port;
}

/** The port, if it is free. For 0, any that is. */
async function probe(wanted: number): Promise<number> {
  const server = createServer();
  const port = await listen(server, wanted);
  await once(server.close(), "close");
  return port;
}

const usualOrFreePort = (usual: number): Promise<number> => probe(usual).catch(() => probe(0));

function consolePort(chosen: number | undefined): Promise<number> {
  if (chosen === undefined) return usualOrFreePort(8080);
  return probe(chosen).catch(({ code }: NodeJS.ErrnoException) => {
    throw new InputError(
      `--port ${chosen} ${code === "EADDRINUSE" ? "is in use" : `cannot be had (${code})`}: choose another`,
    );
  });
}

/** Stands in for an AIS receiver: whoever connects gets generated ships as NMEA sentences. */
function newReceiver(seed: number): Server {
  const options = { centre: BASE, seed, shipCount: SHIP_COUNT, radiusKm: RADIUS_KM };
  return createServer((socket) => {
    const traffic = new GeneratedTraffic({ ...options, startMs: Date.now() });
    const send = (): void => {
      for (const line of traffic.reportsUntil(Date.now()).flatMap((report) => encodeReport(report)))
        socket.write(`${line}\r\n`);
    };
    const timer = setInterval(send, 250);
    socket.on("error", () => {}).on("close", () => clearInterval(timer));
    socket.resume();
    send();
  });
}

/** It is a file, so that the other commands can be given it. */
async function writeDemoConfig(path: string, feedPort: number, { port, launch }: DemoOptions): Promise<void> {
  const text = stringify({
    station: { id: STATION },
    bases: [{ id: "b1", ...BASE }],
    area: { radiusKm: RADIUS_KM },
    drones: DRONES.map((id) => ({ id, base: "b1", turnaroundS: 60, takeOffS: 3, climbMps: 5, descentMps: 3 })),
    wind: { speedMps: 5, fromDeg: 250 },
    planning: { schedule: "*/5 * * * * *", timeLimitMs: 300, launch },
    sources: [{ type: "tcp", name: "generated ships", port: feedPort }],
    mqtt: { embedded: { port: await usualOrFreePort(1883) } },
    http: { port: await consolePort(port) },
    log: { level: "warn", format: "text" },
  });
  writeFileSync(path, text);
}

/** Prints what goes over the broker, as any other subscriber would see it. */
async function startNarrator(config: Config): Promise<Link> {
  const link = new Link({
    endpoint: { url: brokerUrl(config.mqtt) },
    clientId: "narrator",
    subscriptions: [droneTopic(STATION, "+", "order"), droneTopic(STATION, "+", "result")],
    log: SILENT,
    onMessage: narrate((line) => console.log(line)),
    onLink: () => {},
  });
  await link.settled();
  return link;
}

function commandWords(configPath: string, { launch }: DemoOptions): string {
  const word = (text: string): string => (/^[\w./-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`);
  // After `npm start` in a checkout, no `plumewatch` is installed.
  const [, program] = process.argv;
  const command = basename(program) === "plumewatch" ? "plumewatch" : `node ${word(program)}`;
  const line = (words: string): string => `  ${command} ${words} --config ${word(configPath)}`;
  return [
    "To use ships, recall, export or another command on it, give that its config:",
    line("status"),
    ...(launch === "approve"
      ? ["Each launch waits for your approval, in the console or with:", line("approve d1")]
      : []),
  ].join("\n");
}

/** `plumewatch demo`: the real daemon, with generated ships and simulated drones. */
export async function demo(options: DemoOptions): Promise<void> {
  const stopping = stopSignal();
  const folder = mkdtempSync(join(tmpdir(), "plumewatch-demo-"));
  process.on("exit", () => rmSync(folder, { recursive: true, force: true }));
  const receiver = newReceiver(options.seed).unref();
  const configPath = join(folder, "plumewatch.yaml");
  await writeDemoConfig(configPath, await listen(receiver, 0), options);
  const file = new ConfigFile(configPath);
  const { config } = file.atStart;
  const log = createLogger(config.log);
  const daemon = await Daemon.start(file, log);
  const clients: { stop(): Promise<void> }[] = [];
  try {
    console.log(
      `A demo station, with ${SHIP_COUNT} generated ships and ${DRONES.length} simulated drones. Ctrl-C stops it.`,
    );
    console.log(`Console: ${urlWithToken(daemon.console.url, daemon.console.token)}`);
    console.log(`Broker:  ${brokerUrl(config.mqtt)}`);
    console.log(`${commandWords(configPath, options)}\n`);
    clients.push(await startNarrator(config));
    for (const drone of DRONES) {
      clients.push(
        await startSimulatedDrone(config, drone, {
          stateFolder: join(folder, drone),
          log: (level, text) => log[level]({ drone }, text),
        }),
      );
    }
    await Promise.race([stopping, daemon.failed]);
  } finally {
    log.level = "silent";
    await Promise.all(clients.map((client) => client.stop()));
    await daemon.stop();
  }
}
