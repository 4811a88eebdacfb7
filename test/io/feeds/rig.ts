import { createSocket } from "node:dgram";
import { once } from "node:events";
import { createServer } from "node:net";
import { onTestFinished } from "vitest";
import { WebSocketServer } from "ws";
import { startFeeds } from "../../../src/io/feeds/feeds.js";
import { sourceSchema } from "../../../src/io/feeds/source-config.js";
import { until } from "../../support/programs.js";

/** Real feeds from config sections, with all that they deliver and log. */
export async function runFeeds(sources, recording = undefined, windSensor = undefined) {
  const [reports, logged] = [[], []];
  const note = (fields, message) => logged.push(`${message} ${JSON.stringify(fields)}`);
  const feeds = await startFeeds({
    sources: sources.map((source) => sourceSchema.parse(source)),
    recording,
    windSensor,
    log: { info: note, warn: note },
    onReport: (report) => reports.push(report),
  });
  onTestFinished(() => feeds.stop());
  return {
    ...feeds,
    reports,
    logged,
    reported: (count) => until(() => reports.length >= count && reports, `${count} reports`),
    inState: (state, index = 0) => until(() => feeds.status()[index].state === state, `the state ${state}`),
  };
}

export async function tcpServer(onSocket = () => {}, port = 0) {
  const sockets = [];
  const server = createServer((socket) => {
    socket.on("error", () => {});
    onSocket(socket, sockets.push(socket));
  });
  await once(server.listen(port, "127.0.0.1"), "listening");
  onTestFinished(() => {
    server.close();
    for (const socket of sockets) socket.destroy();
  });
  return { sockets, port: server.address().port };
}

export async function webSocketServer(onSocket, options = {}) {
  const server = new WebSocketServer({ host: "127.0.0.1", port: 0, ...options });
  let count = 0;
  server.on("connection", (socket, request) => onSocket(socket, request, ++count));
  await once(server, "listening");
  onTestFinished(() => {
    server.close();
    for (const socket of server.clients) socket.terminate();
  });
  return `ws://127.0.0.1:${server.address().port}`;
}

/** Sends datagrams from a port of its own. */
export function udpSender(port) {
  const socket = createSocket("udp4");
  onTestFinished(() => void socket.close());
  return (text) => new Promise((resolve) => socket.send(text, port, "127.0.0.1", resolve));
}
