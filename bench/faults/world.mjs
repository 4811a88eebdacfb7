// One seed of the fault simulation, from start to end, on a simulated clock.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Random } from "../../dist/foundation/common/random.js";
import { Store } from "../../dist/io/store/store.js";
import { GeneratedTraffic } from "../../dist/sim/generated-traffic.js";
import { DroneHost } from "./drone-host.mjs";
import { SafetyAuditor } from "./safety-auditor.mjs";
import { CALM_S, drawScenario, RADIUS_KM, START_MS, STORM_S } from "./scenario.mjs";
import { StationHost } from "./station-host.mjs";
import { TrueWind } from "./true-wind.mjs";

const SHIP_COUNT = 12;
const PLAN_EVERY_S = 10;
const STRAGGLER_MS = 80_000;
/** Long enough after the last landing for the latest result to come. */
const WIND_DOWN_S = 90;
const LONGEST_RUN_S = 2 * (STORM_S + CALM_S);

/**
 * Runs a seed, and returns the rules that were broken and how often each thing happened. `sabotage` may wrap the
 * station's `ports`, `settings` or `memory`, to show that a rule can fail, and the run ends once the rule `stopAt` has.
 * `staged` replaces parts of the seed's scenario, and `trace` is given a line for each event.
 */
export function simulateFaults(seed, { sabotage = {}, staged = {}, stopAt, trace } = {}) {
  const folder = mkdtempSync(join(tmpdir(), "plumewatch-faults-"));
  let world;
  try {
    world = new World(seed, join(folder, "station.db"), { sabotage, staged, trace });
    world.run(stopAt);
  } catch (error) {
    if (!world) throw error;
    world.auditor.breach("nothing throws", error.stack);
  } finally {
    world?.auditor.close();
    world?.station.stop();
    rmSync(folder, { recursive: true, force: true });
  }
  return { violations: Object.fromEntries(world.auditor.violations), counts: world.counts };
}

class World {
  nowMs = START_MS;
  counts = {};
  /** What is to happen, latest first. */
  agenda = [];
  active = [];
  /** What the broker keeps for the drones, by name. It leaves no last will in a power cut. */
  retained = new Map();

  constructor(seed, databasePath, { sabotage, staged, trace }) {
    this.onTrace = trace;
    this.sabotage = {
      ports: (ports) => ports,
      settings: (settings) => settings,
      memory: (memory) => memory,
      ...sabotage,
    };
    this.random = new Random(seed);
    this.scenario = { ...drawScenario(this.random), ...staged };
    for (const drone of this.scenario.settings.drones) drone.turnaroundS = staged.turnaroundS ?? drone.turnaroundS;
    const { settings, habits } = this.scenario;
    const [centre] = settings.bases;
    this.settings = settings;
    this.traffic = new GeneratedTraffic({
      centre,
      startMs: START_MS,
      seed,
      shipCount: SHIP_COUNT,
      radiusKm: RADIUS_KM,
    });
    this.wind = new TrueWind(this);
    this.drones = settings.drones.map((drone, index) => new DroneHost(this, drone, habits[index]));
    new Store(databasePath).close();
    this.station = new StationHost(this, databasePath);
    this.auditor = new SafetyAuditor(this, databasePath);
  }

  get elapsedS() {
    return (this.nowMs - START_MS) / 1000;
  }

  get stormy() {
    return this.elapsedS < STORM_S;
  }

  run(stopAt) {
    const { station, settings, scenario } = this;
    this.trace(JSON.stringify({ ...scenario, episodes: undefined, commands: undefined }));
    station.start();
    let [resumedMs, isRecalled, endS] = [Infinity, false, LONGEST_RUN_S];
    for (let second = 0; second < endS; second++) {
      this.runUntil(START_MS + second * 1000);
      this.changeEpisodes(second);
      for (const command of scenario.commands) if (command.atS === second) station.command(this.drawCommand(command));
      if (second > STORM_S && resumedMs === Infinity && station.connected) {
        for (const { id } of settings.drones) station.command({ name: "unground", drone: id });
        station.command({ name: "resume" });
        resumedMs = this.nowMs;
      }
      // The calm lasts until the station has shown that it works again.
      if (!isRecalled && (this.auditor.lastShipOrderedMs > resumedMs || second === STORM_S + CALM_S)) {
        station.command({ name: "recall" });
        [isRecalled, endS] = [true, second + WIND_DOWN_S];
      }
      this.runSecond(second);
      if (this.auditor.violations.has(stopAt)) return;
      if (isRecalled && this.drones.some(({ aircraft }) => aircraft.airborne))
        endS = Math.min(LONGEST_RUN_S, second + WIND_DOWN_S);
    }
    this.auditor.checkRecovery(resumedMs);
  }

  runSecond(second) {
    const { station } = this;
    station.followConfigAndPower();
    station.setClockError(this.suffers("clock wrong")?.errorMs ?? 0);
    station.setLink(!this.suffers("broker down") && !this.suffers("station cut off"));
    for (const report of this.traffic.reportsUntil(this.nowMs)) {
      this.lastShip = report.mmsi;
      if (!this.suffers("feed silent"))
        station.handle({ kind: "report", report: { ...report, timeMs: station.clockMs } });
    }
    this.wind.step(second);
    for (const drone of this.drones) drone.step();
    station.handle({ kind: "tick" });
    if (second % PLAN_EVERY_S === 0) station.handle({ kind: "replan" });
    this.auditor.secondPassed();
  }

  changeEpisodes(second) {
    const { episodes } = this.scenario;
    for (const { kind, drone = "", fromS, toS } of episodes) {
      if (fromS === second) this.note(kind, `${drone} for ${toS - fromS} s`);
    }
    this.active = episodes.filter(({ fromS, toS }) => fromS <= second && second < toS);
  }

  /** The episode of this kind that is under way, if there is one. */
  suffers(kind, drone) {
    return this.active.find((episode) => episode.kind === kind && episode.drone === drone);
  }

  begins(kind, drone) {
    return this.active.some((each) => each.kind === kind && each.drone === drone && each.fromS === this.elapsedS);
  }

  drawCommand({ name, drone = this.random.pick(this.settings.drones).id }) {
    if (name === "pause" || name === "resume" || (name === "recall" && this.random.chance(0.2))) return { name };
    return ["inspect", "ignore", "clear"].includes(name) ? { name, mmsi: this.lastShip ?? 1 } : { name, drone };
  }

  fromStation({ name, drone, payload, retain }) {
    const sent = JSON.parse(JSON.stringify(payload));
    if (name === "order") this.auditor.orderPublished(drone, sent, this.station.clockMs);
    if (name === "order")
      this.trace(`${sent.orderId} revision ${sent.revision}: ${sent.visits.map(({ mmsi }) => mmsi)}`);
    if (name === "receipt") this.auditor.receiptPublished(drone, sent.resultId);
    if (name === "alert") this.auditor.alertPublished(sent);
    if (name === "connection") this.auditor.heartbeatPublished(sent);
    if (name === "refused") this.auditor.refusalPublished(drone);
    this.count(name);
    if (retain && !drone) this.retained.set(name, sent);
    for (const host of this.drones) {
      // The zones are retained, so a drone can't miss them for long.
      if (name === "airspace") host.receive(name, sent);
      else if ((drone ?? host.id) === host.id && !name.startsWith("share/")) this.carry(() => host.receive(name, sent));
    }
  }

  /** The network: `arrive` is called never, once or several times, each after a delay of its own. */
  carry(arrive) {
    const { random } = this;
    if (!this.stormy) return this.after(10, arrive);
    const { dropShare, repeatShare, delayMs, stragglerShare } = this.scenario.network;
    if (random.chance(dropShare)) return this.count("dropped message");
    this.after(random.next() * (random.chance(stragglerShare) ? STRAGGLER_MS : delayMs), arrive);
    if (!random.chance(repeatShare)) return undefined;
    this.count("repeated message");
    return this.carry(arrive);
  }

  after(delayMs, act) {
    const atMs = this.nowMs + Math.round(delayMs);
    this.agenda.splice(this.agenda.findLastIndex((each) => each.atMs > atMs) + 1, 0, { atMs, act });
  }

  runUntil(timeMs) {
    while (this.agenda.at(-1)?.atMs <= timeMs) {
      const { atMs, act } = this.agenda.pop();
      this.nowMs = atMs;
      act();
    }
    this.nowMs = timeMs;
  }

  count(what) {
    this.counts[what] = (this.counts[what] ?? 0) + 1;
  }

  note(what, detail = "") {
    this.count(what);
    this.trace(`${what} ${detail}`);
  }

  trace(text) {
    this.onTrace?.(`${this.elapsedS.toFixed(3).padStart(8)}  ${text}`);
  }
}
