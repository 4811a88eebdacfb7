import { createHash, timingSafeEqual } from "node:crypto";
import { once } from "node:events";
import { createServer, type Server, type Socket } from "node:net";
import { type Duplex, duplexPair } from "node:stream";
import { setTimeout as sleep } from "node:timers/promises";
import { createServer as createTlsServer, TLSSocket, Server as TlsServer } from "node:tls";
import { Aedes, type AedesOptions, type Client } from "aedes";
import { printable } from "../../foundation/common/text.js";
import type { Endpoint, Log } from "../../foundation/link/broker-link.js";
import { MAX_CONNECTIONS, MAX_SUBSCRIPTIONS, PacketGuard } from "../../foundation/link/message-limits.js";
import { quietWarnings } from "../../foundation/link/quiet-log.js";
import { readSecret } from "../options/secret.js";
import { readTlsFiles } from "../options/tls-files.js";
import { clientRights, matches, stationRights } from "./access.js";
import { brokerUrl } from "./endpoint.js";
import { type BrokerConfig, usernameOf } from "./mqtt-config.js";

interface Identity {
  name: string;
  /** What let it in and what it may do, as text. A reload that changes this drops the client. */
  terms?: string;
  mayRead(topic: string): boolean;
  mayWrite(topic: string): boolean;
}

const STATION: Identity = { name: "(station)", mayRead: () => true, mayWrite: () => true };
const ANONYMOUS = "(anonymous)";
const HANDSHAKE_MS = 10_000;
/** A subscriber that has stopped reading holds up everyone else's messages until it is dropped. */
const STALLED_MS = 2000;

/** The broker inside the station's process. The station itself needs no password, as it comes in by no socket. */
export class EmbeddedBroker {
  /** The station's way in. Opening it starts the listener, and fails for as long as the port is taken. */
  readonly endpoint: Endpoint;
  private readonly aedes: Aedes;
  private readonly server: Server;
  private readonly sockets = new Set<Socket>();
  private readonly identities = new WeakMap<Client, Identity>();
  private passwordHashes: Map<string, Buffer>;
  private readonly warn: Log["warn"];

  /** Throws `InputError` if a secret or a certificate can't be read. */
  constructor(
    private config: BrokerConfig,
    log: Log,
  ) {
    this.warn = quietWarnings(log);
    this.passwordHashes = passwordHashesOf(config);
    this.server = this.newServer();
    this.aedes = new Aedes({ connectTimeout: HANDSHAKE_MS, drainTimeout: STALLED_MS, ...this.hooks() });
    numberOnDelivery(this.aedes);
    this.aedes.on("clientError", (client, error) => this.dropped(client, error));
    this.aedes.on("connectionError", (client, error) => this.dropped(client, error));
    this.endpoint = { url: brokerUrl(config.mqtt), open: () => this.open() };
  }

  /** As the link's `prepare`. A drone that is `leaving` keeps its account, so that it can be told to come home. */
  prepare(wanted: BrokerConfig): (config: BrokerConfig, leaving: string[]) => void {
    const hashes = passwordHashesOf(wanted);
    const tls = readTlsFiles(wanted.mqtt.embedded.tls, "mqtt.embedded.tls");
    return (config, leaving) => {
      const accounts = [...config.mqtt.accounts];
      for (const account of this.config.mqtt.accounts) {
        const name = usernameOf(account);
        if (!leaving.includes(account.drone ?? "") || accounts.some((each) => usernameOf(each) === name)) continue;
        accounts.push(account);
        const hash = this.passwordHashes.get(name);
        if (hash) hashes.set(name, hash);
      }
      this.config = { ...config, mqtt: { ...config.mqtt, accounts } };
      this.passwordHashes = hashes;
      if (this.server instanceof TlsServer) this.server.setSecureContext(tls);
      for (const client of Object.values((this.aedes as Aedes & { clients: Record<string, Client> }).clients)) {
        const identity = this.identities.get(client);
        if (identity?.terms !== undefined && identity.terms !== this.termsOf(identity.name)) client.close();
      }
    };
  }

  async stop(): Promise<void> {
    this.server.close();
    // aedes acknowledges a message, such as the station's goodbye, some turns of the event loop before it delivers it.
    for (let turn = 0; turn < 10; turn++) await sleep(5);
    await new Promise<void>((resolve) => this.aedes.close(resolve));
    for (const socket of this.sockets) socket.destroy();
  }

  private async open(): Promise<Duplex> {
    if (this.aedes.closed) await this.aedes.listen();
    const { host, port } = this.config.mqtt.embedded;
    if (!this.server.listening) {
      await once(this.server.listen(port, host), "listening").catch(({ code }) => {
        throw new Error(
          `the embedded broker cannot listen on ${host}:${port} (${code}); ` +
            "set mqtt.url to use a broker that is already there, or change mqtt.embedded",
        );
      });
    }
    const [near, far] = duplexPair();
    near.on("close", () => far.destroy());
    far.on("close", () => near.destroy());
    this.identities.set(this.aedes.handle(far), STATION);
    return near;
  }

  private newServer(): Server {
    const { tls } = this.config.mqtt.embedded;
    const accept = (socket: Socket): void => {
      const guard = new PacketGuard();
      this.aedes.handle(socket);
      // The broker pulls its bytes with `read`, which shows each chunk to this listener first.
      socket.on("data", (chunk: Buffer) => {
        const broken = guard.check(chunk);
        if (broken) socket.destroy(new Error(broken));
      });
    };
    const options = { ...readTlsFiles(tls, "mqtt.embedded.tls"), requestCert: Boolean(tls?.ca), noDelay: true };
    const server = tls
      ? createTlsServer({ ...options, handshakeTimeout: HANDSHAKE_MS }, accept)
      : createServer(options, accept);
    server.maxConnections = MAX_CONNECTIONS;
    server.on("connection", (socket: Socket) => {
      this.sockets.add(socket.on("close", () => this.sockets.delete(socket)));
    });
    server.on("tlsClientError", (error: NodeJS.ErrnoException, socket: Socket) => {
      this.warn({}, `The broker refused a TLS connection: ${error.code}`);
      socket.destroy();
    });
    // A failure to listen is reported by `open`, and one to accept concerns only that client.
    return server.on("error", () => {});
  }

  private hooks(): AedesOptions {
    return {
      preConnect: (_client, packet, done) => {
        // A kept session would hand a returning drone the orders of its absence, and could grow without end.
        packet.clean = true;
        done(null, true);
      },
      authenticate: (client, username, password, done) => {
        const identity = this.identities.get(client) ?? this.identify(client, username, password);
        if (identity) this.identities.set(client, identity);
        // Otherwise anyone could throw a drone off the broker by taking its client id.
        client.id = `${identity?.name ?? "(refused)"}/${client.id}`;
        done(null, identity !== undefined);
      },
      authorizePublish: (client, { topic }, done) => {
        const allowed = client && this.identities.get(client)?.mayWrite(topic);
        done(allowed ? null : new Error(`it may not publish on ${topic}`));
      },
      // As on Mosquitto, any filter is granted, and brings only what the client may read.
      authorizeSubscribe: (client, subscription, done) => {
        const count = Object.keys((client as Client & { subscriptions: object }).subscriptions).length;
        done(null, count < MAX_SUBSCRIPTIONS ? subscription : null);
      },
      authorizeForward: (client, packet) => (this.identities.get(client)?.mayRead(packet.topic) ? packet : null),
    };
  }

  private identify(client: Client, username?: string, password?: Readonly<Buffer>): Identity | undefined {
    const { embedded } = this.config.mqtt;
    if (this.isOpen()) {
      const reserved = [...stationRights(this.config).write, "$SYS/#"];
      return {
        name: ANONYMOUS,
        terms: this.termsOf(ANONYMOUS),
        mayRead: () => true,
        mayWrite: (topic) => !anyMatches(reserved, topic),
      };
    }
    const certified = embedded.tls?.ca && client.conn instanceof TLSSocket ? client.conn : undefined;
    const name = certified ? String(certified.getPeerCertificate().subject?.CN) : (username ?? "");
    const expected = this.passwordHashes.get(name);
    const isProved = expected ? timingSafeEqual(expected, hash(password ?? "")) : certified !== undefined;
    const rights = clientRights(this.config).get(name);
    if (!rights || !isProved) return undefined;
    return {
      name,
      terms: this.termsOf(name),
      mayRead: (topic) => anyMatches(rights.read, topic),
      mayWrite: (topic) => anyMatches(rights.write, topic),
    };
  }

  private isOpen(): boolean {
    const { accounts, embedded } = this.config.mqtt;
    return accounts.length === 0 && !embedded.tls?.ca;
  }

  private termsOf(name: string): string {
    return JSON.stringify([this.isOpen(), this.passwordHashes.get(name), clientRights(this.config).get(name)]);
  }

  private dropped(client: Client, error: Error): void {
    const user = this.identities.get(client)?.name;
    this.warn({ user }, `The broker dropped a client: ${printable(error.message.slice(0, 200))}`);
  }
}

/**
 * aedes numbers each message on arrival, and drops as a duplicate any that is delivered after a higher number. A
 * QoS 0 state overtakes a QoS 1 order inside it, so the order would be lost. Numbering on delivery ends that.
 */
function numberOnDelivery(aedes: Aedes): void {
  const { mq } = aedes as Aedes & { mq: { emit(packet: { brokerCounter: number }, done: unknown): void } };
  const emit = mq.emit.bind(mq);
  let count = 0;
  mq.emit = (packet, done) => emit(Object.assign(packet, { brokerCounter: ++count }), done);
}

function passwordHashesOf({ mqtt }: BrokerConfig): Map<string, Buffer> {
  const hashes = new Map<string, Buffer>();
  for (const [index, account] of mqtt.accounts.entries()) {
    if (account.password)
      hashes.set(usernameOf(account), hash(readSecret(account.password, `mqtt.accounts[${index}].password`)));
  }
  return hashes;
}

function anyMatches(filters: string[], topic: string): boolean {
  return filters.some((filter) => matches(filter, topic));
}

function hash(password: string | Readonly<Buffer>): Buffer {
  return createHash("sha256").update(password).digest();
}
