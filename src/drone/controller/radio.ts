import { parseJson } from "../../foundation/common/json.js";
import { Link } from "../../foundation/link/broker-link.js";
import { Allowance, MAX_MESSAGE_BYTES, MESSAGE_BURST, MESSAGES_PER_S } from "../../foundation/link/message-limits.js";
import { connectionSchema, type DroneMessage } from "../../foundation/protocol/messages.js";
import { droneTopic, stationTopic } from "../../foundation/protocol/topics.js";
import type { Log } from "../aircraft/adapter.js";
import type { ControllerOptions } from "./controller-options.js";

/** A coast's keep-out zones can have tens of thousands of corners. */
const MAX_AIRSPACE_BYTES = 4 * 1024 * 1024;

type Heard = "order" | "receipt" | "airspace";

export interface RadioListener {
  onMessage(name: Heard, payload: unknown): void;
  /** `brokerUp` or `stationUp` may have changed. */
  onLink(): void;
}

/** The drone's topics on the broker, and whether the station is at the other end. */
export class Radio {
  private readonly link: Link;
  private readonly names: Map<string, Heard | "connection">;
  private readonly allowance = new Allowance(MESSAGES_PER_S, MESSAGE_BURST);
  /** Undefined for a station that publishes no presence, which is never taken to be away. */
  private stationOnline?: boolean;

  constructor(
    private readonly options: Pick<ControllerOptions, "station" | "id" | "mqtt">,
    private readonly listener: RadioListener,
    private readonly log: Log,
  ) {
    const { station, id } = options;
    const { url, protocolVersion = 4, username, password, ca, cert, key } = options.mqtt;
    this.names = new Map([
      [stationTopic(station, "connection"), "connection"],
      [stationTopic(station, "airspace"), "airspace"],
      [droneTopic(station, id, "order"), "order"],
      [droneTopic(station, id, "receipt"), "receipt"],
    ]);
    this.link = new Link({
      endpoint: { url, options: { protocolVersion, username, password, ca, cert, key } },
      clientId: `plumewatch/${station}/drones/${id}`,
      subscriptions: [...this.names.keys()],
      presenceTopic: droneTopic(station, id, "connection"),
      log: { info: (_, text) => log("info", text), warn: (_, text) => log("warn", text) },
      onMessage: (topic, bytes, retained) => this.hear(topic, bytes, retained),
      onLink: (up) => {
        // A broker that restarts may forget that the station had gone.
        if (!up && this.stationOnline) this.stationOnline = false;
        listener.onLink();
      },
    });
  }

  get brokerUp(): boolean {
    return this.link.up;
  }

  get stationUp(): boolean {
    return this.link.up && this.stationOnline !== false;
  }

  send({ name, payload }: DroneMessage): void {
    const { station, id } = this.options;
    this.link.publish(droneTopic(station, id, name), payload, { qos: name === "state" ? 0 : 1 });
  }

  stop(): Promise<void> {
    return this.link.stop();
  }

  private hear(topic: string, bytes: Buffer, retained: boolean): void {
    const name = this.names.get(topic);
    if (!name) return;
    // An empty message only clears a retained one.
    if (bytes.length === 0) {
      if (name === "connection") this.setStation(undefined);
      return;
    }
    const payload = this.read(name, bytes, retained);
    if (payload === undefined) return;
    if (name === "connection") {
      const online = connectionSchema.safeParse(payload).data?.online ?? this.stationOnline;
      if (online !== this.stationOnline) this.log("info", `The station is ${online ? "online" : "offline"}.`);
      this.setStation(online);
      return;
    }
    // Whoever sends an order is there, whatever an earlier station left as its presence.
    if (name === "order" && this.stationOnline === false) this.setStation(undefined);
    this.listener.onMessage(name, payload);
  }

  /** Undefined if the message is to be ignored. */
  private read(name: Heard | "connection", bytes: Buffer, retained: boolean): unknown {
    const ignore = (why: string): void => this.log("warn", `Ignored a message on ${name}: ${why}.`);
    const maxBytes = name === "airspace" ? MAX_AIRSPACE_BYTES : MAX_MESSAGE_BYTES;
    if (retained && name === "order") return ignore("it is retained, so it may be from any time");
    if (bytes.length > maxBytes) return ignore(`it is over ${maxBytes} bytes`);
    if (name === "order" && !this.allowance.take()) return ignore(`there are over ${MESSAGES_PER_S} a second`);
    const payload = parseJson(bytes.toString());
    return payload === undefined ? ignore("it is not JSON") : payload;
  }

  private setStation(online: boolean | undefined): void {
    this.stationOnline = online;
    this.listener.onLink();
  }
}
