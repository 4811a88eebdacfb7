import { dirname, join } from "node:path";
import type { Log } from "../../drone/aircraft/adapter.js";
import type { Controller } from "../../drone/controller/controller.js";
import { InputError } from "../../foundation/common/input-error.js";
import { isoTime } from "../../foundation/common/time.js";
import { brokerUrl } from "../../io/mqtt/endpoint.js";
import { type Config, loadConfig } from "../config/load.js";
import { findDrone, startConfiguredDrone, startSimulatedDrone } from "./configured.js";

export interface DroneCommandOptions {
  config: string;
  id: string;
  stateDir?: string;
  linkLoss: number;
  mavlink?: string;
  allowArming?: boolean;
  sensor?: string;
}

/** `plumewatch drone`. It returns when the process is told to stop. */
export async function runDrone(options: DroneCommandOptions): Promise<void> {
  if (options.mavlink === undefined && (options.allowArming || options.sensor !== undefined)) {
    throw new InputError("--allow-arming and --sensor are for a real aircraft: add --mavlink, or leave them out");
  }
  const config = loadConfig(options.config);
  const log: Log = (level, text) => console.error(`${isoTime(Date.now())} ${level} ${options.id}: ${text}`);
  const told = new Promise((resolve) => process.once("SIGINT", resolve).once("SIGTERM", resolve));
  const controller = await start(config, options, log);
  const kind = options.mavlink === undefined ? "a simulated aircraft" : "a MAVLink aircraft";
  log("info", `Controlling ${kind} for station ${config.station.id} at ${brokerUrl(config.mqtt)}.`);
  await told;
  await controller.stop();
}

async function start(config: Config, options: DroneCommandOptions, log: Log): Promise<Controller> {
  const { id, mavlink: url, allowArming = false, sensor: sensorUrl } = options;
  const { drone, home } = findDrone(config, id);
  const root = options.stateDir ?? join(dirname(config.database.path), "plumewatch-results");
  const extras = { stateFolder: join(root, config.station.id, id), linkLossS: options.linkLoss, log };
  if (url === undefined) return startSimulatedDrone(config, id, extras);

  const { openMavlink } = await import("../../drone/aircraft/mavlink/open.js");
  const { aircraft, sensor, close } = await openMavlink({ url, allowArming, sensorUrl, drone, home, log });
  try {
    const controller = await startConfiguredDrone(config, id, { ...extras, aircraft, sensor });
    return { stop: () => controller.stop().finally(close) };
  } catch (error) {
    await close();
    throw error;
  }
}
