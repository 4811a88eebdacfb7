import { EventEmitter } from "node:events";
import type { Writable } from "node:stream";
import type { MavLinkData, MavLinkDataConstructor, MavLinkPacket } from "node-mavlink";
import type { Log } from "../adapter.js";
import type { Line } from "./autopilot-line.js";
import type { Library } from "./library.js";
import type { Signer, Verdict } from "./signing.js";

/** ArduPilot's link-loss failsafe watches system 255. The component is one of those left free for private use. */
export const OWN_ID = { system: 255, component: 25 };
/** Between the fourth and the fifth missed heartbeat. */
const LOST_AFTER_MS = 4500;
/** The longest that an autopilot's link-loss failsafe may wait. The bridge keeps quiet for a little longer. */
export const LONGEST_LINK_TIMEOUT_S = 30;
const MUTED_MS = LOST_AFTER_MS + (LONGEST_LINK_TIMEOUT_S + 10) * 1000;
const HEARTBEAT_MS = 1000;
/** Many times the longest frame. The library's splitter keeps for ever any bytes that hold no start marker. */
const MOST_UNFRAMED_BYTES = 4096;

/** MAVLink 2 with one autopilot: the first that is heard. With a signer, frames that fail its check are not heard. */
export class Link {
  autopilot?: { system: number; component: number };
  /** When the autopilot was first heard, or heard again. */
  upSinceMs = Infinity;
  /** What was wrong with an autopilot's last heartbeat, if that was refused. */
  refusal?: string;
  private peer?: string;
  private heardMs = -Infinity;
  private sequence = 0;
  private inlet?: { source: string; stream: Writable; unframedBytes: number };
  private readonly packets = new EventEmitter().setMaxListeners(0);
  private readonly timers: NodeJS.Timeout[] = [];
  private closed = false;

  constructor(
    readonly library: Library,
    private readonly line: Line,
    private readonly log: Log,
    private readonly signer?: Signer,
  ) {
    line.read((bytes, source) => this.read(bytes, source));
    this.every(HEARTBEAT_MS, () => this.beat());
    this.beat();
  }

  get up(): boolean {
    return !this.closed && performance.now() - this.heardMs < LOST_AFTER_MS;
  }

  /** Listeners are called in the order that they were added. Gives a function that removes this one. */
  on<Message extends MavLinkData>(
    type: MavLinkDataConstructor<Message>,
    listener: (message: Message, payload: Buffer) => void,
  ): () => void {
    const decode = ({ protocol, payload }: MavLinkPacket): void => listener(protocol.data(payload, type), payload);
    this.packets.on(String(type.MSG_ID), decode);
    return () => this.packets.off(String(type.MSG_ID), decode);
  }

  /** Repeats a task until the link is closed. */
  every(intervalMs: number, task: () => void): void {
    this.timers.push(setInterval(task, intervalMs));
  }

  /** Sends a message that is addressed to the autopilot. */
  tell<Message extends MavLinkData>(type: MavLinkDataConstructor<Message>, fields: Partial<Message>): void {
    const to = { targetSystem: this.autopilot?.system, targetComponent: this.autopilot?.component };
    this.send(Object.assign(new type(), to, fields));
  }

  send(message: MavLinkData): void {
    if (this.closed) return;
    const { MavLinkProtocolV2 } = this.library;
    const flags = this.signer ? MavLinkProtocolV2.IFLAG_SIGNED : 0;
    const frame = new MavLinkProtocolV2(OWN_ID.system, OWN_ID.component, flags).serialize(message, this.sequence);
    this.sequence = (this.sequence + 1) % 256;
    this.line.write(this.signer?.sign(frame) ?? frame, this.peer);
  }

  close(): void {
    if (this.closed) return;
    this.closed = true;
    for (const timer of this.timers) clearInterval(timer);
    this.line.close();
  }

  private beat(): void {
    // If only the downlink has failed, heartbeats would keep the autopilot's failsafe from bringing it home.
    if (!this.up && performance.now() - this.heardMs < MUTED_MS) return;
    const { Heartbeat, MavAutopilot, MavState, MavType } = this.library.minimal;
    const fields = { type: MavType.GCS, autopilot: MavAutopilot.INVALID, systemStatus: MavState.ACTIVE };
    this.send(Object.assign(new Heartbeat(), fields, { mavlinkVersion: 3 }));
  }

  private read(bytes: Buffer, source: string): void {
    if (this.up && source !== this.peer) return;
    // A serial bridge may cut a frame across datagrams, so one sender's bytes are read as a stream.
    if (this.inlet?.source !== source || this.inlet.unframedBytes > MOST_UNFRAMED_BYTES) {
      const stream = new this.library.MavLinkPacketSplitter();
      const inlet = { source, stream, unframedBytes: 0 };
      stream.pipe(new this.library.MavLinkPacketParser()).on("data", (packet: MavLinkPacket) => {
        inlet.unframedBytes = 0;
        this.take(packet, source);
      });
      this.inlet = inlet;
    }
    this.inlet.unframedBytes += bytes.length;
    this.inlet.stream.write(bytes);
  }

  private take(packet: MavLinkPacket, source: string): void {
    const { Heartbeat, MavAutopilot } = this.library.minimal;
    const { sysid, compid, msgid } = packet.header;
    // Cameras, gimbals and ground stations have heartbeats too.
    const fromAnAutopilot =
      msgid === Heartbeat.MSG_ID && packet.protocol.data(packet.payload, Heartbeat).autopilot !== MavAutopilot.INVALID;
    const verdict = this.signer?.verify(packet) ?? "good";
    if (fromAnAutopilot && !this.up) this.noteVerdict(verdict);
    // An autopilot with no GPS time catches up once it is answered.
    if (fromAnAutopilot && verdict === "stamped over a minute ago" && !this.up) this.peer = source;
    if (verdict !== "good") return;
    if (fromAnAutopilot) this.autopilot ??= { system: sysid, component: compid };
    if (sysid !== this.autopilot?.system || compid !== this.autopilot.component) return;
    if (fromAnAutopilot && !this.up) this.upSinceMs = performance.now();
    if (fromAnAutopilot) [this.peer, this.heardMs] = [source, performance.now()];
    this.packets.emit(String(msgid), packet);
  }

  private noteVerdict(verdict: Verdict): void {
    const refusal = verdict === "good" ? undefined : `An autopilot is ignored, since its heartbeat is ${verdict}.`;
    if (refusal && refusal !== this.refusal) this.log("warn", refusal);
    this.refusal = refusal;
  }
}
