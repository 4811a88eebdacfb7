import { parseJson } from "../../foundation/common/json.js";
import { Link } from "../../foundation/link/broker-link.js";
import { Allowance, MAX_MESSAGE_BYTES, MESSAGE_BURST, MESSAGES_PER_S } from "../../foundation/link/message-limits.js";
import {
  type Connection,
  connectionSchema,
  type DroneMessage,
  refusedSchema,
} from "../../foundation/protocol/messages.js";
import { droneTopic, stationTopic } from "../../foundation/protocol/topics.js";
import type { Log } from "../aircraft/adapter.js";
import { StationWatch } from "../pilot/station-watch.js";
import type { ControllerOptions } from "./controller-options.js";

/** A coast's keep-out zones can have tens of thousands of corners. */
const MAX_AIRSPACE_BYTES = 4 * 1024 * 1024;

type Heard = "order" | "receipt" | "airspace" | "traffic";
type Subscribed = Heard | "connection" | "refused";

export interface RadioListener {
  onMessage(name: Heard, payload: unknown): void;
  /** `brokerUp` or `stationAwayMs` may have changed. */
  onLink(): void;
}

/** The drone's topics on the broker, and whether the station is at the other end. */
export class Radio {
  private readonly link: Link;
  private readonly names: Map<string, Subscribed>;
  private readonly allowance = new Allowance(MESSAGES_PER_S, MESSAGE_BURST);
  private readonly station = new StationWatch();
  private saidOnline?: boolean;

  constructor(
    private readonly options: Pick<ControllerOptions, "station" | "id" | "mqtt">,
    private readonly listener: RadioListener,
    private readonly log: Log,
  ) {
    const { station, id } = options;
    const { url, protocolVersion = 4, username, password, ca, cert, key } = options.mqtt;
    const optional = [droneTopic(station, id, "refused"), stationTopic(station, "traffic")];
    this.names = new Map([
      [stationTopic(station, "connection"), "connection"],
      [stationTopic(station, "airspace"), "airspace"],
      [droneTopic(station, id, "order"), "order"],
      [droneTopic(station, id, "receipt"), "receipt"],
      [droneTopic(station, id, "refused"), "refused"],
      [stationTopic(station, "traffic"), "traffic"],
    ]);
    this.link = new Link({
      endpoint: { url, options: { protocolVersion, username, password, ca, cert, key } },
      clientId: `plumewatch/${station}/drones/${id}`,
      subscriptions: [...this.names.keys()].filter((topic) => !optional.includes(topic)),
      optionalSubscriptions: optional,
      presenceTopic: droneTopic(station, id, "connection"),
      log: { info: (_, text) => log("info", text), warn: (_, text) => log("warn", text) },
      onMessage: (topic, bytes, retained) => this.hear(topic, bytes, retained),
      onLink: (up) => {
        if (!up) this.station.loseBroker();
        listener.onLink();
      },
    });
  }

  get brokerUp(): boolean {
    return this.link.up;
  }

  /** How long the station has been out of reach. Undefined while it is there. */
  stationAwayMs(): number | undefined {
    const nowMs = performance.now();
    const sinceMs = this.station.awaySinceMs(nowMs) ?? (this.link.up ? undefined : nowMs);
    return sinceMs === undefined ? undefined : nowMs - sinceMs;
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
      if (name === "connection") this.hearPresence(undefined, retained);
      return;
    }
    const payload = this.read(name, bytes, retained);
    if (payload === undefined) return;
    if (name === "connection") {
      const { data } = connectionSchema.safeParse(payload);
      if (data) this.hearPresence(data, retained);
    } else if (name === "refused") {
      const { data } = refusedSchema.safeParse(payload);
      if (data) this.log("warn", `The station ignored a message on ${data.name}: ${data.reason}.`);
    } else {
      if (name === "order") this.station.hearOrder(performance.now());
      this.listener.onMessage(name, payload);
    }
  }

  /** Undefined if the message is to be ignored. */
  private read(name: Subscribed, bytes: Buffer, retained: boolean): unknown {
    const ignore = (why: string): void => this.log("warn", `Ignored a message on ${name}: ${why}.`);
    const maxBytes = name === "airspace" ? MAX_AIRSPACE_BYTES : MAX_MESSAGE_BYTES;
    if (retained && (name === "order" || name === "traffic"))
      return ignore("it is retained, so it may be from any time");
    if (bytes.length > maxBytes) return ignore(`it is over ${maxBytes} bytes`);
    if (name === "order" && !this.allowance.take()) return ignore(`there are over ${MESSAGES_PER_S} a second`);
    const payload = parseJson(bytes.toString());
    return payload === undefined ? ignore("it is not JSON") : payload;
  }

  private hearPresence(connection: Connection | undefined, retained: boolean): void {
    if (connection && connection.online !== this.saidOnline)
      this.log("info", `The station is ${connection.online ? "online" : "offline"}. ${connection.reason ?? ""}`.trim());
    this.saidOnline = connection?.online;
    this.station.hearPresence(performance.now(), connection, retained);
    this.listener.onLink();
  }
}
