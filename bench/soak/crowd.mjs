import { encodeReport } from "../../dist/foundation/ais/encoder.js";
import { Random } from "../../dist/foundation/common/random.js";
import { LocalPlane } from "../../dist/foundation/geo/plane.js";
import { advance, fromBearing, KNOT_MPS } from "../../dist/foundation/geo/vector.js";

export const BASE = { lat: 54.473, lon: 12.502 };
export const SHIP_COUNT = 5000;
const FIRST_MMSI = 280_000_000;
const SPEED_KN = 12;

/** Ships under way 8 to 19 km from the base, every one a target, each sending a sentence a second to `socket`. */
export class Crowd {
  sent = 0;
  #plane = new LocalPlane(BASE);
  #startMs = performance.now();
  #reported = 0;

  constructor(socket) {
    const random = new Random(1);
    this.socket = socket;
    this.ships = Array.from({ length: SHIP_COUNT }, (_, index) => ({
      mmsi: FIRST_MMSI + index,
      position: fromBearing(random.between(0, 360), random.between(8000, 19_000)),
      cogDeg: random.below(360),
      movedMs: Date.now(),
    }));
    this.timer = setInterval(() => this.#sendDue(), 10);
  }

  /** Reports the new course at once, and returns it. */
  turn(mmsi, byDeg) {
    const ship = this.ships[mmsi - FIRST_MMSI];
    this.#move(ship);
    ship.cogDeg = (ship.cogDeg + byDeg + 360) % 360;
    this.socket.write(this.#sentence(ship));
    return ship.cogDeg;
  }

  stop() {
    clearInterval(this.timer);
  }

  #sendDue() {
    const due = Math.floor(((performance.now() - this.#startMs) / 1000) * SHIP_COUNT);
    let text = "";
    while (this.#reported < due) text += this.#sentence(this.ships[this.#reported++ % SHIP_COUNT]);
    this.socket.write(text);
  }

  #move(ship) {
    const nowMs = Date.now();
    ship.position = advance(
      ship.position,
      fromBearing(ship.cogDeg, SPEED_KN * KNOT_MPS),
      (nowMs - ship.movedMs) / 1000,
    );
    ship.movedMs = nowMs;
  }

  #sentence(ship) {
    this.#move(ship);
    this.sent++;
    const { mmsi, cogDeg, movedMs } = ship;
    const fix = { ...this.#plane.toLatLon(ship.position), second: Math.floor(movedMs / 1000) % 60, coarse: false };
    const motion = { sogKn: SPEED_KN, cogDeg, headingDeg: cogDeg, turnDegPerMin: 0, navStatus: 0 };
    return `${encodeReport({ kind: "position", timeMs: movedMs, mmsi, aisClass: "A", ...fix, ...motion })[0]}\r\n`;
  }
}
