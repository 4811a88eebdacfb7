import { createSocket } from "node:dgram";
import { connect, createServer, isIPv6, type Socket } from "node:net";
import { CONNECT_LIMIT_MS, type Inlet, type Transport } from "./transport.js";

interface Endpoint {
  host: string;
  port: number;
}

const MAX_SENDERS = 256;
const KEEP_ALIVE_MS = 30_000;
/** Asked for, to ride out a busy moment. The kernel grants at most its `net.core.rmem_max`. */
const UDP_BUFFER_BYTES = 4 * 2 ** 20;

function addressOf({ host, port }: Endpoint): string {
  return `${isIPv6(host) ? `[${host}]` : host}:${port}`;
}

export function tcpClient(endpoint: Endpoint): Transport {
  return {
    address: addressOf(endpoint),
    open(link) {
      const { host, port } = endpoint;
      const inlet = link.inlet();
      const socket = connect({ host, port, keepAlive: true, keepAliveInitialDelay: KEEP_ALIVE_MS });
      socket.setTimeout(CONNECT_LIMIT_MS, () => link.down("no answer"));
      socket.on("connect", () => {
        socket.setTimeout(0);
        link.up();
      });
      socket.on("data", (chunk) => inlet.write(chunk));
      socket.on("error", (error) => link.down(error));
      socket.on("close", () => link.down("the server closed the connection"));
      return () => void socket.destroy();
    },
  };
}

export function tcpServer(endpoint: Endpoint): Transport {
  return {
    address: addressOf(endpoint),
    listens: true,
    open(link) {
      // In order of their latest data, so that idle connections cannot keep a receiver out.
      const sockets = new Set<Socket>();
      const server = createServer({ keepAlive: true, keepAliveInitialDelay: KEEP_ALIVE_MS }, (socket) => {
        const [idlest] = sockets;
        if (sockets.size >= MAX_SENDERS && sockets.delete(idlest)) idlest.destroy();
        sockets.add(socket);
        const inlet = link.inlet();
        socket.on("data", (chunk) => {
          sockets.delete(socket);
          sockets.add(socket);
          inlet.write(chunk);
        });
        // One sender's fault is not the feed's, and "close" follows.
        socket.on("error", () => {});
        socket.on("close", () => {
          sockets.delete(socket);
          inlet.close();
        });
      });
      server.on("error", (error) => link.down(error));
      server.listen(endpoint.port, endpoint.host, () => link.up());
      return () =>
        new Promise((resolve) => {
          server.close(() => resolve());
          for (const socket of sockets) socket.destroy();
        });
    },
  };
}

export function udpListener(endpoint: Endpoint): Transport {
  return {
    address: addressOf(endpoint),
    listens: true,
    open(link) {
      const senders = new UdpSenders(() => link.inlet());
      const socket = createSocket({ type: isIPv6(endpoint.host) ? "udp6" : "udp4", recvBufferSize: UDP_BUFFER_BYTES });
      socket.on("message", (bytes, { address, port }) => senders.inletFor(address, port, bytes).message(bytes));
      socket.on("error", (error) => link.down(error));
      socket.bind(endpoint.port, endpoint.host, () => link.up());
      return () => new Promise((resolve) => socket.close(resolve));
    },
  };
}

/** Keeps each sender's half lines and fragments apart. */
class UdpSenders {
  /** In order of first hearing. */
  private readonly inlets = new Map<string, Inlet>();

  constructor(private readonly newInlet: () => Inlet) {}

  inletFor(host: string, port: number, datagram: Buffer): Inlet {
    const key = `${host} ${port}`;
    let inlet = this.inlets.get(key);
    if (inlet) return inlet;
    inlet = this.takeOver(host, datagram) ?? this.newInlet();
    this.inlets.set(key, inlet);
    if (this.inlets.size > MAX_SENDERS) {
      const [[oldestKey, oldest]] = this.inlets;
      this.inlets.delete(oldestKey);
      oldest.close();
    }
    return inlet;
  }

  /** A script may send each datagram from a new port. One that continues a line or a message is the same sender. */
  private takeOver(host: string, datagram: Buffer): Inlet | undefined {
    const [key, inlet] = [...this.inlets].findLast(([each]) => each.startsWith(`${host} `)) ?? [];
    const head = datagram.toString("latin1", 0, 200);
    const continues = /^[^!]*!..VD[MO],\d,[2-9]/.test(head) || (inlet?.isMidLine && !/^[!$\\{]/.test(head));
    if (!key || !continues) return undefined;
    this.inlets.delete(key);
    return inlet;
  }
}
