import { USUAL_CEILING_M } from "../../foundation/geo/heights.js";
import type { Settings } from "../contract/settings.js";

/** Twice the largest fleet, so that a neighbour's can be left to it. */
const MAX_LAYERS = 64;

/** No drone is sent higher. Unless it is set, a height that the config names raises it, as for a base on a cliff. */
export function ceilingM({ safety, inspection, drones }: Settings): number {
  const named = [safety.lowestCruiseHeightM, inspection.sampleHeightM, ...drones.map((each) => each.cruiseHeightM)];
  return safety.ceilingM ?? Math.max(USUAL_CEILING_M, ...named.map((heightM) => heightM ?? 0));
}

export function areApart(aM: number, bM: number, { safety }: Settings): boolean {
  return Math.abs(aM - bM) >= safety.heightSeparationM - 1e-6;
}

/**
 * The heights that are lent to drones with none of their own, the preferred first. There is always one. Of two
 * neighbouring stations, the one whose id sorts first prefers the low ones, so that they differ even with no link.
 */
export function sharedLayersM(settings: Settings): number[] {
  const { safety, inspection, drones, station, cooperation } = settings;
  const takenM = [inspection.sampleHeightM, ...drones.map((each) => each.cruiseHeightM)].flatMap((each) => each ?? []);
  const topM = ceilingM(settings) + 1e-6;
  const layersM = Array.from(
    { length: MAX_LAYERS },
    (_, n) => safety.lowestCruiseHeightM + n * safety.heightSeparationM,
  )
    .filter((heightM) => heightM <= topM)
    .filter((heightM) => takenM.every((otherM) => areApart(heightM, otherM, settings)));
  if (layersM.length === 0) return [safety.lowestCruiseHeightM];
  const before = cooperation.neighbours.filter((id) => id < station.id).length;
  if (before === 0) return layersM;
  const wantedM = layersM[Math.round(((layersM.length - 1) * before) / cooperation.neighbours.length)];
  return layersM.sort((aM, bM) => Math.abs(aM - wantedM) - Math.abs(bM - wantedM));
}

/** In the order of `settings.drones`. In a fleet that outnumbers its layers, several prefer the same one. */
export function preferredLayersM(settings: Settings): number[] {
  const layersM = sharedLayersM(settings);
  let count = 0;
  return settings.drones.map(({ cruiseHeightM }) => cruiseHeightM ?? layersM[count++ % layersM.length]);
}
