import type { Settings } from "../../station/contract/settings.js";

export const MAX_DRONES = 32;

/** The first `count` drones. Past the configured fleet, copies of it in turn, each with a cruise layer of its own. */
export function withFleetSize<Given extends Settings>(settings: Given, count: number): Given {
  const drones = settings.drones.slice(0, count);
  for (let serial = 1; drones.length < count; serial++) {
    const id = `d${serial}`;
    if (drones.some((drone) => drone.id === id)) continue;
    drones.push({ ...settings.drones[drones.length % settings.drones.length], id, cruiseHeightM: undefined });
  }
  return { ...settings, drones };
}

/** The fleet sizes worth comparing with a fleet of `count`: at most six, from one drone to two more than it. */
export function sizesAround(count: number): number[] {
  const sizes = [1, Math.ceil(count / 2), count - 1, count, count + 1, count + 2];
  return [...new Set(sizes)].filter((size) => size >= 1 && size <= MAX_DRONES).sort((a, b) => a - b);
}
