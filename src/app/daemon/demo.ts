import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { type AddressInfo, createServer, type Server } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { encodeReport } from "../../foundation/ais/encoder.js";
import { Link } from "../../foundation/link/broker-link.js";
import { SILENT } from "../../foundation/link/quiet-log.js";
import { droneTopic } from "../../foundation/protocol/topics.js";
import { urlWithToken } from "../../io/http/token.js";
import { brokerUrl } from "../../io/mqtt/endpoint.js";
import { GeneratedTraffic } from "../../sim/generated-traffic.js";
import { type Config, parseConfig } from "../config/load.js";
import { startSimulatedDrone } from "../drone/configured.js";
import { Daemon } from "./daemon.js";
import { createLogger } from "./log.js";
import { narrate } from "./narration.js";
import { stopSignal } from "./run.js";

const STATION = "demo";
const BASE = { lat: 54.473, lon: 12.502 };
const DRONES = ["d1", "d2", "d3"];
const RADIUS_KM = 10;
const SHIP_COUNT = 24;

async function listen(server: Server, port: number): Promise<number> {
  await once(server.listen(port, "127.0.0.1"), "listening");
  return (server.address() as AddressInfo).port;
}

async function usualOrFreePort(usual: number): Promise<number> {
  const probe = createServer();
  const port = await listen(probe, usual).catch(() => listen(probe, 0));
  await once(probe.close(), "close");
  return port;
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

function demoConfig(folder: string, feedPort: number, brokerPort: number): Config {
  return parseConfig(
    {
      station: { id: STATION },
      bases: [{ id: "b1", ...BASE }],
      area: { radiusKm: RADIUS_KM },
      drones: DRONES.map((id) => ({ id, base: "b1", turnaroundS: 60, takeOffS: 3, climbMps: 5, descentMps: 3 })),
      wind: { speedMps: 5, fromDeg: 250 },
      planning: { schedule: "*/5 * * * * *", timeLimitMs: 300 },
      sources: [{ type: "tcp", name: "generated ships", port: feedPort }],
      mqtt: { embedded: { port: brokerPort } },
      log: { level: "warn", format: "text" },
    },
    folder,
  );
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

/** `plumewatch demo`: the real daemon, with generated ships and simulated drones. */
export async function demo({ seed }: { seed: number }): Promise<void> {
  const stopping = stopSignal();
  const folder = mkdtempSync(join(tmpdir(), "plumewatch-demo-"));
  process.on("exit", () => rmSync(folder, { recursive: true, force: true }));
  const receiver = newReceiver(seed).unref();
  const config = demoConfig(folder, await listen(receiver, 0), await usualOrFreePort(1883));
  const log = createLogger(config.log);
  const daemon = await Daemon.start(config, log);
  const clients: { stop(): Promise<void> }[] = [];
  try {
    console.log(
      `A demo station, with ${SHIP_COUNT} generated ships and ${DRONES.length} simulated drones. Ctrl-C stops it.`,
    );
    console.log(`Console: ${urlWithToken(daemon.console.url, daemon.console.token)}`);
    console.log(`Broker:  ${brokerUrl(config.mqtt)}\n`);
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
