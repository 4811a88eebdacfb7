// The station's box: the production Station and Store, with a process that dies, a disk, a solver and a clock.

import { Store } from "../../dist/io/store/store.js";
import { parseIncoming, unusable } from "../../dist/station/contract/incoming.js";
import { dronesToCommand } from "../../dist/station/contract/records.js";
import { planSorties } from "../../dist/station/planning/plan.js";
import { Station } from "../../dist/station/station.js";

const SOLVER_ITERATIONS = 4;
const SOLVER_HANG_MS = 15_000;
/** About how many commits and publishes a station makes in a second. */
const EFFECTS_PER_S = 0.4;

export class StationHost {
  /** Null while the process is dead. */
  process = null;
  clockErrorMs = 0;
  lastStates = new Map();
  /** The file beside the database, as text. */
  stopFile = "null";
  configChange = "";

  constructor(world, databasePath) {
    this.world = world;
    this.databasePath = databasePath;
  }

  get clockMs() {
    return this.world.nowMs + this.clockErrorMs;
  }

  get connected() {
    return this.process?.linkUp === true;
  }

  start() {
    const { world } = this;
    if (this.process || world.suffers("power cut")) return;
    const process = { store: new Store(this.databasePath), linkUp: false };
    const settings = world.sabotage.settings(this.readConfig());
    const memory = world.sabotage.memory({
      ...process.store.memory(),
      unstoredStops: JSON.parse(this.stopFile) ?? undefined,
    });
    process.linkSettings = { ...settings, drones: dronesToCommand(settings.drones, memory) };
    // Whatever the station goes on to do in the call that it died in has no effect.
    const whileAlive = (effect) => (value) => {
      this.maybeDie(process);
      if (this.process === process) effect(value);
      this.maybeDie(process);
    };
    const ports = {
      commit: whileAlive((records) => this.commit(process, records)),
      publish: whileAlive((message) => world.fromStation(message)),
      keepStops: whileAlive((stops) => {
        this.stopFile = JSON.stringify(stops);
      }),
      solve: (request) => this.solve(process, request),
      notify: ({ level, text }) => level !== "debug" && this.process === process && world.trace(`station: ${text}`),
    };
    this.process = process;
    process.station = new Station({
      settings,
      memory,
      nowMs: this.clockMs,
      seed: world.random.below(2 ** 32),
      ports: world.sabotage.ports(ports),
    });
    world.note("start");
  }

  /** The config as someone has left it. */
  readConfig() {
    const { world } = this;
    const { settings } = world;
    const [base] = settings.bases;
    const drones = settings.drones.filter(
      ({ id }, index) => index === 0 || !world.suffers("left out of the config", id),
    );
    return { ...settings, drones, bases: [{ ...base, lat: base.lat + (world.suffers("base mistyped") ? 0.25 : 0) }] };
  }

  /** Whoever changes the config restarts the station, or reloads it. */
  followConfigAndPower() {
    const { world } = this;
    const kinds = ["power cut", "base mistyped", "left out of the config"];
    const change = world.active.flatMap(({ kind, drone }) => (kinds.includes(kind) ? `${kind} ${drone}` : [])).join();
    if (change === this.configChange) return;
    this.configChange = change;
    if (this.process && !world.suffers("power cut") && world.random.chance(world.scenario.reloadShare)) {
      this.reload();
      return;
    }
    this.stop();
    this.start();
  }

  reload() {
    const { world, process } = this;
    const settings = world.sabotage.settings(this.readConfig());
    world.note("reload");
    world.auditor.stationReloaded();
    process.station.reconfigure(this.clockMs, settings, false);
    process.linkSettings = { ...settings, drones: process.station.summary(this.clockMs).drones };
  }

  stop() {
    this.process?.store.close();
    this.process = null;
    this.world.auditor?.stationStopped();
  }

  handle(event) {
    if (!this.process) return;
    this.world.auditor.beforeStationEvent(event, this.clockMs, this.connected);
    this.process.station.handle(this.clockMs, event);
  }

  receive(topic, text, retained = false) {
    if (!this.connected) return;
    const { linkSettings } = this.process;
    const event = parseIncoming(linkSettings, topic, text, retained);
    if (event.kind !== "drone") {
      this.handle("refused" in event ? unusable(linkSettings, topic, event.refused) : event);
      return;
    }
    const { name, payload } = event.message;
    // A state is traced only when it says something new.
    const gist = name === "state" && [payload.status, payload.orderId, payload.revision, payload.mmsi].join();
    if (!gist || gist !== this.lastStates.get(event.drone))
      this.world.trace(`heard from ${event.drone}: ${name} ${text}`);
    if (gist) this.lastStates.set(event.drone, gist);
    this.handle(event);
  }

  command(command) {
    const { process, world } = this;
    if (!process) return;
    world.auditor.beforeCommand(command);
    const outcome = process.station.command(this.clockMs, command, "the simulation");
    world.note("command", `${JSON.stringify(command)}: ${outcome.message}`);
    if (this.process === process) world.auditor.commandAnswered(command, outcome);
  }

  summary() {
    return this.process.station.summary(this.clockMs);
  }

  setLink(up) {
    if (!this.process || this.process.linkUp === up) return;
    this.process.linkUp = up;
    if (up) this.world.auditor.stationListening();
    this.handle({ kind: "link", up });
  }

  /** A process that is dead meanwhile learns nothing of it, and starts with the clock as it finds it. */
  setClockError(errorMs) {
    const byMs = errorMs - this.clockErrorMs;
    if (byMs === 0) return;
    this.clockErrorMs = errorMs;
    this.world.note("clock step", `${byMs / 1000} s`);
    this.handle({ kind: "clockStepped", byMs });
  }

  maybeDie(process) {
    const { world } = this;
    const share = world.scenario.crashesPerHour / 3600 / (2 * EFFECTS_PER_S);
    if (this.process !== process || !world.stormy || !world.random.chance(share)) return;
    this.stop();
    world.note("crash");
    world.after(world.random.pick([200, 3000, 20_000, 90_000]), () => this.start());
  }

  commit(process, records) {
    const { world } = this;
    process.commitFailed =
      world.stormy && (world.suffers("disk full") || world.random.chance(world.scenario.failedCommitShare));
    if (process.commitFailed) {
      world.count("failed commit");
      throw new Error("database or disk is full");
    }
    process.store.commit(records);
    if (records.some(({ kind }) => kind === "sortie")) world.auditor.sortiesStored();
  }

  solve(process, request) {
    const { world } = this;
    const mishap = world.suffers("solver broken") ? world.random.pick(["crash", "hang", "nonsense"]) : undefined;
    if (mishap) world.count(`solver ${mishap}`);
    let answer = mishap ? null : planSorties(request, { iterations: SOLVER_ITERATIONS });
    if (mishap === "nonsense") answer = nonsenseFor(request, world.random);
    world.after(mishap === "hang" ? SOLVER_HANG_MS : world.random.between(10, 1500), () => {
      if (this.process === process) this.handle({ kind: "planned", requestId: request.id, answer });
    });
  }
}

/** Sends every drone to the same few ships, at once, whatever its battery. */
function nonsenseFor({ drones, ships }, random) {
  const chosen = ships.filter(() => random.chance(0.5));
  const visits = chosen.map(({ mmsi }, index) => ({ mmsi, etaS: 10 * index }));
  return { sorties: drones.map(({ id, freeS }) => ({ drone: id, launchS: freeS, landS: 300, visits })), left: [] };
}
