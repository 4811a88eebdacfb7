import { createSocket, type Socket } from "node:dgram";
import { once } from "node:events";
import { isIPv6 } from "node:net";
import { InputError } from "../../../foundation/common/input-error.js";
import { printable } from "../../../foundation/common/text.js";

export interface UdpAddress {
  scheme: string;
  host: string;
  port: number;
}

export function parseUdpUrl(
  text: string,
  option: string,
  schemes: readonly string[],
  ...otherForms: string[]
): UdpAddress {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  const scheme = url?.protocol.slice(0, -1) ?? "";
  if (!url?.hostname || !Number(url.port) || !schemes.includes(scheme) || url.pathname.length > 1 || url.username) {
    const forms = [...schemes.map((each) => `${each}://HOST:PORT`), ...otherForms].join(" or ");
    throw new InputError(`${option} takes ${forms}, such as udp://127.0.0.1:14540, not "${printable(text)}".`);
  }
  return { scheme, host: url.hostname.replace(/^\[|\]$/g, ""), port: Number(url.port) };
}

/** A socket that listens at the address, or that exchanges datagrams with it and nobody else. */
export async function openSocket({ host, port }: UdpAddress, role: "listen" | "connect"): Promise<Socket> {
  const socket = createSocket(isIPv6(host) ? "udp6" : "udp4");
  const opened = once(socket, role === "listen" ? "listening" : "connect");
  if (role === "listen") socket.bind(port, host);
  else socket.connect(port, host);
  try {
    await opened;
  } catch (error) {
    socket.close();
    throw error;
  }
  // A datagram that nobody takes comes back as an error. Silence is what gets noticed.
  return socket.on("error", () => {});
}
