import { request } from "node:http";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import { WebSocket } from "ws";
import { People } from "../../../src/io/access/people.js";
import { httpSchema } from "../../../src/io/http/http-config.js";
import { startHttp } from "../../../src/io/http/server.js";
import { scratchFolder } from "../../support/programs.js";

export const TOKEN = "a-token-for-the-tests";
export const BEARER = { authorization: `Bearer ${TOKEN}` };
export const TIME = "2025-06-01T12:00:00.000Z";
export const HOSTILE = '</script><img src=x onerror="document.title=1">\u001b[2J\u009b\u202e';

export function ship(mmsi, changes = {}) {
  return {
    mmsi,
    name: `SHIP ${mmsi}`,
    imo: null,
    shipType: 70,
    lengthM: 120,
    lat: 54.05,
    lon: 12.05,
    time: TIME,
    sogKn: 12,
    cogDeg: 45,
    headingDeg: 45,
    state: "waiting",
    reason: "no drone is free",
    command: null,
    ...changes,
  };
}

export function drone(id, changes = {}) {
  return {
    id,
    base: "b1",
    status: "ready",
    position: { lat: 54, lon: 12 },
    heightM: null,
    speedMps: null,
    heardAt: TIME,
    enduranceS: 2400,
    fullEnduranceS: 2400,
    reserveS: 300,
    cruiseHeightM: 70,
    simulated: true,
    grounded: false,
    hold: null,
    awaitingApproval: null,
    order: null,
    orderConfirmed: false,
    ...changes,
  };
}

export function result(mmsi, changes = {}) {
  return {
    resultId: `r${mmsi}`,
    drone: "d1",
    orderId: "o1",
    time: TIME,
    mmsi,
    name: `SHIP ${mmsi}`,
    outcome: "sampled",
    sulphurPercent: 0.42,
    limitPercent: 0.1,
    uncertaintyPercent: 0.08,
    verdict: "suspect",
    simulated: true,
    ...changes,
  };
}

export function view(changes = {}) {
  return {
    station: "pier",
    time: TIME,
    paused: false,
    launch: "auto",
    hold: null,
    wind: { speedMps: 5, fromDeg: 270, source: "config", limitMps: 12 },
    alarms: [],
    launches: [],
    linkUp: true,
    storageError: null,
    plannedAt: TIME,
    shipCount: 1,
    drones: [drone("d1")],
    counts: { plans: 0, solverFailures: 0, orders: 0, unsafeOrders: 0, sampled: 0, missed: 0, suspect: 0 },
    bases: [{ id: "b1", lat: 54, lon: 12 }],
    area: { radiusKm: 20 },
    keepOut: [],
    drawnZones: [],
    aircraft: [],
    ships: [ship(211000001)],
    sorties: [],
    results: [],
    notices: [],
    ...changes,
  };
}

/** The real server over a station whose state the test sets, and which notes what it is asked. */
export async function startServer(config = {}, state = {}) {
  const station = {
    view: view(state),
    health: {
      ok: true,
      problems: [],
      feeds: [{ name: "udp", state: "receiving", error: null, lastDataAt: TIME, reports: 5 }],
      broker: { connected: true, embedded: true, error: null },
      storage: { bytes: 4096, error: null },
      planning: { alive: true, plannedAt: TIME },
    },
    viewCount: 0,
    commands: [],
    logged: [],
  };
  const source = {
    view: () => {
      station.viewCount += 1;
      return station.view;
    },
    summary: () => station.view,
    health: () => station.health,
    announce: () => {},
    metrics: async () => "plumewatch_ships 1\n",
    command: (command, origin) => {
      station.commands.push({ command, origin });
      return command.drone === "d9"
        ? { accepted: false, message: "No drone d9." }
        : { accepted: true, message: "Done." };
    },
  };
  const log = { warn: (fields, message) => station.logged.push(JSON.stringify([fields, message])) };
  const people = new People(join(scratchFolder(), "plumewatch.db"));
  const server = await startHttp({
    config: httpSchema.parse({ port: 0, ...config }),
    log,
    source,
    token: TOKEN,
    people,
  });
  onTestFinished(() => server.stop());
  return Object.assign(station, server, { source });
}

/** Unlike `fetch`, this sends whatever Host and Origin it is given. */
export function ask(server, path, { body, method = body === undefined ? "GET" : "POST", headers = {} } = {}) {
  return new Promise((resolve, reject) => {
    const call = request(
      { host: "127.0.0.1", port: server.port, path, method, headers, agent: false },
      async (response) => {
        const text = Buffer.concat(await response.toArray()).toString();
        resolve({ status: response.statusCode, headers: response.headers, text });
      },
    );
    call.on("error", reject).end(typeof body === "object" ? JSON.stringify(body) : body);
  });
}

/** A viewer that keeps its frames. Resolves to the status instead if it is refused. */
export function watch(server, { protocols = [], headers = {}, asks = true } = {}) {
  const socket = new WebSocket(`ws://127.0.0.1:${server.port}/page/live`, ["plumewatch", ...protocols], { headers });
  onTestFinished(() => socket.terminate());
  const frames = [];
  socket.on("error", () => {});
  socket.on("message", (bytes) => {
    frames.push(JSON.parse(bytes.toString()));
    if (asks) socket.send("next");
  });
  return new Promise((resolve) => {
    socket.on("open", () => resolve({ socket, frames }));
    socket.on("unexpected-response", (_, response) => resolve(response.statusCode));
  });
}
