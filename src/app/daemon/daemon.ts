import { messageOf } from "../../foundation/common/input-error.js";
import { isoTime } from "../../foundation/common/time.js";
import { stationTopic } from "../../foundation/protocol/topics.js";
import { People } from "../../io/access/people.js";
import { publishAddress } from "../../io/http/address-file.js";
import { expiryProblem } from "../../io/http/certificate.js";
import type { ConsoleSource, Health, ReloadOutcome } from "../../io/http/console-source.js";
import { type HttpStation, startHttp } from "../../io/http/server.js";
import { ensureToken } from "../../io/http/token.js";
import { StationLink } from "../../io/mqtt/station-link.js";
import { StopFile } from "../../io/store/stop-file.js";
import { Store } from "../../io/store/store.js";
import { Webhooks } from "../../io/webhooks/webhooks.js";
import { type Command, type CommandOutcome, failure } from "../../station/contract/commands.js";
import type { Outgoing, StationEvent } from "../../station/contract/events.js";
import { dronesToCommand, type StationRecord, type UnstoredStops } from "../../station/contract/records.js";
import type { Config } from "../config/load.js";
import type { ConfigFile } from "./config-file.js";
import { FeedSwitch } from "./feed-switch.js";
import { diskTroubleOf, healthOf } from "./health.js";
import { HistoryThread } from "./history-thread.js";
import { Housekeeping } from "./housekeeping.js";
import type { Logger } from "./log.js";
import { Metrics } from "./metrics.js";
import { Reloader } from "./reloader.js";
import { StationLoop } from "./station-loop.js";
import { SyncGate } from "./sync-gate.js";
import { takeUp } from "./take-up.js";

const HEALTH_CHECK_MS = 1000;
/** Health is published when its problems change, and this often besides. */
const HEALTH_REPEAT_MS = 30_000;
const FLUSH_STALLED_MS = 30_000;
/** How long a command's answer waits for the disk, and how slow a disk is worth a warning. */
const SLOW_DISK_MS = 5000;

/** The running station: feeds in, the store, MQTT out, and the console. */
export class Daemon {
  /** Rejects on a fault that only a restart can mend. */
  readonly failed: Promise<never>;
  readonly console: { url: string; token: string };
  private fail: (error: Error) => void = () => {};
  private readonly metrics = new Metrics();
  private readonly housekeeping: Housekeeping;
  private readonly history: HistoryThread;
  private readonly gate: SyncGate;
  private readonly webhooks: Webhooks;
  private readonly stopFile: StopFile;
  private keptStops: UnstoredStops | null = null;
  private readonly loop: StationLoop;
  private readonly link: StationLink;
  private readonly feeds: FeedSwitch;
  private readonly people: People;
  private http: HttpStation | undefined;
  private reloader: Reloader | undefined;
  private published = { problems: "", atMs: Number.NEGATIVE_INFINITY };

  /** Throws, with nothing left running, if the database, a secret or the HTTP port can't be had. */
  static async start(file: ConfigFile, log: Logger): Promise<Daemon> {
    const { config } = file.atStart;
    const stops: (() => unknown)[] = [];
    try {
      const store = new Store(config.database.path);
      stops.push(() => store.close());
      if (store.migrationBackup) log.info({ backup: store.migrationBackup }, "Migrated the database.");
      const daemon = new Daemon(config, log, store, stops);
      await daemon.listen(file);
      return daemon;
    } catch (error) {
      await stopAll(stops, log);
      throw error;
    }
  }

  private constructor(
    private config: Config,
    private readonly log: Logger,
    private readonly store: Store,
    /** Run last to first. */
    private readonly stops: (() => unknown)[],
  ) {
    this.failed = new Promise((_resolve, reject) => {
      this.fail = reject;
    });
    this.failed.catch(() => {});
    const token = ensureToken(config.http, config.database.path);
    this.console = { url: "", token };
    this.people = new People(config.database.path);
    this.housekeeping = new Housekeeping(store, config.database, log);
    stops.push(() => this.housekeeping.stop());
    this.history = new HistoryThread({ path: config.database.path, station: config.station.id });
    stops.push(() => this.history.stop());
    this.stopFile = new StopFile(config.database.path);
    const memory = { ...store.memory(), unstoredStops: this.stopFile.open() };
    this.link = new StationLink({
      config: { ...config, drones: dronesToCommand(config.drones, memory) },
      log,
      sessionSecret: token,
      onEvent: (event) => this.fromBroker(event),
    });
    stops.push(() => this.link.stop());
    this.gate = new SyncGate({
      flush: () => store.flush(),
      send: (message) => this.send(message),
      fail: (error) => {
        const trouble = `The disk refused to sync the database, so the station stops: ${messageOf(error)}.`;
        this.loop.handle({ kind: "disk", trouble, isFatal: true });
        this.fail(new Error(`the disk refused to sync the database: ${messageOf(error)}`));
      },
    });
    // A run that was killed may have left its last commits unsynced.
    this.gate.committed();
    stops.push(() => this.gate.drained());
    this.webhooks = new Webhooks({ webhooks: config.alerts.webhooks, owed: store.owedPosts(), log });
    stops.push(() => this.webhooks.stop().then(() => this.storePosts()));
    this.loop = new StationLoop({
      settings: config,
      memory,
      hasWindSensor: config.windSensor !== undefined,
      log,
      commit: (records) => this.commit(records),
      keepStops: (stops) => this.keepStops(stops),
      publish: (message) => this.gate.publish(message),
      alarm: (key, message) => this.webhooks.post(key, message),
      onSolved: (tookS) => this.metrics.solved(tookS),
    });
    stops.push(() => this.loop.stop());
    this.feeds = new FeedSwitch({
      log,
      onReport: (report) => this.loop.handle({ kind: "report", report }),
      onAircraft: (report) => this.loop.handle({ kind: "aircraft", report }),
    });
  }

  /** What the watchdog goes by. A broker, a feed or a full disk is not mended by a restart, so none of them counts. */
  isAlive(): boolean {
    return this.loop.isAlive() && this.gate.stalledMs() < FLUSH_STALLED_MS;
  }

  stop(): Promise<void> {
    return stopAll(this.stops, this.log);
  }

  async reload(origin: string): Promise<ReloadOutcome> {
    return this.reloader?.reload(origin) ?? { accepted: false, message: "The station is starting." };
  }

  private async listen(file: ConfigFile): Promise<void> {
    const { config, log, loop, link, feeds, webhooks, housekeeping, stops, people } = this;
    await feeds.switchTo(config);
    stops.push(() => feeds.stop());
    // So that a sound start is never seen as unhealthy.
    await this.link.settled();

    const serve = (port: number): ReturnType<typeof startHttp> =>
      startHttp({
        config: { ...config.http, port },
        log,
        source: this.consoleSource(),
        token: this.console.token,
        people,
      });
    const http = await serve(config.http.port).catch((error) => {
      if (config.isHttpPortChosen) throw error;
      log.warn(`The console moves to a free port, since http.port is not set: ${messageOf(error)}`);
      return serve(0);
    });
    stops.push(() => http.stop());
    this.http = http;
    this.console.url = http.url;
    const announceAddress = (): void =>
      publishAddress(config.database.path, {
        url: http.url,
        certificateSha256: http.certificate()?.leaf.fingerprint256,
        token: config.http.token,
        configPath: file.path,
      });
    announceAddress();
    stops.push(() => publishAddress(config.database.path, null));

    this.reloader = new Reloader(file, {
      apply: async (next, changed) => {
        await takeUp({ loop, link, http, feeds, webhooks, housekeeping, log }, next, changed);
        this.config = next;
        if (changed.some((key) => key.startsWith("http.tls"))) announceAddress();
      },
      announce: (text, level) => void loop.handle({ kind: "announced", text, level }),
    });
    stops.push(() => this.reloader?.stop());

    this.housekeeping.start();
    const timer = setInterval(() => {
      people.mend();
      this.checkUp();
    }, HEALTH_CHECK_MS);
    stops.push(() => clearInterval(timer));
    this.publishHealth();
  }

  private consoleSource(): ConsoleSource {
    const { loop } = this;
    return {
      view: () => loop.view(),
      evidence: (key) => this.store.evidence(key),
      history: this.history.source,
      summary: () => loop.summary(),
      command: (command, origin) => this.command(command, origin),
      reload: (origin) => this.reload(origin),
      announce: (text) => void loop.handle({ kind: "announced", text }),
      health: () => this.health(),
      metrics: () =>
        this.metrics.text({
          summary: loop.summary(),
          health: this.health(),
          feeds: this.feeds.status(),
          messages: this.link.counts,
          clockSteps: loop.clockSteps,
        }),
    };
  }

  private commit(records: readonly StationRecord[]): void {
    this.webhooks.storeWith((posts) => this.store.commit([...records, ...posts]));
    this.gate.committed();
  }

  /** A quiet station commits nothing that the webhooks' news could go with. */
  private storePosts(): void {
    try {
      if (this.webhooks.hasUnstored) this.commit([]);
    } catch {
      // It is offered again, and at worst a webhook gets an alarm twice.
    }
  }

  private checkUp(): void {
    const { fault, freeBytes } = this.housekeeping;
    const isDiskSlow = this.gate.stalledMs() > SLOW_DISK_MS;
    this.loop.handle({ kind: "disk", trouble: diskTroubleOf({ storageFault: fault, isDiskSlow, freeBytes }) });
    this.storePosts();
    this.publishHealth();
  }

  private keepStops(stops: UnstoredStops | null): void {
    this.keptStops = stops;
    if (stops) {
      this.stopFile.keep(stops);
      return;
    }
    // The file must outlast a power cut until the commit that replaces it would.
    this.gate
      .synced(FLUSH_STALLED_MS)
      .then((isSynced) => isSynced && !this.keptStops && this.stopFile.keep(null))
      .catch((error) => this.log.warn(`Old stops will come back at the next start: ${messageOf(error)}`));
  }

  private async command(command: Command, origin: string): Promise<CommandOutcome> {
    const outcome = this.loop.command(command, origin);
    if (!outcome.accepted || (await this.gate.synced(SLOW_DISK_MS))) return outcome;
    return failure(`${outcome.message} But the disk has not confirmed it, so a power cut could undo it.`);
  }

  private send(message: Outgoing): void {
    if (message.name === "order" && Date.parse(message.payload.expiresAt) <= Date.now()) return;
    this.link.publish(message);
  }

  private fromBroker(event: StationEvent): void {
    if (event.kind === "link") {
      this.gate.discard();
      this.published.atMs = Number.NEGATIVE_INFINITY;
    }
    this.loop.handle(event);
  }

  private health(): Health {
    const certificate = this.http?.certificate();
    const expiry = certificate && expiryProblem(certificate, Date.now());
    return healthOf({
      summary: this.loop.summary(),
      feeds: this.feeds.status(),
      overdue: this.loop.overdue,
      storageFault: this.housekeeping.fault,
      warnings: [
        ...this.feeds.problems(),
        ...this.housekeeping.problems(),
        ...this.webhooks.problems(),
        ...this.people.problems(),
        ...(this.reloader?.problems() ?? []),
        ...(expiry ? [expiry] : []),
      ],
      config: this.reloader?.state,
      broker: this.link.status(),
      planningAlive: this.isAlive(),
      isDiskSlow: this.gate.stalledMs() > SLOW_DISK_MS,
      usedBytes: this.housekeeping.usedBytes,
      maxBytes: this.config.database.maxBytes,
      freeBytes: this.housekeeping.freeBytes,
    });
  }

  private publishHealth(): void {
    const health = this.health();
    const problems = health.problems.join();
    if (problems === this.published.problems && performance.now() - this.published.atMs < HEALTH_REPEAT_MS) return;
    this.published = { problems, atMs: performance.now() };
    const topic = stationTopic(this.config.station.id, "health");
    this.link.publish({ topic, payload: { time: isoTime(Date.now()), ...health }, retain: true });
  }
}

async function stopAll(stops: (() => unknown)[], log: Logger): Promise<void> {
  for (const stop of stops.splice(0).reverse()) {
    try {
      await stop();
    } catch (error) {
      log.warn(`A part did not stop cleanly: ${messageOf(error)}`);
    }
  }
}
