import { InputError } from "../foundation/common/input-error.js";
import { magnitude } from "../foundation/geo/vector.js";
import type { StationParts } from "./assembly.js";
import type { Settings } from "./contract/settings.js";
import { MAX_BASE_SPREAD_M } from "./site/settings-problems.js";

/** Throws `InputError` for settings that only a new station can take up. Every track and route is on the old plane. */
export function checkReconfigurable({ site }: StationParts, { bases }: Settings): void {
  const far = bases.find((base) => magnitude(site.plane.toPlane(base)) > MAX_BASE_SPREAD_M);
  if (!far) return;
  const limit = `${MAX_BASE_SPREAD_M / 1000} km`;
  throw new InputError(`bases: ${far.id} is over ${limit} from where the station started, which needs a restart`);
}

/**
 * Changes the settings under the running parts, so that nothing that they know is lost. Most read them afresh each
 * time. Those that work something out from them are told here.
 */
export function reconfigure(nowMs: number, parts: StationParts, settings: Settings, hasWindSensor: boolean): void {
  const { site, weather, targets, fleet, air, plans, dispatcher } = parts;
  site.reconfigure(settings);
  weather.reconfigure(hasWindSensor);
  targets.reconfigure();
  fleet.reconfigure(nowMs);
  air.reconfigure(nowMs);
  plans.requestSoon();
  dispatcher.attendAll(nowMs);
}
