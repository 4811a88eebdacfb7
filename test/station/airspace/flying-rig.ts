import { advance, airVelocity, distanceM, fromBearing, KNOT_MPS } from "../../../src/foundation/geo/vector.js";
import { SimulatedDrone } from "../../../src/sim/simulated-drone.js";
import { plane, Rig } from "../rig.js";

/**
 * A station whose drones are the real pilot in simulated multirotors. `passes(drone, name)` may drop a message in
 * either direction, and `cutOff` holds the drones whose link is down.
 */
export class FlyingRig extends Rig {
  flyers = new Map();
  cutOff = new Set();
  passes = () => true;
  helicopters = [];
  #delivered = 0;

  constructor(overrides = {}) {
    const inspection = { shipTypes: "any", dwellS: 40, ...overrides.inspection };
    super({ aircraft: "realistic", planning: { policy: "nearest" }, ...overrides, inspection });
    this.planEveryS = 10;
    for (const [seed, settings] of this.settings.drones.entries()) {
      const base = this.settings.bases.find(({ id }) => id === settings.base);
      Object.assign(this.drones[settings.id], { speaks: false, answers: false });
      this.flyers.set(
        settings.id,
        new SimulatedDrone({ ...settings, base, handling: settings, nowMs: this.nowMs, seed }),
      );
    }
    this.eachSecond.push(() => this.#fly());
  }

  /** Where each drone that is off the ground truly is. */
  get aloft() {
    return [...this.flyers.values()]
      .map((flyer) => ({
        id: flyer.id,
        ...plane.toPlane(flyer.position),
        heightM: flyer.aircraft.heightM,
        up: flyer.airborne,
      }))
      .filter(({ up, heightM }) => up && heightM > 0);
  }

  /** One that passes over `through` after `inS`, and never gives way. */
  sendHelicopter(through, inS, cogDeg, speedMps = 55) {
    const velocity = fromBearing(cogDeg, speedMps);
    this.helicopters.push({
      at: advance(through, velocity, -inS),
      velocity,
      cogDeg,
      sogKn: speedMps / KNOT_MPS,
      nearestM: Infinity,
    });
  }

  runUntil(isDone, limitS = 1200) {
    for (let second = 0; !isDone(); second++) {
      if (second === limitS) throw new Error(`not done after ${limitS} s: ${isDone}`);
      this.run(1);
    }
  }

  status(id) {
    return this.flyers.get(id).pilot.status;
  }

  /** As often as a real ship, which also spares the test most of its work. */
  reportShip(mmsi) {
    if ((this.nowMs / 1000) % 6 === 1) super.reportShip(mmsi);
  }

  #fly() {
    const tell = (id, messages) => {
      for (const { name, payload } of messages) if (this.passes(id, name)) this.say(id, name, payload);
    };
    const messages = this.sent.slice(this.#delivered);
    this.#delivered = this.sent.length;
    for (const [id, flyer] of this.flyers) {
      for (const { name, drone = id, payload } of this.cutOff.has(id) ? [] : messages) {
        if (drone === id && this.passes(id, name)) tell(id, flyer.receive(this.nowMs - 990, name, payload));
      }
      flyer.setLink(this.nowMs, !this.cutOff.has(id));
      const { messages: said, finished } = flyer.step(this.nowMs, airVelocity(this.settings.wind));
      tell(id, [...said, ...finished.flatMap((visit) => flyer.report(this.nowMs, visit, { so2Ppb: 5, co2Ppm: 50 }))]);
    }
    for (const [index, each] of this.helicopters.entries()) {
      each.at = advance(each.at, each.velocity, 1);
      each.nearestM = Math.min(each.nearestM, ...this.aloft.map((drone) => distanceM(drone, each.at)));
      const rest = { name: null, ageS: 0, altitude: { metres: 90, over: "pressure" }, onGround: false, climbMps: 0 };
      const report = {
        id: `4B000${index}`,
        ...plane.toLatLon(each.at),
        sogKn: each.sogKn,
        cogDeg: each.cogDeg,
        ...rest,
      };
      this.handle({ kind: "aircraft", report });
    }
  }
}

/** Keeps the least distances between two of the rigs' drones: in all, and across while they are at one height. */
export function watchGaps(...rigs) {
  const least = { apartM: Infinity, acrossM: Infinity, highestM: 0 };
  rigs.at(-1).eachSecond.push(() => {
    const all = rigs.flatMap(({ aloft }) => aloft);
    for (const [index, a] of all.entries()) {
      least.highestM = Math.max(least.highestM, a.heightM);
      for (const b of all.slice(0, index)) {
        const upM = Math.abs(a.heightM - b.heightM);
        least.apartM = Math.min(least.apartM, Math.hypot(distanceM(a, b), upM));
        if (upM < 8) least.acrossM = Math.min(least.acrossM, distanceM(a, b));
      }
    }
  });
  return least;
}
