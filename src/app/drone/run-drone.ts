import { dirname, join } from "node:path";
import type { Log } from "../../drone/aircraft/adapter.js";
import { type MavlinkOptions, openMavlink } from "../../drone/aircraft/mavlink/open.js";
import { openUdpSniffer, type UdpSniffer } from "../../drone/aircraft/mavlink/udp-sniffer.js";
import type { Controller } from "../../drone/controller/controller.js";
import { InputError } from "../../foundation/common/input-error.js";
import { isoTime } from "../../foundation/common/time.js";
import { brokerUrl } from "../../io/mqtt/endpoint.js";
import { readDataSheet } from "../config/data-sheet.js";
import { type Config, loadConfig } from "../config/load.js";
import { type Extras, startConfiguredDrone, startSimulatedDrone } from "./configured.js";
import { checkAutopilot, type MavlinkFlags, mavlinkOptions } from "./mavlink-drone.js";

export interface DroneCommandOptions extends MavlinkFlags {
  config: string;
  id: string;
  stateDir?: string;
  linkLoss: number;
  mavlink?: string;
  sniffer?: string;
  dataSheet?: string;
}

const MAVLINK_FLAGS = ["allowArming", "sensor", "sniffer", "signingKey", "keepFence", "check"] as const;

/** `plumewatch drone`. It returns when the process is told to stop. */
export async function runDrone(options: DroneCommandOptions): Promise<void> {
  if (options.mavlink === undefined && MAVLINK_FLAGS.some((flag) => options[flag] !== undefined)) {
    const flags = "--allow-arming, --sensor, --sniffer, --signing-key, --keep-fence and --check";
    throw new InputError(`${flags} are for a real aircraft: add --mavlink, or leave them out`);
  }
  if (options.json && !options.check) throw new InputError("--json is for --check: add that, or leave it out");
  if (options.dataSheet !== undefined && options.sniffer === undefined)
    throw new InputError("--data-sheet is for --sniffer: add that, or leave it out");
  const config = loadConfig(options.config);
  const log: Log = (level, text) => console.error(`${isoTime(Date.now())} ${level} ${options.id}: ${text}`);
  const root = options.stateDir ?? join(dirname(config.database.path), "plumewatch-results");
  const extras = { stateFolder: join(root, config.station.id, options.id), linkLossS: options.linkLoss, log };
  const { mavlink } = options;
  const bridge = mavlink === undefined ? undefined : mavlinkOptions(config, { ...options, mavlink }, extras);
  if (bridge && options.check) return checkAutopilot(bridge, options.json);
  const told = new Promise((resolve) => process.once("SIGINT", resolve).once("SIGTERM", resolve));
  const controller = await start(config, options, extras, bridge);
  const kind = options.mavlink === undefined ? "a simulated aircraft" : "a MAVLink aircraft";
  log("info", `Controlling ${kind} for station ${config.station.id} at ${brokerUrl(config.mqtt)}.`);
  await told;
  await controller.stop();
}

async function start(
  config: Config,
  options: DroneCommandOptions,
  extras: Extras,
  bridge?: MavlinkOptions,
): Promise<Controller> {
  const { id, sniffer: url, dataSheet } = options;
  if (!bridge) return startSimulatedDrone(config, id, extras);
  const sheet = dataSheet === undefined ? {} : readDataSheet(dataSheet);
  const { aircraft, sensor, close: closeBridge } = await openMavlink(bridge);
  let sniffer: UdpSniffer | undefined;
  const close = async (): Promise<void> => {
    sniffer?.close();
    await closeBridge();
  };
  try {
    sniffer = url === undefined ? undefined : await openUdpSniffer(url, sheet, bridge.log);
    const controller = await startConfiguredDrone(config, id, { ...extras, aircraft, sensor, sniffer });
    return { stop: () => controller.stop().finally(close) };
  } catch (error) {
    await close();
    throw error;
  }
}
