import { createSocket } from "node:dgram";
import { once } from "node:events";
import { connect, isIPv6 } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { InputError, messageOf } from "../../foundation/common/input-error.js";
import type { Source } from "../../io/feeds/source-config.js";

/** Where a station listens for sentences. */
export interface FeedAddress {
  scheme: "udp" | "tcp";
  host: string;
  port: number;
}

interface Channel {
  write(text: string): void;
  close(): Promise<void>;
}

/** How long a port that nobody listens on gets to refuse a datagram. */
const REFUSAL_MS = 200;
const CONNECT_LIMIT_MS = 5000;
const RETRY_MS = 1000;
/** A station that has stopped reading is not sent stale ships when it wakes. */
const MOST_UNSENT_BYTES = 2 ** 20;
const ANY_HOST: Record<string, string> = { "0.0.0.0": "127.0.0.1", "::": "::1" };

export function parseFeedAddress(text: string): FeedAddress {
  const url = URL.parse(text);
  const scheme = url?.protocol.slice(0, -1);
  if (!url || (scheme !== "udp" && scheme !== "tcp") || !Number(url.port))
    throw new InputError("--to: give an address such as udp://127.0.0.1:10110 or tcp://192.168.1.20:4001");
  return { scheme, host: url.hostname.replace(/^\[|\]$/g, ""), port: Number(url.port) };
}

/** The first of a station's sources that waits for senders. */
export function listeningSource(sources: readonly Source[]): FeedAddress | undefined {
  const source = sources.find((each) => each.type === "udp" || each.type === "tcp-server");
  if (!source) return undefined;
  return {
    scheme: source.type === "udp" ? "udp" : "tcp",
    host: ANY_HOST[source.host] ?? source.host,
    port: source.port,
  };
}

export function feedUrl({ scheme, host, port }: FeedAddress): string {
  return `${scheme}://${isIPv6(host) ? `[${host}]` : host}:${port}`;
}

async function openUdp({ host, port }: FeedAddress, onLost: () => void): Promise<Channel> {
  const socket = createSocket(isIPv6(host) ? "udp6" : "udp4");
  let failure: unknown;
  socket.on("error", (error) => {
    failure = error;
  });
  try {
    socket.connect(port, host);
    await once(socket, "connect");
    socket.send("\r\n");
    await sleep(REFUSAL_MS);
    if (failure) throw failure;
  } catch (error) {
    socket.close();
    throw error;
  }
  socket.on("error", onLost);
  return {
    write: (text) => socket.send(text, (error) => error && onLost()),
    close: () => new Promise((resolve) => setImmediate(() => socket.close(resolve))),
  };
}

async function openTcp({ host, port }: FeedAddress, onLost: () => void): Promise<Channel> {
  const socket = connect({ host, port, noDelay: true, timeout: CONNECT_LIMIT_MS });
  socket.on("timeout", () => socket.destroy(new Error("no answer")));
  await once(socket, "connect");
  socket.setTimeout(0).on("error", onLost).on("close", onLost).resume();
  return {
    write: (text) => (socket.writableLength > MOST_UNSENT_BYTES ? socket.destroy() : socket.write(text)),
    close: async () => void socket.end().unref(),
  };
}

/** Sends sentences to a station, and goes on through its restarts, as a receiver would. */
export class FeedOutlet {
  private channel: Channel | undefined;
  private isClosed = false;

  private constructor(
    private readonly address: FeedAddress,
    private readonly onChange: (isUp: boolean) => void,
  ) {}

  /** Throws if nothing listens there now. */
  static async open(address: FeedAddress, onChange: (isUp: boolean) => void): Promise<FeedOutlet> {
    const outlet = new FeedOutlet(address, onChange);
    await outlet.connect().catch((error) => {
      throw new Error(`nothing listens at ${feedUrl(address)} (${messageOf(error)}). Is \`plumewatch run\` running?`);
    });
    return outlet;
  }

  /** False if the station is known not to be listening. */
  send(sentences: readonly string[]): boolean {
    this.channel?.write(`${sentences.join("\r\n")}\r\n`);
    return this.channel !== undefined;
  }

  async close(): Promise<void> {
    const { channel } = this;
    [this.isClosed, this.channel] = [true, undefined];
    await channel?.close();
  }

  private async connect(): Promise<void> {
    const open = this.address.scheme === "udp" ? openUdp : openTcp;
    const channel: Channel = await open(this.address, () => void this.reconnect(channel));
    if (this.isClosed) await channel.close();
    else this.channel = channel;
  }

  private async reconnect(lost: Channel): Promise<void> {
    if (this.channel !== lost) return;
    this.channel = undefined;
    this.onChange(false);
    await lost.close();
    while (!this.channel && !this.isClosed) {
      await sleep(RETRY_MS, undefined, { ref: false });
      await this.connect().catch(() => {});
    }
    if (this.channel) this.onChange(true);
  }
}
