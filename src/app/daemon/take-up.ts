import type { HttpStation } from "../../io/http/server.js";
import type { StationLink } from "../../io/mqtt/station-link.js";
import { destinationOf } from "../../io/webhooks/send-post.js";
import type { Webhooks } from "../../io/webhooks/webhooks.js";
import { settingsShape } from "../../station/contract/settings.js";
import type { Config } from "../config/load.js";
import { FEED_SECTIONS, type FeedSwitch } from "./feed-switch.js";
import type { Housekeeping } from "./housekeeping.js";
import type { Logger } from "./log.js";
import type { StationLoop } from "./station-loop.js";

interface RunningParts {
  loop: StationLoop;
  link: StationLink;
  http: HttpStation;
  feeds: FeedSwitch;
  webhooks: Webhooks;
  housekeeping: Housekeeping;
  log: Logger;
}

const STATION_SECTIONS = [...Object.keys(settingsShape), "windSensor"];

/** Hands a changed config to the running parts. All that can refuse it, with an `InputError`, comes first. */
export async function takeUp(parts: RunningParts, config: Config, changed: string[]): Promise<void> {
  const { loop, link, http, feeds, webhooks, housekeeping, log } = parts;
  const touches = (sections: string[]): boolean => changed.some((key) => sections.includes(key.split(".")[0]));
  const droneIds = (): string[] => loop.summary().drones.map(({ id }) => id);
  const renewStation = loop.prepare(config, config.windSensor !== undefined);
  const renewLink = link.prepare(config);
  const renewHttp = touches(["http"]) ? http.prepare(config.http) : undefined;
  if (touches(["alerts"])) config.alerts.webhooks.forEach(destinationOf);
  if (touches(FEED_SECTIONS) || !feeds.isRunning) await feeds.switchTo(config);

  if (touches(["alerts"])) webhooks.configure(config.alerts.webhooks);
  renewHttp?.();
  housekeeping.setLimits(config.database);
  log.level = config.log.level;
  // A drone that has left the config stays in the fleet until a reload finds it down.
  if (touches(STATION_SECTIONS) || droneIds().length > config.drones.length) renewStation();
  renewLink(droneIds());
}
