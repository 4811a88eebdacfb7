import { ZERO } from "../../foundation/geo/vector.js";
import { Problem } from "./problem.js";

/** One frozen moment on a plane, in metres, seconds and metres per second. */
export interface Instance {
  name?: string;
  bases: readonly Base[];
  drones: readonly Drone[];
  ships: readonly Ship[];
  /** The velocity of the air. */
  wind?: { x: number; y: number };
  /** How long a drone travels with each ship. */
  dwell?: number;
}

export interface Base {
  id: string;
  x: number;
  y: number;
}

export interface Drone {
  id: string;
  base: string;
  /** Through the air. */
  speed: number;
  endurance?: number;
  maxShips?: number;
}

export interface Ship {
  id: string;
  x: number;
  y: number;
  vx: number;
  vy: number;
  /** 1 if left out. */
  value?: number;
  /** When its inspection must be over. */
  until?: number;
}

/** Compiles an instance that has been checked. */
export function compile(instance: Instance): Problem {
  const bases = new Map(instance.bases.map((base) => [base.id, { x: base.x, y: base.y }]));
  return new Problem({
    wind: instance.wind ?? ZERO,
    dwellS: instance.dwell ?? 0,
    ships: instance.ships.map(({ x, y, vx, vy, value = 1, until = Infinity }) => ({
      at: { x, y },
      velocity: { x: vx, y: vy },
      value,
      untilS: until,
    })),
    drones: instance.drones.map(({ base: id, speed, endurance = Infinity, maxShips = Infinity }) => {
      const base = bases.get(id) as Base;
      return { base, start: base, startS: 0, speedMps: speed, landByS: endurance, maxShips };
    }),
  });
}
