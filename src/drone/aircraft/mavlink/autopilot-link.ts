import type { RemoteInfo, Socket } from "node:dgram";
import { EventEmitter } from "node:events";
import type { Writable } from "node:stream";
import type { MavLinkData, MavLinkDataConstructor, MavLinkPacket } from "node-mavlink";
import { InputError, messageOf } from "../../../foundation/common/input-error.js";
import type { Log } from "../adapter.js";
import type { Library } from "./library.js";
import { openSocket, type UdpAddress } from "./udp.js";

/** ArduPilot's link-loss failsafe watches system 255. The component is one of those left free for private use. */
export const OWN_ID = { system: 255, component: 25 };
/** Between the fourth and the fifth missed heartbeat. */
const LOST_AFTER_MS = 4500;
/** Long enough for an autopilot's link-loss failsafe to act. */
const MUTED_MS = 45_000;
const HEARTBEAT_MS = 1000;
/** Many times the longest frame. The library's splitter keeps for ever any bytes that hold no start marker. */
const MOST_UNFRAMED_BYTES = 4096;

/** MAVLink 2 over UDP with one autopilot: the first that is heard. */
export class Link {
  autopilot?: { system: number; component: number };
  /** When the autopilot was first heard, or heard again. */
  upSinceMs = Infinity;
  private peer?: RemoteInfo;
  private heardMs = -Infinity;
  private sequence = 0;
  private inlet?: { sender: RemoteInfo; stream: Writable; unframedBytes: number };
  private readonly packets = new EventEmitter();
  private readonly timer: NodeJS.Timeout;
  private closed = false;

  private constructor(
    readonly library: Library,
    private readonly socket: Socket,
    private readonly listening: boolean,
  ) {
    socket.on("message", (bytes, sender) => this.read(bytes, sender));
    this.timer = setInterval(() => this.beat(), HEARTBEAT_MS);
    this.beat();
  }

  /** `udp` listens if the address is this machine's and is free. Otherwise the autopilot must be there. */
  static async open(library: Library, address: UdpAddress, log: Log): Promise<Link> {
    const where = `${address.host} port ${address.port}`;
    const taken = (error: NodeJS.ErrnoException): undefined => {
      if (address.scheme === "udp" && (error.code === "EADDRINUSE" || error.code === "EADDRNOTAVAIL")) return undefined;
      throw error;
    };
    try {
      const listener = address.scheme === "udpout" ? undefined : await openSocket(address, "listen").catch(taken);
      const socket = listener ?? (await openSocket(address, "connect"));
      log("info", listener ? `Listening for the autopilot on ${where}.` : `Calling the autopilot at ${where}.`);
      return new Link(library, socket, listener !== undefined);
    } catch (error) {
      throw new InputError(`--mavlink cannot use ${where}: ${messageOf(error)}`);
    }
  }

  get up(): boolean {
    return !this.closed && performance.now() - this.heardMs < LOST_AFTER_MS;
  }

  /** Listeners are called in the order that they were added. Gives a function that removes this one. */
  on<Message extends MavLinkData>(
    type: MavLinkDataConstructor<Message>,
    listener: (message: Message) => void,
  ): () => void {
    const decode = (packet: MavLinkPacket): void => listener(packet.protocol.data(packet.payload, type));
    this.packets.on(String(type.MSG_ID), decode);
    return () => this.packets.off(String(type.MSG_ID), decode);
  }

  send(message: MavLinkData): void {
    if (this.closed) return;
    const protocol = new this.library.MavLinkProtocolV2(OWN_ID.system, OWN_ID.component);
    const bytes = protocol.serialize(message, this.sequence);
    this.sequence = (this.sequence + 1) % 256;
    if (!this.listening) this.socket.send(bytes);
    else if (this.peer) this.socket.send(bytes, this.peer.port, this.peer.address);
  }

  close(): void {
    if (this.closed) return;
    this.closed = true;
    clearInterval(this.timer);
    this.socket.close();
  }

  private beat(): void {
    // If only the downlink has failed, heartbeats would keep the autopilot's failsafe from bringing it home.
    if (!this.up && performance.now() - this.heardMs < MUTED_MS) return;
    const { Heartbeat, MavAutopilot, MavState, MavType } = this.library.minimal;
    const fields = { type: MavType.GCS, autopilot: MavAutopilot.INVALID, systemStatus: MavState.ACTIVE };
    this.send(Object.assign(new Heartbeat(), fields, { mavlinkVersion: 3 }));
  }

  private read(bytes: Buffer, sender: RemoteInfo): void {
    if (this.up && !isSame(sender, this.peer)) return;
    // A serial bridge may cut a frame across datagrams, so one sender's bytes are read as a stream.
    if (!this.inlet || !isSame(sender, this.inlet.sender) || this.inlet.unframedBytes > MOST_UNFRAMED_BYTES) {
      const stream = new this.library.MavLinkPacketSplitter();
      const inlet = { sender, stream, unframedBytes: 0 };
      stream.pipe(new this.library.MavLinkPacketParser()).on("data", (packet: MavLinkPacket) => {
        inlet.unframedBytes = 0;
        this.take(packet, sender);
      });
      this.inlet = inlet;
    }
    this.inlet.unframedBytes += bytes.length;
    this.inlet.stream.write(bytes);
  }

  private take(packet: MavLinkPacket, sender: RemoteInfo): void {
    const { Heartbeat, MavAutopilot } = this.library.minimal;
    const { sysid, compid, msgid } = packet.header;
    // Cameras, gimbals and ground stations have heartbeats too.
    const fromAnAutopilot =
      msgid === Heartbeat.MSG_ID && packet.protocol.data(packet.payload, Heartbeat).autopilot !== MavAutopilot.INVALID;
    if (fromAnAutopilot) this.autopilot ??= { system: sysid, component: compid };
    if (sysid !== this.autopilot?.system || compid !== this.autopilot.component) return;
    if (fromAnAutopilot && !this.up) this.upSinceMs = performance.now();
    if (fromAnAutopilot) [this.peer, this.heardMs] = [sender, performance.now()];
    this.packets.emit(String(msgid), packet);
  }
}

function isSame(a: RemoteInfo, b: RemoteInfo | undefined): boolean {
  return a.address === b?.address && a.port === b.port;
}
