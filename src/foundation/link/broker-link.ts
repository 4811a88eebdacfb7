import type { Socket } from "node:net";
import type { Duplex } from "node:stream";
import { setTimeout as sleep } from "node:timers/promises";
import mqtt, { type IClientOptions, type MqttClient } from "mqtt";
import { messageOf } from "../common/input-error.js";

/** The part of a logger that this folder needs. A pino logger fits. */
export interface Log {
  info(fields: object, message: string): void;
  warn(fields: object, message: string): void;
}

export interface Endpoint {
  /** It holds no credentials, so it is safe to log. */
  url: string;
  options?: Pick<IClientOptions, "username" | "password" | "protocolVersion" | "ca" | "cert" | "key">;
  /** For a broker in this process: the way in, instead of a socket to `url`. */
  open?(): Promise<Duplex>;
}

export interface LinkOptions {
  endpoint: Endpoint;
  clientId: string;
  subscriptions: string[];
  /** The one subscription whose messages the broker keeps for `clientId` while it is away. */
  keptSubscription?: string;
  /** Holds a retained `{ online }`: true on every connect, false on `stop` and as the last will. */
  presenceTopic?: string;
  /** False leaves it to the caller to say `online: true`. */
  announces?: boolean;
  /** Subscriptions that the link can do without, since a broker's older ACL may deny them. */
  optionalSubscriptions?: string[];
  log: Log;
  onMessage(topic: string, payload: Buffer, retained: boolean): void;
  /** Up means connected and subscribed. It starts down. */
  onLink(up: boolean): void;
}

const KEEPALIVE_S = 10;
/** MQTT 5 only: on 3.1.1 the broker decides. */
const SESSION_S = 7 * 86_400;
const CONNECT_TIMEOUT_MS = 10_000;
const FIRST_RETRY_MS = 250;
const LONGEST_RETRY_MS = 3000;
/** A connection that ends sooner than this was not a success, so the next try still waits longer. */
const BRIEF_MS = 10_000;
const BRIEF_IN_A_ROW = 3;
const GOODBYE_MS = 1000;
/** A broker that owes this many acknowledgements is taken to be gone. */
const MAX_UNACKNOWLEDGED = 5000;

/**
 * A broker connection that keeps trying and never queues. Each connection gets a new MQTT client, because a client
 * that reconnects by itself also delivers what it was given before the outage, however stale that is by then.
 */
export class Link {
  up = false;
  /** Why it is down. */
  error: string | null = null;
  private client: MqttClient | undefined;
  private unacknowledged = 0;
  private upSinceMs = 0;
  private briefInARow = 0;
  private retryMs = FIRST_RETRY_MS;
  private readonly stopping = new AbortController();

  constructor(private readonly options: LinkOptions) {
    void this.keepConnected();
  }

  /** Waits until the first attempt to connect has ended either way, but for `limitMs` at most. */
  async settled(limitMs = 1000): Promise<void> {
    const endMs = performance.now() + limitMs;
    while (!this.up && this.error === null && performance.now() < endMs) await sleep(10);
  }

  /** Sends `payload` as JSON now, or returns false. */
  publish(
    topic: string,
    payload: unknown,
    { qos = 1, retain = false }: { qos?: 0 | 1; retain?: boolean } = {},
  ): boolean {
    const { client } = this;
    if (!client || !this.up) return false;
    if (++this.unacknowledged > MAX_UNACKNOWLEDGED) {
      client.emit("error", new Error("the broker has stopped acknowledging messages"));
      return false;
    }
    client.publish(topic, JSON.stringify(payload), { qos, retain }, (error) => {
      if (client !== this.client) return;
      this.unacknowledged--;
      // Only MQTT 5 tells of a refusal. Any other error is the connection ending, which is reported once.
      if (error instanceof mqtt.ErrorWithReasonCode)
        this.options.log.warn({ topic }, `The broker refused a message: ${error.message}`);
    });
    return true;
  }

  async stop(): Promise<void> {
    const { client } = this;
    const { presenceTopic } = this.options;
    this.stopping.abort();
    if (!client) return;
    if (this.up) {
      this.up = false;
      const goodbye = async (): Promise<void> => {
        if (presenceTopic) await client.publishAsync(presenceTopic, presence(false), { qos: 1, retain: true });
        await client.endAsync();
      };
      // If the goodbye doesn't get through, the last will says the same.
      await Promise.race([goodbye().catch(() => {}), sleep(GOODBYE_MS, undefined, { ref: false })]);
    }
    discard(client);
  }

  private async keepConnected(): Promise<void> {
    const { signal } = this.stopping;
    const { log, endpoint, onLink } = this.options;
    while (!signal.aborted) {
      const cause = await this.connectOnce().catch(messageOf);
      if (signal.aborted) return;
      this.briefInARow = this.up && performance.now() - this.upSinceMs < BRIEF_MS ? this.briefInARow + 1 : 0;
      const isKicked = this.briefInARow >= BRIEF_IN_A_ROW;
      if (this.up && !isKicked) this.retryMs = FIRST_RETRY_MS;
      const reason = isKicked ? `${cause}, again and again, as when another program connects with the same id` : cause;
      if (reason !== this.error) log.warn({ broker: endpoint.url }, `No broker connection: ${reason}. Trying again.`);
      this.error = reason;
      if (this.up) {
        this.up = false;
        onLink(false);
      }
      await sleep(this.retryMs, undefined, { signal }).catch(() => {});
      this.retryMs = Math.min(LONGEST_RETRY_MS, this.retryMs * 2);
    }
  }

  /** Resolves, with the reason, when the connection is over. */
  private async connectOnce(): Promise<string> {
    const stream = await this.options.endpoint.open?.();
    if (this.stopping.signal.aborted) return "stopped";
    const client = this.newClient(stream);
    this.client = client;
    this.unacknowledged = 0;
    client.on("message", (topic, payload, { retain }) => {
      if (client === this.client && !this.stopping.signal.aborted) this.options.onMessage(topic, payload, retain);
    });
    const timer = setTimeout(() => client.emit("error", new Error("the broker did not answer")), CONNECT_TIMEOUT_MS);
    const reason = await new Promise<string>((resolve) => {
      // A name with several addresses fails with a code and no message.
      client.on("error", (error) => resolve(error.message || String((error as NodeJS.ErrnoException).code)));
      client.on("close", () => resolve("the connection was closed"));
      client.on("connect", () =>
        this.subscribe(client, (error) => {
          clearTimeout(timer);
          if (error) resolve(`subscribing failed (${error.message})`);
          else if (client === this.client && !this.stopping.signal.aborted) this.comeUp();
        }),
      );
    });
    clearTimeout(timer);
    this.client = undefined;
    discard(client);
    return reason;
  }

  private subscribe(client: MqttClient, done: (error?: Error | null) => void): void {
    const { subscriptions, keptSubscription, optionalSubscriptions = [] } = this.options;
    // Without this, a small order waits for the acknowledgement of the packet before it.
    (client.stream as Partial<Socket>).setNoDelay?.(true);
    // A session keeps all that is subscribed to at QoS 1.
    const qosOf = (filter: string): 0 | 1 => (!keptSubscription || filter === keptSubscription ? 1 : 0);
    for (const filter of optionalSubscriptions) client.subscribe(filter, { qos: 0 }, () => {});
    if (subscriptions.length === 0) done();
    else client.subscribe(Object.fromEntries(subscriptions.map((filter) => [filter, { qos: qosOf(filter) }])), done);
  }

  private newClient(stream: Duplex | undefined): MqttClient {
    const { endpoint, clientId, presenceTopic, keptSubscription } = this.options;
    const options: IClientOptions = {
      ...endpoint.options,
      clientId,
      clean: !keptSubscription,
      properties: keptSubscription ? { sessionExpiryInterval: SESSION_S } : undefined,
      keepalive: KEEPALIVE_S,
      reconnectPeriod: 0,
      writeCache: false,
      will: presenceTopic ? { topic: presenceTopic, payload: presence(false), qos: 1, retain: true } : undefined,
    };
    return stream ? new mqtt.MqttClient(() => stream, options) : mqtt.connect(endpoint.url, options);
  }

  private comeUp(): void {
    const { log, endpoint, presenceTopic, announces = true, onLink } = this.options;
    this.up = true;
    this.error = null;
    this.upSinceMs = performance.now();
    log.info({ broker: endpoint.url }, "Connected to the broker.");
    if (presenceTopic && announces) this.publish(presenceTopic, { online: true }, { retain: true });
    onLink(true);
  }
}

function presence(online: boolean): string {
  return JSON.stringify({ online });
}

function discard(client: MqttClient): void {
  client.end(true);
  client.stream.destroy();
}
