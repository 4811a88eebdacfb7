// A drone: the production pilot in a simulated aircraft, with a clock of its own, a radio that fails, a controller
// that restarts, and spells of bad behaviour. The aircraft feels the true wind, and the pilot is never told it.
import { Pilot } from "../../dist/drone/pilot/pilot.js";
import { StationWatch } from "../../dist/drone/pilot/station-watch.js";
import { DEFAULT_LINK_LOSS_S, REAL_TOLERANCES } from "../../dist/drone/pilot/types.js";
import { droneTopic } from "../../dist/foundation/protocol/topics.js";
import { SimulatedMultirotor } from "../../dist/sim/simulated-multirotor.js";
import { simulatedReading } from "../../dist/sim/simulated-sensor.js";

const MISSED_SHARE = 0.25;
/** About 1.3 km: near enough that a sortie from there could be flown. */
const MISPLACED_DEG = 0.012;

export class DroneHost {
  brokerUp = true;

  constructor(world, settings, { clockErrorMs, saysServicing }) {
    Object.assign(this, { world, settings, id: settings.id, saysServicing });
    this.ownClockErrorMs = clockErrorMs;
    this.aircraft = new SimulatedMultirotor(settings, world.nowMs);
    this.startController({}, []);
  }

  get position() {
    return this.pilot.plane.toLatLon(this.aircraft.position);
  }

  /** What the aircraft's instruments show. */
  get situation() {
    return { ...this.aircraft.situation, wind: undefined };
  }

  /** `memory` and `results` are what a controller finds in its folder. */
  startController(memory, results) {
    const { world } = this;
    const { lat, lon } = world.settings.bases[0];
    this.pilot = new Pilot({
      ...this.settings,
      ...{ base: { lat, lon }, linkLossS: DEFAULT_LINK_LOSS_S, ...REAL_TOLERANCES, simulated: true },
      seed: world.random.below(2 ** 32),
    });
    this.clockErrorMs = 0;
    this.setClock();
    this.watch = new StationWatch();
    this.pilot.remember(memory);
    for (const result of results) this.pilot.reporter.unconfirmed.add(result, 0);
    this.pilot.update(world.nowMs, this.situation);
  }

  /** It is a few seconds before it has the broker again, and so the retained zones. */
  restartController() {
    const { pilot, world } = this;
    const unconfirmed = pilot.reporter.unconfirmed;
    unconfirmed.hurry();
    const results = Array.from({ length: unconfirmed.size }, () => unconfirmed.takeDue(world.nowMs)).flat();
    this.startController(JSON.parse(JSON.stringify(pilot.memory)), results);
    world.auditor.controllerRestarted(this.id);
  }

  step() {
    const { world, id, aircraft } = this;
    this.flyOn();
    aircraft.wind = world.wind.velocity;
    if (world.begins("controller restart", id)) this.restartController();
    this.setClock();
    this.setBroker(!["radio down", "controller restart"].some((kind) => world.suffers(kind, id)));
    this.watchStation();
    for (const visit of this.pilot.takeFinished()) this.reportSoon(visit);
    this.send();
    if (world.suffers("twin", id)) this.playTwin();
    if (world.begins("false result", id)) this.sendFalseResult();
    world.auditor.droneFlew(this);
  }

  receive(name, payload, retained = false) {
    const { world, id } = this;
    if (!this.brokerUp || world.suffers("deaf", id)) return;
    this.flyOn();
    const { pilot } = this;
    world.auditor.droneHears(id, name, payload, retained);
    if (name === "connection") this.watch.hearPresence(world.nowMs, payload, retained);
    if (name === "airspace") pilot.receiveAirspace(payload);
    if (name === "traffic") pilot.receiveTraffic(world.nowMs, payload);
    if (name === "receipt") pilot.reporter.unconfirmed.confirm(payload.resultId);
    if (name === "order") this.watch.hearOrder(world.nowMs);
    this.watchStation();
    if (name === "order" && payload.visits.length > 0 && world.suffers("refusing", id)) {
      const { orderId, revision } = payload;
      pilot.reporter.ack({ orderId, revision, accepted: false, reason: "unable" });
    } else if (name === "order") {
      pilot.receiveOrder(world.nowMs, payload);
    }
    this.send();
  }

  flyOn() {
    const { pilot, aircraft, world } = this;
    while (aircraft.timeMs < world.nowMs) {
      aircraft.run(pilot.guidance, Math.min(world.nowMs, Math.max(pilot.wakeMs, aircraft.timeMs + 1)));
      pilot.update(aircraft.timeMs, this.situation);
    }
  }

  setClock() {
    const errorMs = this.world.suffers("drone clock wrong", this.id)?.errorMs ?? this.ownClockErrorMs;
    if (errorMs !== this.clockErrorMs) this.pilot.noteClockStep(errorMs - this.clockErrorMs);
    this.clockErrorMs = errorMs;
  }

  setBroker(radioWorks) {
    const up = radioWorks && !this.world.suffers("broker down");
    if (up === this.brokerUp) return;
    this.brokerUp = up;
    if (up) for (const [name, payload] of this.world.retained) this.receive(name, payload, true);
    else this.watch.loseBroker();
    // The broker sends the last will, or the drone says that it is back.
    this.transmit("connection", { online: up });
  }

  watchStation() {
    const { nowMs } = this.world;
    const sinceMs = this.watch.awaySinceMs(nowMs) ?? (this.brokerUp ? undefined : nowMs);
    this.pilot.setLink(sinceMs ?? nowMs, sinceMs === undefined, this.brokerUp);
  }

  reportSoon(visit) {
    const { world } = this;
    world.auditor.visitFinished(this.id, visit.mmsi);
    const reading = world.random.chance(MISSED_SHARE) ? null : simulatedReading(visit.mmsi, world.random);
    world.after(world.random.pick([0, 0, 8000, 70_000]), () => {
      world.auditor.resultMade(this.id, this.pilot.reporter.result(world.nowMs, visit, reading));
      this.send();
    });
  }

  send() {
    const { world, id } = this;
    for (const { name, payload } of this.pilot.reporter.take()) {
      world.auditor.droneSaid(id, name, payload);
      if (!world.suffers("mute", id)) this.transmit(name, name === "state" ? this.distorted(payload) : payload);
    }
  }

  distorted(state) {
    const { world, id } = this;
    if (world.suffers("faulty", id)) return { ...state, status: "fault" };
    if (world.suffers("garbled", id)) return { ...state, status: "idle" };
    const hidesServicing = state.status === "servicing" && !this.saysServicing;
    const asIfReady = hidesServicing && { status: "ready", enduranceS: this.settings.enduranceS };
    const isMisplaced = world.suffers("misplaced", id) && !this.aircraft.airborne;
    return { ...state, ...asIfReady, lat: state.lat + (isMisplaced ? MISPLACED_DEG : 0) };
  }

  /** A second controller with this id sits at the base, and takes the connection every other second. */
  playTwin() {
    const { world } = this;
    if (!this.aircraft.airborne || !this.brokerUp || world.elapsedS % 2 === 0) return;
    // Each of the two would lose messages and time alike, so the twin speaks only where that can't hide the real one.
    if (!world.auditor.isHeardFlying(this.id) || world.suffers("mute", this.id)) return;
    const { lat, lon } = world.settings.bases[0];
    const topicOf = (name) => droneTopic(world.settings.station.id, this.id, name);
    const time = new Date(world.nowMs + this.clockErrorMs).toISOString();
    world.count("twin state");
    world.station.receive(topicOf("connection"), '{"online":true}');
    world.station.receive(topicOf("state"), JSON.stringify({ time, status: "ready", lat, lon, enduranceS: 400 }));
  }

  /** A suspect reading that can't be true. */
  sendFalseResult() {
    const { world, pilot, position } = this;
    const { orderId = "no-such-order", mmsi = world.lastShip ?? 1 } = pilot;
    const time = new Date(world.nowMs).toISOString();
    const lie = world.random.pick([
      { orderId: "no-such-order" },
      { lat: position.lat + 0.2 },
      { time: "9999-12-31T23:59:59-10:00" },
    ]);
    const reading = { outcome: "sampled", so2Ppb: 200, co2Ppm: 50, simulated: true };
    const result = {
      resultId: `false-${this.id}-${world.nowMs}`,
      orderId,
      mmsi,
      time,
      ...position,
      ...reading,
      ...lie,
    };
    pilot.reporter.unconfirmed.add(result, 0);
    world.auditor.resultMade(this.id, result);
  }

  transmit(name, payload) {
    const { world } = this;
    const [topic, text] = [droneTopic(world.settings.station.id, this.id, name), JSON.stringify(payload)];
    world.carry(() => world.station.receive(topic, text));
  }
}
