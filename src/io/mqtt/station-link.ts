import { createHash, randomBytes } from "node:crypto";
import { Link, type Log } from "../../foundation/link/broker-link.js";
import { Allowance, MAX_MESSAGE_BYTES, MESSAGE_BURST, MESSAGES_PER_S } from "../../foundation/link/message-limits.js";
import { quietWarnings } from "../../foundation/link/quiet-log.js";
import { droneTopic, stationTopic } from "../../foundation/protocol/topics.js";
import type { Outgoing, StationEvent } from "../../station/contract/events.js";
import { parseIncoming, subscriptionsOf, unusable } from "../../station/contract/incoming.js";
import type { Settings } from "../../station/contract/settings.js";
import { EmbeddedBroker } from "./embedded.js";
import { stationEndpoint } from "./endpoint.js";
import type { MqttConfig } from "./mqtt-config.js";

export interface StationLinkOptions {
  config: Settings & { mqtt: MqttConfig };
  log: Log;
  /** A secret that outlasts a restart. With it, an outside broker keeps results for the station while it is away. */
  sessionSecret?: string;
  /** Each message, sound or not, and the link coming up and going down. */
  onEvent(event: StationEvent): void;
}

const MAX_TOPICS = 1000;

/** The station's side of MQTT: the embedded broker if no other is configured, the connection, and the limits. */
export class StationLink {
  readonly counts = { accepted: 0, refused: 0 };
  private readonly broker: EmbeddedBroker | undefined;
  private readonly link: Link;
  private readonly allowances = new Map<string, Allowance>();
  private readonly warn: Log["warn"];

  private config: StationLinkOptions["config"];

  /** Throws `InputError` if a secret or a certificate can't be read. A broker that is down is no error. */
  constructor(private readonly options: StationLinkOptions) {
    const { config, log, onEvent, sessionSecret } = options;
    this.config = config;
    this.warn = quietWarnings(log);
    this.broker = config.mqtt.url ? undefined : new EmbeddedBroker(config, log);
    // Whoever knew the id could throw the station off a broker by connecting with it.
    const id = createHash("sha256")
      .update(config.station.id)
      .update(sessionSecret ?? randomBytes(16));
    this.link = new Link({
      endpoint: this.broker?.endpoint ?? stationEndpoint(config),
      clientId: `plumewatch${id.digest("hex").slice(0, 13)}`,
      subscriptions: subscriptionsOf(config),
      keptSubscription: sessionSecret && !this.broker ? droneTopic(config.station.id, "+", "result") : undefined,
      presenceTopic: stationTopic(config.station.id, "connection"),
      // The station's heartbeat says whether it is online.
      announces: false,
      log,
      onMessage: (topic, payload, retained) => this.receive(topic, payload, retained),
      onLink: (up) => onEvent({ kind: "link", up }),
    });
  }

  /**
   * Reads the embedded broker's passwords and certificate, or throws `InputError`. What it gives puts them in force,
   * with the station's drones, of which some may have left the config and still be out.
   */
  prepare(config: StationLinkOptions["config"]): (droneIds: string[]) => void {
    const renewBroker = this.broker?.prepare(config);
    return (droneIds) => {
      const leaving = droneIds.filter((id) => !config.drones.some((drone) => drone.id === id));
      this.config = {
        ...config,
        drones: [...config.drones, ...this.config.drones.filter(({ id }) => leaving.includes(id))],
      };
      renewBroker?.(this.config, leaving);
    };
  }

  status(): { connected: boolean; embedded: boolean; error: string | null } {
    return { connected: this.link.up, embedded: this.broker !== undefined, error: this.link.error };
  }

  settled(): Promise<void> {
    return this.link.settled();
  }

  /** Now or not at all. */
  publish({ topic, payload, retain }: Pick<Outgoing, "topic" | "retain"> & { payload: unknown }): boolean {
    return this.link.publish(topic, payload, { qos: 1, retain });
  }

  async stop(): Promise<void> {
    await this.link.stop();
    await this.broker?.stop();
  }

  private receive(topic: string, payload: Buffer, retained: boolean): void {
    // An empty message only clears a retained one.
    if (payload.length === 0) return;
    const event = this.overLimit(topic, payload) ?? parseIncoming(this.config, topic, String(payload), retained);
    if ("refused" in event) {
      this.counts.refused++;
      const ignored = unusable(this.config, topic, event.refused);
      this.warn({ topic: ignored.topic }, `Ignored a message: ${ignored.reason}`);
      this.options.onEvent(ignored);
    } else {
      this.counts.accepted++;
      this.options.onEvent(event);
    }
  }

  private overLimit(topic: string, payload: Buffer): { refused: string } | undefined {
    if (payload.length > MAX_MESSAGE_BYTES) return { refused: `it is over ${MAX_MESSAGE_BYTES} bytes` };
    if (this.allowances.size >= MAX_TOPICS) this.allowances.clear();
    // Each topic has its own, so that a flood of states never crowds out a result or another drone.
    const allowance = this.allowances.get(topic) ?? new Allowance(MESSAGES_PER_S, MESSAGE_BURST);
    this.allowances.set(topic, allowance);
    return allowance.take() ? undefined : { refused: `its topic carries over ${MESSAGES_PER_S} messages a second` };
  }
}
