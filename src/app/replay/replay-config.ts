import { InputError } from "../../foundation/common/input-error.js";
import { counted } from "../../foundation/common/text.js";
import { formatDuration } from "../../foundation/common/time.js";
import type { LatLon } from "../../foundation/geo/plane.js";
import { BUSY_RADIUS_KM, BusyWater } from "../../io/logs/busy-water.js";
import { UNDER_WAY_KN } from "../../io/logs/survey.js";
import { type Config, parseConfig } from "../config/load.js";
import type { TimedLog } from "./timed-log.js";

const DEFAULT_DRONES = 2;

/** A config for a replay that was given none. `note` is told what had to be assumed. */
export async function assumeConfig(
  log: TimedLog,
  base: LatLon | undefined,
  note: (text: string) => void,
): Promise<Config> {
  const config = parseConfig(
    {
      station: { id: "replay" },
      bases: [{ id: "b1", ...(base ?? (await pickBase(log, note))) }],
      drones: Array.from({ length: DEFAULT_DRONES }, (_, index) => ({ id: `d${index + 1}`, base: "b1" })),
      // A short log may never say what its ships are.
      inspection: { shipTypes: "any" },
    },
    process.cwd(),
  );
  const [{ speedMps, enduranceS }] = config.drones;
  const range = "radiusKm" in config.area ? ` within ${config.area.radiusKm} km` : "";
  note(
    `No config: assuming drones of ${speedMps} m/s and ${formatDuration(enduranceS)}, and ships of any type${range}.`,
  );
  return config;
}

async function pickBase(log: TimedLog, note: (text: string) => void): Promise<LatLon> {
  const [underWay, anywhere] = [new BusyWater(), new BusyWater()];
  for (const report of await log.peek()) {
    if (report.kind !== "position" || report.lat === null || report.lon === null) continue;
    ((report.sogKn ?? 0) >= UNDER_WAY_KN ? underWay : anywhere).add(report.mmsi, report.lat, report.lon);
  }
  const water = underWay.busiest() ?? anywhere.busiest();
  if (!water) throw new InputError("No ship in the log gives a position, so there is no water to put a base by.");
  const [lat, lon] = [water.lat, water.lon].map((degrees) => Number(degrees.toFixed(4)));
  note(
    `Picked a base at ${lat},${lon}, in the busiest water (${counted(water.ships, "ship")} within about ` +
      `${BUSY_RADIUS_KM} km). Give --base LAT,LON to put it ashore.`,
  );
  return { lat, lon };
}
