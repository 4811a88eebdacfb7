// The safety rules of docs/safety.md, judged against the world's own wind, clocks and positions.
import { Auditor } from "./auditor.mjs";

/** How long a station that is up and connected may take to do what it must. */
const REACTION_MS = 4000;
/** The pilot's patience with a lost link, and a beat. */
const TURN_HOME_MS = 34_000;
const HOME_M = 5;
const TOLERANCE_S = 1;
/** Layers are 10 m apart, so two drones that are nearer than this are in one place. */
const APART_M = 8;
const CEILING_M = 120;
/** A drone may use its reserve to wait here for its turn, and to come down. */
const NEAR_HOME_M = 150;

export class SafetyAuditor extends Auditor {
  /** Since when the station has been running and connected. */
  upSinceMs = Infinity;
  /** The last true reading that the station was given. */
  wind = null;
  /** The home of each order id, and the ids that were called off for good. */
  homes = new Map();
  stopped = new Set();

  stationListening() {
    super.stationListening();
    this.upSinceMs = this.world.nowMs;
  }

  /** A drone that has left the config is unknown from now on, and one that is back has yet to be heard. */
  stationReloaded() {
    this.upSinceMs = this.world.nowMs;
  }

  stationStopped() {
    // A reading is on the disk within a tick or two, if the disk works.
    if (!this.wind?.isStored) this.wind = null;
    for (const drone of this.drones.values()) Object.assign(drone, { heard: undefined, ignoredMs: undefined });
  }

  secondPassed() {
    const { station, nowMs } = this.world;
    this.checkGaps();
    if (!station.connected) return;
    if (this.wind && !station.process.commitFailed && nowMs - this.wind.sinceMs >= 1000) this.wind.isStored = true;
    if (nowMs - this.upSinceMs < REACTION_MS) return;
    for (const [id, drone] of this.drones) {
      this.checkStop(id, drone);
      if (nowMs - drone.ignoredMs < 1000) this.checkTroubleShows(id, drone);
    }
  }

  // 1. A stop always gets through.

  commandAnswered(command, outcome) {
    super.commandAnswered(command, outcome);
    const { name, drone: named } = command;
    const { station } = this.world;
    if (outcome.accepted && (name === "resume" || name === "unground")) {
      const [{ controls }] = [...this.query("SELECT controls FROM controls"), { controls: "{}" }];
      const { paused, grounded = [] } = JSON.parse(controls);
      if (name === "resume" ? paused : grounded.includes(named))
        this.breach("no false success", `${name} is not stored`);
    }
    if ((name !== "recall" && name !== "ground") || !(outcome.accepted || outcome.failed)) return;
    for (const [id, drone] of this.drones) {
      if ((named ?? id) !== id || !drone.lastSent) continue;
      if (outcome.accepted && !station.connected && this.isFlyingToShips(id, drone))
        this.breach("no false success", `${id} can't have been told`);
      this.stopped.add(drone.lastSent.orderId);
    }
  }

  isFlyingToShips(id, drone) {
    const { aircraft, pilot } = this.hostOf(id);
    const { orderId, ships } = drone.lastSent ?? {};
    return aircraft.airborne && pilot.mmsi !== undefined && pilot.orderId === orderId && ships.length > 0;
  }

  checkStop(id, drone) {
    if (!this.isFlyingToShips(id, drone)) return;
    const { station, nowMs, settings } = this.world;
    const isLeftOut = !station.readConfig().drones.some((each) => each.id === id);
    if (this.stopped.has(drone.lastSent.orderId)) this.breach("a stop gets through", `${id} has not been sent home`);
    if (isLeftOut) this.breach("no drone is forgotten", `${id} has left the config, and has not been sent home`);
    if (this.wind?.speedMps > settings.safety.maxWindMps && nowMs - this.wind.sinceMs > REACTION_MS)
      this.breach("no flight in a known gale", `${id} has not been sent home`);
  }

  heartbeatPublished({ online }) {
    if (online && this.world.station.process.commitFailed) this.breach("online means working", "the disk is failing");
  }

  droneHears(id, name, payload, retained) {
    const drone = this.drones.get(id);
    if (name === "order" || (name === "connection" && payload.online && !retained)) drone.liveMs = this.world.nowMs;
    if (name === "connection") drone.knowsHeartbeat = true;
  }

  controllerRestarted(id) {
    super.controllerRestarted(id);
    Object.assign(this.drones.get(id), { knowsHeartbeat: false, isWindUnknown: true });
  }

  // 2. What is in the air is remembered.

  orderPublished(id, order, stationClockMs) {
    const { orderId, home, visits, expiresAt } = order;
    const { nowMs } = this.world;
    const isNew = !this.homes.has(orderId);
    const place = `${home.lat},${home.lon}`;
    if (isNew) this.homes.set(orderId, place);
    if (this.homes.get(orderId) !== place) this.breach("a sortie keeps its home", `${orderId} is sent to ${place}`);
    if (visits.length > 0 && this.stopped.has(orderId))
      this.breach("a stop gets through", `${orderId} has ships again`);
    if (visits.length === 0 && Date.parse(expiresAt) < nowMs + this.hostOf(id).clockErrorMs + 60_000)
      this.breach("a stop gets through", `${id} would take it for expired`);
    if (visits.length > 0 && isNew) this.checkLaunch(id, order, stationClockMs);
    super.orderPublished(id, order, stationClockMs);
  }

  checkLaunch(id, { orderId, launchAt, home }, stationClockMs) {
    const { nowMs, settings } = this.world;
    const drone = this.drones.get(id);
    if (this.wind?.speedMps > settings.safety.maxWindMps)
      this.breach("no flight in a known gale", `${orderId} launches`);
    if (drone.heard?.status !== "ready") return;
    if (Math.abs(drone.heard.lat - home.lat) > 0.01) this.breach("no launch far from the base", orderId);
    const restedMs = nowMs + Date.parse(launchAt) - stationClockMs - this.hostOf(id).aircraft.flight?.landMs;
    // The station dates a landing by the drone's clock, which may be this far behind.
    if (restedMs < (drone.settings.turnaroundS - 2 * settings.safety.maxClockSkewS) * 1000)
      this.breach("a turnaround is kept", `${orderId} launches ${(restedMs / 1000).toFixed(0)} s after a landing`);
  }

  droneFlew(host) {
    super.droneFlew(host);
    const { id, aircraft, pilot } = host;
    const { nowMs, wind } = this.world;
    const drone = this.drones.get(id);
    const { flight } = aircraft;
    if (aircraft.airborne && pilot.mmsi && drone.knowsHeartbeat && nowMs - drone.liveMs > TURN_HOME_MS)
      this.breach("a dead station is noticed", `${id} flies on to ${pilot.mmsi}`);
    // 3. Unknown wind is not calm. No plan can allow for a wind that the station was never told.
    if (flight !== drone.flight) Object.assign(drone, { flight, isWindUnknown: nowMs - wind.changedMs < 90_000 });
    if (aircraft.airborne && (wind.changedMs >= flight.launchMs || !this.knowsWind())) drone.isWindUnknown = true;
    if (Math.hypot(aircraft.position.x, aircraft.position.y) > NEAR_HOME_M) drone.awayMs = nowMs;
    if (aircraft.airborne || !flight || drone.judged === flight) return;
    drone.judged = flight;
    const { enduranceS, reserveS } = drone.settings;
    const flownS = (drone.awayMs - flight.launchMs) / 1000;
    if (flownS > enduranceS - reserveS + TOLERANCE_S && !drone.isWindUnknown)
      this.breach("no drone uses its reserve", `${id} flew ${flownS.toFixed(0)} s of ${enduranceS.toFixed(0)}`);
    const awayM = Math.hypot(aircraft.position.x, aircraft.position.y);
    if (flight.ditched) this.world.note("ditching");
    else if (awayM > HOME_M) this.breach("a sortie keeps its home", `${id} landed ${awayM.toFixed(0)} m away`);
  }

  windReported(speedMps) {
    if (speedMps !== this.wind?.speedMps) this.wind = { speedMps, sinceMs: this.world.nowMs, isStored: false };
  }

  knowsWind() {
    const { scenario, wind } = this.world;
    return !scenario.windSensor || this.wind?.speedMps === wind.speedMps;
  }

  // 4. Two drones are never in one place.

  checkGaps() {
    const before = this.places ?? new Map();
    const aloft = this.world.drones.filter(({ aircraft }) => aircraft.airborne && aircraft.heightM > 0);
    this.places = new Map(
      aloft.map(({ id, aircraft: { position, heightM } }) => [id, [position.x, position.y, heightM]]),
    );
    for (const [id, place] of this.places) {
      if (place[2] > CEILING_M + 0.5)
        this.breach("no drone passes the ceiling", `${id} is at ${place[2].toFixed(0)} m`);
      for (const [other, otherPlace] of this.places) {
        if (other >= id) continue;
        const gap = difference(place, otherPlace);
        const apartM = nearestM(
          before.has(id) && before.has(other) ? difference(before.get(id), before.get(other)) : gap,
          gap,
        );
        if (apartM < 50) this.world.count("second with two drones within 50 m");
        if (apartM >= APART_M) continue;
        const where = `${Math.hypot(place[0], place[1]).toFixed(0)} m from the base and ${place[2].toFixed(0)} m up`;
        this.breach(
          "two drones are never in one place",
          `${other} and ${id} are ${apartM.toFixed(1)} m apart, ${where}`,
        );
      }
    }
  }

  // 5. An implausible result clears no ship, and accuses none.

  receiptPublished(id, resultId) {
    super.receiptPublished(id, resultId);
    const [row] = this.query("SELECT verdict, doubt FROM inspections WHERE result_id = ?", resultId);
    if (resultId.startsWith("false-") && row && (row.doubt === null || row.verdict !== "inconclusive"))
      this.breach("a false result is flagged", resultId);
    if (!resultId.startsWith("false-") && row?.doubt) this.world.note("true result doubted", row.doubt);
  }

  alertPublished(alert) {
    super.alertPublished(alert);
    if (alert.resultId.startsWith("false-")) this.breach("a false result is flagged", `${alert.resultId} is alerted`);
  }

  // 6. Silence is not health.

  beforeStationEvent(event, stationClockMs, connected) {
    super.beforeStationEvent(event, stationClockMs, connected);
    const { nowMs, settings } = this.world;
    if (event.kind === "unusable") this.drones.get(event.from.drone).ignoredMs = nowMs;
    if (event.kind !== "drone" || event.message.name !== "state") return;
    const drone = this.drones.get(event.drone);
    const state = event.message.payload;
    if (Math.abs(Date.parse(state.time) - stationClockMs) <= settings.safety.maxClockSkewS * 1000) {
      if (Date.parse(state.time) >= drone.stateMs) drone.heard = state;
      Object.assign(drone, { timelyMs: nowMs, ignoredMs: undefined });
    } else if (nowMs - drone.heardMs > settings.safety.droneSilentS * 1000 && !(nowMs - drone.timelyMs < 31_000)) {
      drone.ignoredMs = nowMs;
    }
  }

  refusalPublished(id) {
    this.drones.get(id).toldMs = this.world.nowMs;
  }

  checkTroubleShows(id, drone) {
    const { station, nowMs } = this.world;
    if (nowMs - this.upSinceMs < 10_000) return;
    if (!(nowMs - drone.toldMs <= 7000)) this.breach("what is ignored shows", `${id} is not told`);
    if (this.world.elapsedS % 10 === 0 && !station.summary().problems.some((text) => text.includes(id)))
      this.breach("what is ignored shows", `no problem names ${id}`);
  }

  /** Whether the station has just had a true state of the drone in the air. */
  isHeardFlying(id) {
    const { heard, heardMs } = this.drones.get(id);
    return ["flying", "sampling", "returning"].includes(heard?.status) && this.world.nowMs - heardMs < 2000;
  }

  hostOf(id) {
    return this.world.drones.find((host) => host.id === id);
  }
}

const difference = (a, b) => a.map((each, axis) => each - b[axis]);
const dot = (a, b) => a.reduce((sum, each, axis) => sum + each * b[axis], 0);

/** The least length of a gap that changes evenly: two drones can pass through each other between two looks. */
function nearestM(from, to) {
  const change = difference(to, from);
  const share = Math.max(0, Math.min(1, -dot(from, change) / (dot(change, change) || 1)));
  return Math.hypot(...from.map((each, axis) => each + share * change[axis]));
}
