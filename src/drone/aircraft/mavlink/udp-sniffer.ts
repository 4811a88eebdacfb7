import type { Socket } from "node:dgram";
import { InputError, messageOf } from "../../../foundation/common/input-error.js";
import { parseJson } from "../../../foundation/common/json.js";
import { quietWarnings } from "../../../foundation/link/quiet-log.js";
import { type DataSheet, rawSampleSchema } from "../../../foundation/protocol/evidence.js";
import type { RawSample } from "../../pilot/types.js";
import type { Log, Sniffer } from "../adapter.js";
import { openSocket, parseUdpUrl } from "./udp.js";

const datagramSchema = rawSampleSchema.partial({ timeMs: true });

export type UdpSniffer = Sniffer & { close(): void };

/** A raw gas sensor whose driver sends each sample as a datagram of JSON. */
export async function openUdpSniffer(url: string, sheet: DataSheet, log: Log): Promise<UdpSniffer> {
  const address = parseUdpUrl(url, "--sniffer", ["udp"]);
  let socket: Socket;
  try {
    socket = await openSocket(address, "listen");
  } catch (error) {
    throw new InputError(`--sniffer cannot listen on ${address.host} port ${address.port}: ${messageOf(error)}`);
  }
  const warn = quietWarnings({ warn: (_, text) => log("warn", text) });
  let latest: RawSample | undefined;
  socket.on("message", (bytes) => {
    const { data } = datagramSchema.safeParse(parseJson(bytes.toString()));
    if (data) latest = { ...data, timeMs: data.timeMs ?? performance.now() };
    else warn({}, 'Ignored a sniffer datagram that is not like {"co2Ppm":431.5,"so2Ppb":12.1}.');
  });
  return { ...sheet, read: () => latest, close: () => socket.close() };
}
