import { isoTime } from "../../../src/foundation/common/time.js";
import { LocalPlane } from "../../../src/foundation/geo/plane.js";
import { ZERO } from "../../../src/foundation/geo/vector.js";
import { SimulatedDrone } from "../../../src/sim/simulated-drone.js";

export const BASE = { lat: -33.9, lon: -71.7 };
export const plane = new LocalPlane(BASE);
export const START_MS = Date.UTC(2024, 5, 1);
export const at = (timeS) => isoTime(START_MS + timeS * 1000);
export const secondsOf = (timeMs) => (timeMs - START_MS) / 1000;
export const place = (x, y) => plane.toLatLon({ x, y });

/** A ship that is at (x, y) at `etaS`, moving at (vx, vy). */
export function visit(mmsi, etaS, x, y, { vx = 0, vy = 0, dwellS = 60, ...more } = {}) {
  const where = place(x, y);
  return { mmsi, eta: at(etaS), ...where, ...plane.toCourse(where, { x: vx, y: vy }), dwellS, ...more };
}

export function box(left, bottom, right, top) {
  return { name: "zone", outline: [place(left, bottom), place(right, bottom), place(right, top), place(left, top)] };
}

/** A simulated drone on a clock that starts at 0 s, with all that it has said and where it has been. */
export function rig(options = {}) {
  const settings = { speedMps: 25, enduranceS: 1200, reserveS: 200, turnaroundS: 300, seed: 1, ...options };
  const drone = new SimulatedDrone({ id: "d1", base: BASE, nowMs: START_MS, ...settings });
  const self = {
    drone,
    timeS: 0,
    wind: ZERO,
    messages: [],
    finished: [],
    track: [],
    get nowMs() {
      return START_MS + self.timeS * 1000;
    },
    get state() {
      return self.named("state").at(-1);
    },
    get landedS() {
      return secondsOf(drone.flights.at(-1).landMs);
    },
    /** Each finished visit as [mmsi, completed, start, end], to a tenth of a second. */
    get dwells() {
      const tenths = ({ timeMs }) => Math.round(secondsOf(timeMs) * 10) / 10;
      return self.finished.map(({ mmsi, completed, path }) => [mmsi, completed, tenths(path[0]), tenths(path.at(-1))]);
    },
    named: (name) => self.messages.filter((each) => each.name === name).map(({ payload }) => payload),
    send(name, payload) {
      const replies = drone.receive(self.nowMs, name, payload);
      self.messages.push(...replies);
      return replies.find((each) => each.name === "ack")?.payload;
    },
    /** Sends an order issued now, and gives "accepted" or the reason. */
    order(revision, visits, more = {}) {
      const now = at(self.timeS);
      const times = { issuedAt: now, expiresAt: at(self.timeS + 30), launchAt: now };
      const ack = self.send("order", {
        orderId: "o1",
        revision,
        ...times,
        visits,
        home: { ...BASE, eta: now },
        ...more,
      });
      return ack?.accepted ? "accepted" : ack?.reason;
    },
    runTo(timeS, stepS = 1) {
      while (self.timeS < timeS) {
        self.timeS = Math.min(timeS, self.timeS + stepS);
        const { messages, finished } = drone.step(self.nowMs, self.wind);
        self.messages.push(...messages);
        self.finished.push(...finished);
        self.track.push(plane.toPlane(drone.position));
      }
    },
    blow(x, y) {
      self.wind = { x, y };
      self.messages.push(...drone.step(self.nowMs, self.wind).messages);
    },
  };
  return self;
}
