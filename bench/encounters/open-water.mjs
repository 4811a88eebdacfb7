// A world for one encounter, built from the product's simulated aircraft, plume and sniffer. It keeps the truth to
// itself: the station hears only AIS and the wind ashore, and the pilot only its orders, telemetry and sensor.
import { Random } from "../../dist/foundation/common/random.js";
import { alongPlane, alongShip } from "../../dist/foundation/geo/ship-volume.js";
import { advance, airVelocity, fromBearing, KNOT_MPS, subtract } from "../../dist/foundation/geo/vector.js";
import { SimulatedMultirotor } from "../../dist/sim/simulated-multirotor.js";
import { CLEAN_AIR, mixed, SimulatedPlume } from "../../dist/sim/simulated-plume.js";
import { SIMULATED_DATA_SHEET, SimulatedSniffer } from "../../dist/sim/simulated-sniffer.js";

export const MMSI = 280_000_001;
export const CONDITIONS = ["ordinary", "calm", "following", "turning", "unheard"];
const HANDLING = { takeOffS: 10, climbMps: 3, descentMps: 2, accelerationMps2: 2.5, landingS: 30 };

/** Ranges, from memory of such ships. Places are shares of the length from the stern, or of the beam from the middle. */
const SHIPS = {
  coaster: {
    type: 70,
    lengthM: [70, 110],
    bridge: [0.08, 0.16],
    funnel: [0.03, 0.08],
    funnelM: [13, 23],
    co2KgS: [0.15, 0.45],
    sogKn: [8, 12],
  },
  feeder: {
    type: 71,
    lengthM: [130, 180],
    bridge: [0.06, 0.14],
    funnel: [0.03, 0.07],
    funnelM: [26, 38],
    co2KgS: [0.7, 1.6],
    sogKn: [13, 17],
  },
  tanker: {
    type: 80,
    lengthM: [180, 330],
    bridge: [0.14, 0.2],
    funnel: [0.07, 0.11],
    funnelM: [30, 50],
    co2KgS: [0.9, 2.8],
    sogKn: [10, 15],
  },
  container: {
    type: 71,
    lengthM: [300, 400],
    bridge: [0.55, 0.68],
    funnel: [0.15, 0.27],
    funnelM: [46, 60],
    co2KgS: [2.5, 6],
    sogKn: [14, 20],
  },
  "car carrier": {
    type: 70,
    lengthM: [170, 200],
    bridge: [0.8, 0.9],
    funnel: [0.06, 0.16],
    funnelM: [38, 47],
    co2KgS: [1, 2],
    sogKn: [14, 18],
    abeam: 0.35,
  },
  ferry: {
    type: 60,
    lengthM: [110, 220],
    bridge: [0.8, 0.92],
    funnel: [0.2, 0.42],
    funnelM: [28, 45],
    co2KgS: [1.2, 3.5],
    sogKn: [15, 21],
  },
  cruise: {
    type: 69,
    lengthM: [240, 340],
    bridge: [0.82, 0.9],
    funnel: [0.25, 0.4],
    funnelM: [52, 64],
    co2KgS: [2.5, 5],
    sogKn: [14, 19],
  },
  supply: {
    type: 90,
    lengthM: [60, 90],
    bridge: [0.7, 0.82],
    funnel: [0.58, 0.68],
    funnelM: [17, 26],
    co2KgS: [0.2, 0.5],
    sogKn: [9, 13],
  },
};

class Ship {
  /** Its antenna and heading at each step so far. */
  #wake = [];

  constructor(mmsi, random, given) {
    const kind = given.kind ?? random.pick(Object.keys(SHIPS));
    const drawn = Object.entries(SHIPS[kind]).map(([key, value]) => [
      key,
      Array.isArray(value) ? random.between(...value) : value,
    ]);
    const fuel = random.pick([...Array(7).fill([0.01, 0.1]), [0.1, 0.3], [0.3, 0.55], [0.55, 3.2]]);
    Object.assign(this, { mmsi, kind, abeam: 0, turnDegPerS: 0, heard: true }, Object.fromEntries(drawn));
    Object.assign(this, { sulphurPercent: random.between(...fuel), mastM: this.funnelM + random.between(2, 8) }, given);
    this.beamM = Math.min(60, this.lengthM / 6.2);
    this.fixError = { x: 3 * random.normal(), y: 3 * random.normal() };
    this.plume = new SimulatedPlume({ ...this, funnelHeightM: this.funnelM }, random);
  }

  get velocity() {
    return fromBearing(this.cogDeg, this.sogKn * KNOT_MPS);
  }

  sail(timeS, stepS) {
    this.cogDeg = (this.cogDeg + this.turnDegPerS * stepS + 360) % 360;
    this.at = advance(this.at, this.velocity, stepS);
    const offset = { x: this.abeam * this.beamM, y: (this.funnel - this.bridge) * this.lengthM };
    const funnel = advance(this.at, alongPlane(fromBearing(this.cogDeg, 1), offset), 1);
    this.#wake.push({ timeS, funnel, velocity: this.velocity });
    this.stepS = stepS;
  }

  funnelAt = (timeS) => {
    const index = Math.round((timeS - this.#wake[0].timeS) / this.stepS);
    const then = this.#wake[Math.max(0, Math.min(this.#wake.length - 1, index))];
    return advance(then.funnel, then.velocity, timeS - then.timeS);
  };

  /** To the nearest of the hull with its cargo, the funnel and the mast. */
  gapM({ heightM, ...position }) {
    const { x, y } = alongShip(fromBearing(this.cogDeg, 1), subtract(position, this.at));
    const over = (topM) => Math.max(0, heightM - topM);
    const alongM = Math.abs(y + (this.bridge - 0.5) * this.lengthM) - this.lengthM / 2;
    return Math.min(
      Math.hypot(Math.max(0, alongM), Math.max(0, Math.abs(x) - this.beamM / 2), over(0.85 * this.funnelM)),
      Math.hypot(x - this.abeam * this.beamM, y - (this.funnel - this.bridge) * this.lengthM, over(this.funnelM)),
      Math.hypot(x, y, over(this.mastM)),
    );
  }

  /** As class A does: more often when it is fast or turning. */
  fixAt(second, random) {
    const everyS = Math.abs(this.turnDegPerS) > 0.1 ? 3 : this.sogKn > 14 ? 6 : 10;
    if (!this.heard || (second + this.mmsi) % everyS !== 0) return undefined;
    const { x, y } = advance(this.at, this.fixError, 1);
    const cogDeg = (this.cogDeg + 0.8 * random.normal() + 360) % 360;
    return {
      x: x + random.normal(),
      y: y + random.normal(),
      sogKn: this.sogKn + 0.1 * random.normal(),
      cogDeg,
      headingDeg: this.cogDeg,
    };
  }
}

/** `given` fixes anything about the ship that would otherwise be drawn. */
export function openWater(seed, condition = CONDITIONS[seed % CONDITIONS.length], given = {}) {
  const random = new Random(seed);
  const cogDeg = given.cogDeg ?? random.between(0, 360);
  const at = advance(
    fromBearing(cogDeg, -random.between(500, 1800)),
    fromBearing(cogDeg + random.pick([90, -90]), random.between(700, 1600)),
    1,
  );
  const ship = new Ship(MMSI, random, { cogDeg, at, ...given });
  const { shoreWind, wind } = windsOf(condition, ship, random, given);
  const aircraft = new SimulatedMultirotor({ speedMps: 25, enduranceS: 2400, turnaroundS: 300, ...HANDLING }, 0);
  aircraft.wind = wind;
  const sniffer = new SimulatedSniffer(random, 0);
  // Both start while the drone is at the ship or about to be.
  const event = {
    afterS: random.between(0, 45),
    lastsS: random.between(20, 90),
    turnDegPerS: random.pick([-1, 1]) * random.between(0.1, 0.7),
  };
  let nearS;

  const world = {
    condition,
    shoreWind,
    handling: HANDLING,
    dataSheet: SIMULATED_DATA_SHEET,
    ships: [ship],
    closestM: Infinity,
    addShip: (mmsi, more) => world.ships[world.ships.push(new Ship(mmsi, random, more)) - 1],
    situation: () => ({ ...aircraft.situation, wind: undefined }),
    gapM: () => ship.gapM({ ...aircraft.position, heightM: 0 }),
    sniff: () => sniffer.latest,
    fixes: (second) => world.ships.map((each) => [each, each.fixAt(second, random)]).filter(([, fix]) => fix),
    step(guidance, timeS, stepS) {
      while (aircraft.timeMs < timeS * 1000) aircraft.run(guidance, timeS * 1000);
      if (world.gapM() < 300) nearS ??= timeS;
      const sinceS = timeS - nearS - event.afterS;
      const isOn = sinceS >= 0 && sinceS < event.lastsS;
      if (condition === "turning") ship.turnDegPerS = isOn ? event.turnDegPerS : 0;
      if (condition === "unheard") ship.heard = !isOn;
      const point = { ...aircraft.position, heightM: aircraft.heightM };
      let air = CLEAN_AIR;
      for (const each of world.ships) {
        each.sail(timeS, stepS);
        if (!aircraft.airborne) continue;
        world.closestM = Math.min(world.closestM, each.gapM(point));
        air = mixed(air, each.plume.gasesAt(point, timeS, each.funnelAt, wind));
      }
      sniffer.breathe(timeS * 1000, air);
    },
  };
  return world;
}

/** The wind at sea is stronger than the station's, and from another direction. The drone can always keep up. */
function windsOf(condition, ship, random, given) {
  if (given.wind) return { shoreWind: given.shoreWind ?? given.wind, wind: airVelocity(given.wind) };
  for (;;) {
    const shoreWind = { speedMps: random.between(2, 9), fromDeg: random.between(0, 360) };
    if (condition === "calm") shoreWind.speedMps = random.pick([0, random.between(0, 1.5)]);
    if (condition === "following") {
      shoreWind.speedMps = Math.min(11, Math.max(1, ship.sogKn * KNOT_MPS + random.between(-3, 4)));
      shoreWind.fromDeg = (ship.cogDeg + 180 + random.between(-25, 25) + 360) % 360;
    }
    const speedMps = shoreWind.speedMps * random.between(0.8, 1.35) + random.between(0, 0.5);
    const wind = airVelocity({ speedMps, fromDeg: shoreWind.fromDeg + 15 * random.normal() });
    if (Math.hypot(wind.x - ship.velocity.x, wind.y - ship.velocity.y) < 19) return { shoreWind, wind };
  }
}
