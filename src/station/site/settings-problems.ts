import { magnitude } from "../../foundation/geo/vector.js";
import type { Settings } from "../contract/settings.js";
import { Site } from "./site.js";

export interface SettingsProblem {
  path: (string | number)[];
  message: string;
}

/** The plane stays true to 0.2 % out to the far edge of an area round the furthest base. */
const MAX_BASE_SPREAD_M = 200_000;
/** Finding the way round zones takes time that grows with the cube of their corners. */
const MAX_ZONE_CORNERS = 400;
const MAX_AREA_CORNERS = 2000;

/** What is wrong between fields that are each valid alone. */
export function settingsProblems(settings: Settings): SettingsProblem[] {
  const problems = [
    ...repeatedIds(settings, "bases"),
    ...repeatedIds(settings, "drones"),
    ...droneProblems(settings),
    ...sizeProblems(settings),
  ];
  if (settings.cooperation.neighbours.includes(settings.station.id)) {
    problems.push({ path: ["cooperation", "neighbours"], message: "a station is not its own neighbour" });
  }
  return problems.length > 0 ? problems : siteProblems(settings);
}

function repeatedIds(settings: Settings, list: "bases" | "drones"): SettingsProblem[] {
  const ids = settings[list].map(({ id }) => id);
  return ids.flatMap((id, index) =>
    ids.indexOf(id) < index ? [{ path: [list, index, "id"], message: `"${id}" is used twice` }] : [],
  );
}

function droneProblems({ drones, bases, safety }: Settings): SettingsProblem[] {
  const problems: SettingsProblem[] = [];
  for (const [index, drone] of drones.entries()) {
    const add = (key: string, message: string): number => problems.push({ path: ["drones", index, key], message });
    if (!bases.some(({ id }) => id === drone.base)) {
      add("base", `there is no base "${drone.base}"; the bases are ${bases.map(({ id }) => id).join(", ")}`);
    }
    if (drone.reserveS >= drone.enduranceS) {
      add("reserveS", `a reserve of ${drone.reserveS} s leaves nothing of an endurance of ${drone.enduranceS} s`);
    }
    const tooClose = drones
      .slice(0, index)
      .find(
        (other) =>
          Math.abs((other.cruiseHeightM ?? Number.NaN) - (drone.cruiseHeightM ?? Number.NaN)) <
          safety.heightSeparationM,
      );
    if (tooClose)
      add("cruiseHeightM", `it is less than ${safety.heightSeparationM} m from the height of "${tooClose.id}"`);
  }
  return problems;
}

function sizeProblems({ area, safety }: Settings): SettingsProblem[] {
  const problems: SettingsProblem[] = [];
  const limits = [
    { path: ["area"], regions: Array.isArray(area) ? area : [], most: MAX_AREA_CORNERS },
    { path: ["safety", "keepOut"], regions: safety.keepOut, most: MAX_ZONE_CORNERS },
  ];
  for (const { path, regions, most } of limits) {
    const corners = regions
      .flatMap(({ outline, holes }) => [outline, ...holes])
      .reduce((sum, ring) => sum + ring.length, 0);
    if (corners > most) problems.push({ path, message: `it has ${corners} corners; simplify it to at most ${most}` });
  }
  if (Array.isArray(area) && area.length === 0) problems.push({ path: ["area"], message: "it holds no polygon" });
  return problems;
}

function siteProblems(settings: Settings): SettingsProblem[] {
  const { plane, shape, airspace } = new Site(settings);
  const problems: SettingsProblem[] = [];
  for (const [index, base] of settings.bases.entries()) {
    const at = plane.toPlane(base);
    const path = ["bases", index];
    if (magnitude(at) > MAX_BASE_SPREAD_M) {
      problems.push({
        path,
        message: `it is over ${MAX_BASE_SPREAD_M / 1000} km from the first base; give it a station of its own`,
      });
    } else if (!airspace.isClear(at)) {
      problems.push({ path, message: `it is inside a keep-out zone, or within ${shape.clearanceM} m of one` });
    }
  }
  // A zone with its coordinates swapped would silently protect nothing.
  const rings = [
    { path: ["area"], outlines: shape.polygons.map(({ outline }) => outline) },
    { path: ["safety", "keepOut"], outlines: shape.keepOut },
  ];
  for (const { path, outlines } of rings) {
    if (outlines.flat().some((corner) => magnitude(corner) > 3 * MAX_BASE_SPREAD_M)) {
      problems.push({
        path,
        message: `a corner is over ${(3 * MAX_BASE_SPREAD_M) / 1000} km from the first base; GeoJSON puts longitude before latitude`,
      });
    }
  }
  return problems;
}
