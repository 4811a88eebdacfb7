import { InputError } from "../../foundation/common/input-error.js";
import { roundTo } from "../../foundation/common/numbers.js";
import { Random } from "../../foundation/common/random.js";
import { printable } from "../../foundation/common/text.js";
import { fromBearing, KNOT_MPS, magnitude, subtract, type Vector } from "../../foundation/geo/vector.js";
import type { Instance, Ship } from "./instance.js";
import { MAX_DRONES, MAX_SHIPS, MAX_SPEED_MPS } from "./instance-limits.js";

export interface GenerateOptions {
  /** 1 if left out. */
  seed?: number;
  /** Adds what the paper leaves out: endurance, dwell, wind, values, deadlines and, from four drones, a second base. */
  patrol?: boolean;
}

const PARTS = {
  K: { meaning: "drones", most: MAX_DRONES, isCount: true },
  N: { meaning: "ships", most: MAX_SHIPS, isCount: true },
  V: { meaning: "the drones' speed in m/s", most: MAX_SPEED_MPS, isCount: false },
  X: { meaning: "the width in km", most: 1000, isCount: false },
  Y: { meaning: "the height in km", most: 1000, isCount: false },
} as const;
type Dataset = Record<keyof typeof PARTS, number>;

const PATROL = { enduranceS: 2100, dwellS: 90, windShare: 0.24, highestValue: 5, secondBaseShare: 0.75 };

/** The dataset generator (§6.1), for a name such as K3N30V25X20Y10, whose parts may come in any order. */
export function generateInstance(name: string, { seed = 1, patrol = false }: GenerateOptions = {}): Instance {
  const { K: droneCount, N: shipCount, V: speed, X: widthKm, Y: heightKm } = parseDatasetName(name);
  const random = new Random(seed);
  const size = { x: widthKm * 1000, y: heightKm * 1000 };
  const ships = Array.from({ length: shipCount }, (_, index) => randomShip(`s${index + 1}`, size, random));
  const bases = [{ id: "b1", x: 0, y: 0 }];
  if (patrol && droneCount >= 4) bases.push({ id: "b2", x: size.x * PATROL.secondBaseShare, y: 0 });
  const limit = patrol ? { endurance: PATROL.enduranceS } : { maxShips: Math.ceil(shipCount / droneCount) };
  const drones = Array.from({ length: droneCount }, (_, index) => {
    return { id: `d${index + 1}`, base: bases[index % bases.length].id, speed, ...limit };
  });
  const fullName = `K${droneCount}N${shipCount}V${speed}X${widthKm}Y${heightKm}`;
  if (!patrol) return { name: fullName, bases, drones, ships };

  const wind = fromBearing(random.between(0, 360), speed * PATROL.windShare);
  for (const ship of ships) {
    ship.value = 1 + random.below(PATROL.highestValue);
    ship.until = Math.round(Math.min(exitS(ship.x, ship.vx, size.x), exitS(ship.y, ship.vy, size.y)));
  }
  return { name: fullName, bases, drones, wind: { x: round(wind.x), y: round(wind.y) }, dwell: PATROL.dwellS, ships };
}

function parseDatasetName(name: string): Dataset {
  const refuse = (cause: string): never => {
    throw new InputError(`"${printable(name.slice(0, 60))}" is no dataset name like K3N30V25X20Y10: ${cause}`);
  };
  if (!/^([KNVXY]\d+(\.\d+)?)+$/i.test(name)) refuse("each part is K, N, V, X or Y and a number");
  const found = [...name.toUpperCase().matchAll(/([A-Z])([\d.]+)/g)];
  const read = (letter: keyof Dataset): number => {
    const { meaning, most, isCount } = PARTS[letter];
    const parts = found.filter((part) => part[1] === letter);
    if (parts.length !== 1) refuse(`${letter} (${meaning}) must be given once`);
    const value = Number(parts[0][2]);
    const least = letter === "N" ? 0 : isCount ? 1 : 0.1;
    if (value < least || value > most || (isCount && !Number.isInteger(value)))
      refuse(`${letter} (${meaning}) must be a ${isCount ? "whole " : ""}number from ${least} to ${most}`);
    return value;
  };
  return { K: read("K"), N: read("N"), V: read("V"), X: read("X"), Y: read("Y") };
}

/** Of two random places, the ship is at the one farther from the base, and heads for the other at 10 to 20 knots. */
function randomShip(id: string, size: Vector, random: Random): Ship {
  const place = (): Vector => ({ x: random.between(0, size.x), y: random.between(0, size.y) });
  const [target, present] = [place(), place()].sort((a, b) => magnitude(a) - magnitude(b));
  const course = subtract(target, present);
  const scale = (random.between(10, 20) * KNOT_MPS) / magnitude(course);
  return { id, x: round(present.x), y: round(present.y), vx: round(course.x * scale), vy: round(course.y * scale) };
}

/** When something that moves along an axis leaves the stretch from 0 to `sizeM`. */
function exitS(atM: number, speedMps: number, sizeM: number): number {
  return speedMps === 0 ? Infinity : ((speedMps > 0 ? sizeM : 0) - atM) / speedMps;
}

/** To three decimals, and never -0, which JSON can't hold. */
function round(value: number): number {
  return roundTo(value, 3) + 0;
}
