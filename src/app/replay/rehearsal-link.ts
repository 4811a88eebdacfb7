import { randomBytes } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import { z } from "zod";
import { InputError } from "../../foundation/common/input-error.js";
import { parseJson } from "../../foundation/common/json.js";
import { Link } from "../../foundation/link/broker-link.js";
import { MAX_MESSAGE_BYTES } from "../../foundation/link/message-limits.js";
import { connectionSchema, type DroneMessage } from "../../foundation/protocol/messages.js";
import { droneTopic, FROM_DRONE, stationTopic } from "../../foundation/protocol/topics.js";
import { EmbeddedBroker } from "../../io/mqtt/embedded.js";
import { stationEndpoint } from "../../io/mqtt/endpoint.js";
import { parseIncoming } from "../../station/contract/incoming.js";
import type { Config } from "../config/load.js";

/** Long enough to hear what is retained, and a state from every controller that is there. */
const LISTEN_MS = 1200;
/** A controller that was waiting for the embedded broker tries again within this. */
const RECONNECT_MS = 3000;
const ECHO_LIMIT_MS = 10_000;
const ANNOUNCE_EVERY_MS = 1000;
const presenceSchema = connectionSchema.extend({ rehearsal: z.string().optional() });

/**
 * A rehearsal's broker connection. It keeps watch for a station of the same id, and retains nothing, so that it
 * leaves no trace for a live station or its drones to find later.
 */
export class RehearsalLink {
  readonly url: string;
  /** A live station has used this id on this broker, and is away. */
  stationWasHere = false;
  /** Why the rehearsal must stop. Nothing is published once it is set. */
  conflict: string | undefined;
  private readonly token = randomBytes(6).toString("hex");
  private readonly presenceTopic: string;
  private readonly broker: EmbeddedBroker | undefined;
  private readonly link: Link;
  private announcer: NodeJS.Timeout | undefined;
  private heardItself = false;

  constructor(
    private readonly config: Config,
    private readonly onDrone: (drone: string, message: DroneMessage) => void,
    note: (text: string) => void,
  ) {
    // Until the rehearsal has begun, trouble with the broker is reported by `open`.
    const log = { info: (): void => {}, warn: (_: object, text: string): void => this.announcer && note(text) };
    this.presenceTopic = stationTopic(config.station.id, "connection");
    this.broker = config.mqtt.url ? undefined : new EmbeddedBroker(config, log);
    const endpoint = this.broker?.endpoint ?? stationEndpoint(config);
    this.url = endpoint.url;
    this.link = new Link({
      endpoint,
      clientId: `plumewatch${this.token}`,
      subscriptions: [this.presenceTopic, ...FROM_DRONE.map((name) => droneTopic(config.station.id, "+", name))],
      log,
      onMessage: (topic, bytes, retained) => this.receive(topic, bytes, retained),
      onLink: () => {},
    });
  }

  /** Connects and listens. It has published nothing yet. */
  async listen(): Promise<void> {
    while (!this.link.up && !this.link.error) await sleep(10);
    if (!this.link.up) throw new Error(`No connection to the broker at ${this.url}: ${this.link.error}.`);
    await sleep(LISTEN_MS + (this.broker ? RECONNECT_MS : 0));
    this.throwOnConflict();
  }

  /** Starts to say that it is there. If it can't hear that itself, it could not hear a live station either. */
  async announce(): Promise<void> {
    const say = (): void => this.publish(this.presenceTopic, { online: true, rehearsal: this.token });
    this.announcer = setInterval(say, ANNOUNCE_EVERY_MS);
    say();
    for (let waitedMs = 0; !this.heardItself && !this.conflict && waitedMs < ECHO_LIMIT_MS; waitedMs += 10) {
      await sleep(10);
    }
    this.throwOnConflict();
    if (this.heardItself) return;
    throw new InputError(
      `The broker does not let this account read and write ${this.presenceTopic}, so a live station there would ` +
        "go unseen. Allow both, or rehearse on another broker.",
    );
  }

  throwOnConflict(): void {
    if (this.conflict) throw new InputError(this.conflict);
  }

  publish(topic: string, payload: unknown): void {
    if (!this.conflict) this.link.publish(topic, payload);
  }

  async stop(): Promise<void> {
    clearInterval(this.announcer);
    await this.link.stop();
    await this.broker?.stop();
  }

  private receive(topic: string, bytes: Buffer, retained: boolean): void {
    if (bytes.length === 0 || bytes.length > MAX_MESSAGE_BYTES) return;
    if (topic === this.presenceTopic) {
      this.hearPresence(String(bytes));
      return;
    }
    const event = parseIncoming(this.config, topic, String(bytes), retained);
    if ("kind" in event && event.kind === "drone") this.onDrone(event.drone, event.message);
  }

  private hearPresence(text: string): void {
    const presence = presenceSchema.safeParse(parseJson(text)).data;
    if (presence?.rehearsal === this.token) this.heardItself = true;
    else if (!presence?.online) this.stationWasHere = true;
    else {
      this.conflict ??=
        `${presence.rehearsal ? "Another rehearsal" : "A live station"} with the id ${this.config.station.id} is on ` +
        `the broker at ${this.url}, and both would command the same drones. Use another station.id or broker.`;
    }
  }
}
