import type { Log } from "../../drone/aircraft/adapter.js";
import { readAutopilot } from "../../drone/aircraft/mavlink/autopilot-report.js";
import type { MavlinkOptions } from "../../drone/aircraft/mavlink/open.js";
import { readSecret } from "../../io/options/secret.js";
import type { Config } from "../config/load.js";
import { autopilotText } from "./autopilot-text.js";
import { findDrone } from "./configured.js";

/** The flags of `plumewatch drone` that are for a real aircraft. */
export interface MavlinkFlags {
  allowArming?: boolean;
  sensor?: string;
  signingKey?: string;
  keepFence?: boolean;
  check?: boolean;
  json?: boolean;
}

export function mavlinkOptions(
  config: Config,
  { id, mavlink: url, signingKey, ...flags }: MavlinkFlags & { id: string; mavlink: string },
  { stateFolder, log }: { stateFolder: string; log: Log },
): MavlinkOptions {
  const { drone, home } = findDrone(config, id);
  return {
    ...drone,
    cruiseHeightM: drone.cruiseHeightM ?? config.safety.lowestCruiseHeightM,
    home,
    url,
    signingSecret: signingKey === undefined ? undefined : readSecret({ file: signingKey }, "--signing-key"),
    sensorUrl: flags.sensor,
    allowArming: flags.allowArming,
    keepFence: flags.keepFence,
    stateFolder,
    log,
  };
}

/** `plumewatch drone --check`. It fails if the bridge would not launch. */
export async function checkAutopilot(options: MavlinkOptions, json = false): Promise<void> {
  const report = await readAutopilot(options);
  console.log(json ? JSON.stringify(report) : autopilotText(report));
  if (report.holds.length > 0) process.exitCode = 1;
}
