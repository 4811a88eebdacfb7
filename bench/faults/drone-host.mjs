// A simulated drone with a clock of its own, a radio that fails, and spells of bad behaviour.
import { airVelocity } from "../../dist/foundation/geo/vector.js";
import { droneTopic } from "../../dist/foundation/protocol/topics.js";
import { SimulatedDrone } from "../../dist/sim/simulated-drone.js";
import { simulatedReading } from "../../dist/sim/simulated-sensor.js";

const MISSED_SHARE = 0.25;

export class DroneHost {
  linkUp = true;

  constructor(world, settings, clockErrorMs) {
    const [base] = world.settings.bases;
    this.world = world;
    this.id = settings.id;
    this.clockErrorMs = clockErrorMs;
    this.wind = airVelocity(world.settings.wind);
    this.drone = new SimulatedDrone({ ...settings, base, nowMs: this.clockMs, seed: world.random.below(2 ** 32) });
  }

  get clockMs() {
    return this.world.nowMs + this.clockErrorMs;
  }

  step() {
    const { world, drone } = this;
    this.setLink(!world.suffers("broker down") && !world.suffers("radio down", this.id));
    const { messages, finished } = drone.step(this.clockMs, this.wind);
    for (const visit of finished) {
      world.auditor.visitFinished(this.id, visit.mmsi);
      const reading = world.random.chance(MISSED_SHARE) ? null : simulatedReading(visit.mmsi, world.random);
      world.after(world.random.pick([0, 0, 8000, 70_000]), () => {
        world.auditor.resultMade();
        this.send(drone.report(this.clockMs, visit, reading));
      });
    }
    this.send(messages);
    world.auditor.droneFlew(this.id, drone.position, drone.flights.at(-1));
  }

  receive(name, payload) {
    const { world } = this;
    if (!this.linkUp || world.suffers("deaf", this.id)) return;
    if (name === "order" && payload.visits.length > 0 && world.suffers("refusing", this.id)) {
      const { orderId, revision } = payload;
      this.send([{ name: "ack", payload: { orderId, revision, accepted: false, reason: "unable" } }]);
    } else {
      this.send(this.drone.receive(this.clockMs, name, payload));
    }
  }

  setLink(up) {
    if (up === this.linkUp) return;
    this.linkUp = up;
    this.drone.setLink(this.clockMs, up);
    // The broker sends the last will, or the drone says that it is back.
    this.transmit("connection", { online: up });
  }

  send(messages) {
    const { world, id } = this;
    for (const { name, payload } of messages) {
      world.auditor.droneSaid(id, name, payload);
      if (world.suffers("mute", id)) continue;
      this.transmit(name, name === "state" && world.suffers("faulty", id) ? { ...payload, status: "fault" } : payload);
    }
  }

  transmit(name, payload) {
    const { world } = this;
    const [topic, text] = [droneTopic(world.settings.station.id, this.id, name), JSON.stringify(payload)];
    world.carry(() => world.station.receive(topic, text));
  }
}
