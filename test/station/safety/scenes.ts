import { Rig } from "../rig.js";

export const SHIP = 211000001;
export const FULL = "database or disk is full";

/** A station with one ship to inspect, before its first second. */
export function ready(overrides = {}) {
  const rig = new Rig(overrides);
  rig.addShip(SHIP, 0, 4000);
  return rig;
}

/** The same, with d1 in the air. */
export function flying(overrides = {}) {
  const rig = ready(overrides);
  rig.launch();
  return rig;
}

export const sortieIds = (rig) => [...new Set(rig.published("order").map(({ orderId }) => orderId))];
export const holdOf = (rig, id = "d1") => rig.view().drones.find((drone) => drone.id === id).hold;
