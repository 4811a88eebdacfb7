import { isoTime } from "../../src/foundation/common/time.js";
import { advance, distanceM, subtract } from "../../src/foundation/geo/vector.js";
import { plane } from "./rig.js";

/**
 * The least that an integrator might write. It flies to each ship's own position, and sends whole-second
 * times, no ack, no `mmsi`, and its last `orderId` for ever.
 */
export class PlainDrone {
  status = "ready";
  at = { x: 0, y: 0 };
  order = null;
  sampled = [];
  /** The battery at each landing. */
  landedWithS = [];
  #done = new Set();
  #dwell = null;

  constructor(rig, id, { stateEveryS = 1, fullS = 2400, saysSampling = true } = {}) {
    Object.assign(this, { rig, id, stateEveryS, fullS, saysSampling, enduranceS: fullS });
    Object.assign(rig.drones[id], { speaks: false, answers: false });
    rig.eachSecond.push(() => this.#step());
  }

  #step() {
    const { rig, id } = this;
    this.#fly();
    if ((rig.nowMs / 1000) % this.stateEveryS !== 0) return;
    const status = this.status === "sampling" && !this.saysSampling ? "flying" : this.status;
    const { orderId, revision } = this.order ?? {};
    const time = isoTime(rig.nowMs).replace(".000", "");
    rig.say(id, "state", { time, status, ...plane.toLatLon(this.at), enduranceS: this.enduranceS, orderId, revision });
  }

  #fly() {
    const { rig } = this;
    const order = rig.lastOrder(this.id);
    if (order?.orderId !== this.order?.orderId) this.#done.clear();
    this.order = order;
    const visit = order?.visits.find(({ mmsi }) => !this.#done.has(mmsi));
    if (this.status === "ready" && !(visit && rig.nowMs > Date.parse(order.launchAt))) return;
    this.enduranceS--;
    if (!visit) return this.#goHome();

    const velocity = plane.toVelocity(visit, visit.sogKn, visit.cogDeg);
    const lateS = (rig.nowMs - Date.parse(visit.eta)) / 1000;
    const there = this.#moveTo(advance(plane.toPlane(visit), velocity, Math.max(0, lateS))) && lateS >= 0;
    if (this.#dwell?.mmsi !== visit.mmsi) this.#dwell = there ? { mmsi: visit.mmsi, sinceMs: rig.nowMs } : null;
    this.status = this.#dwell ? "sampling" : "flying";
    if (!this.#dwell || rig.nowMs - this.#dwell.sinceMs < visit.dwellS * 1000) return;
    this.#done.add(visit.mmsi);
    this.sampled.push(visit.mmsi);
    rig.result(this.id, visit.mmsi);
  }

  #goHome() {
    this.status = this.#moveTo(plane.toPlane(this.order.home)) ? "ready" : "returning";
    if (this.status !== "ready") return;
    this.landedWithS.push(this.enduranceS);
    this.enduranceS = this.fullS;
  }

  /** True once it is there. */
  #moveTo(point) {
    const { speedMps } = this.rig.settings.drones.find(({ id }) => id === this.id);
    const awayM = distanceM(point, this.at);
    this.at = awayM <= speedMps ? point : advance(this.at, subtract(point, this.at), speedMps / awayM);
    return awayM <= speedMps;
  }
}
