import type { RemoteInfo } from "node:dgram";
import type { SerialPort } from "serialport";
import { InputError, messageOf } from "../../../foundation/common/input-error.js";
import { printable } from "../../../foundation/common/text.js";
import type { Log } from "../adapter.js";
import { openSocket, parseUdpUrl, type UdpAddress } from "./udp.js";

/** What carries bytes to and from the autopilot. */
export interface Line {
  /** `source` tells one sender's bytes from another's. */
  read(reader: (bytes: Buffer, source: string) => void): void;
  /** A line that listens needs `to`, a source that it has heard. */
  write(bytes: Buffer, to: string | undefined): void;
  close(): void;
}

interface SerialAddress {
  path: string;
  baudRate: number;
}

export type LineAddress = UdpAddress | SerialAddress;

/** What both firmwares' telemetry ports are set to when new. */
const DEFAULT_BAUD = 57_600;
const BAUD_RANGE = [9600, 4_000_000];
const REOPEN_MS = 1000;
/** Bytes that wait longer than this for the wire are stale commands, and are dropped. */
const MOST_QUEUED_S = 0.5;

export function parseLineUrl(text: string): LineAddress {
  if (!text.startsWith("serial:"))
    return parseUdpUrl(text, "--mavlink", ["udp", "udpin", "udpout"], "serial:///dev/DEVICE:BAUD");
  const [, path, baud = DEFAULT_BAUD] =
    /^serial:(?:\/\/)?(\/[^/?][^?]*?)(?::(\d+)|\?baud=(\d+))?$/.exec(text)?.filter(Boolean) ?? [];
  const baudRate = Number(baud);
  if (path && baudRate >= BAUD_RANGE[0] && baudRate <= BAUD_RANGE[1]) return { path, baudRate };
  const form = `serial:///dev/DEVICE:BAUD, at ${BAUD_RANGE.join(" to ")} baud, such as serial:///dev/ttyAMA0:921600`;
  throw new InputError(`--mavlink takes ${form}, not "${printable(text)}".`);
}

export async function openLine(address: LineAddress, log: Log): Promise<Line> {
  const where = "path" in address ? printable(address.path) : `${address.host} port ${address.port}`;
  try {
    return await ("path" in address ? openSerial(address, where, log) : openUdp(address, where, log));
  } catch (error) {
    throw new InputError(`--mavlink cannot use ${where}: ${messageOf(error).replace(/^Error:? /, "")}`);
  }
}

/** `udp` listens if the address is this machine's and is free. Otherwise the autopilot must be there. */
async function openUdp(address: UdpAddress, where: string, log: Log): Promise<Line> {
  const taken = (error: NodeJS.ErrnoException): undefined => {
    if (address.scheme === "udp" && (error.code === "EADDRINUSE" || error.code === "EADDRNOTAVAIL")) return undefined;
    throw error;
  };
  const listener = address.scheme === "udpout" ? undefined : await openSocket(address, "listen").catch(taken);
  const socket = listener ?? (await openSocket(address, "connect"));
  log("info", listener ? `Listening for the autopilot on ${where}.` : `Calling the autopilot at ${where}.`);
  return {
    read: (reader) => socket.on("message", (bytes, from: RemoteInfo) => reader(bytes, `${from.port} ${from.address}`)),
    write(bytes, to) {
      const [port, host] = to?.split(" ") ?? [];
      if (!listener) socket.send(bytes);
      else if (host) socket.send(bytes, Number(port), host);
    },
    close: () => socket.close(),
  };
}

/** A USB port goes away whenever the autopilot restarts, so it is opened again until it is back. */
async function openSerial(address: SerialAddress, where: string, log: Log): Promise<Line> {
  const serial = await import("serialport");
  const open = (): Promise<SerialPort> =>
    new Promise((resolve, reject) => {
      const opening: SerialPort = new serial.SerialPort(address, (error) => (error ? reject(error) : resolve(opening)));
      opening.on("error", () => opening.isOpen && opening.close(() => {}));
    });
  let port = await open();
  let reader: Parameters<Line["read"]>[0] = () => {};
  let timer: NodeJS.Timeout | undefined;
  let closed = false;
  const reopenSoon = (): void => {
    if (!closed) timer = setTimeout(() => open().then(use, reopenSoon), REOPEN_MS);
  };
  const use = (opened: SerialPort): void => {
    port = opened;
    if (closed) {
      port.close(() => {});
      return;
    }
    log("info", `Calling the autopilot on ${where} at ${address.baudRate} baud.`);
    port.on("data", (bytes: Buffer) => reader(bytes, address.path));
    port.once("close", () => {
      if (!closed) log("warn", `${where} has gone away.`);
      reopenSoon();
    });
  };
  use(port);
  return {
    read(next) {
      reader = next;
    },
    write(bytes) {
      if (port.isOpen && port.writableLength < (address.baudRate / 10) * MOST_QUEUED_S) port.write(bytes);
    },
    close() {
      closed = true;
      clearTimeout(timer);
      if (port.isOpen) port.close(() => {});
    },
  };
}
