import { type Controller, startOverheard } from "../../drone/controller/controller.js";
import type { BrokerOptions, ControllerOptions } from "../../drone/controller/controller-options.js";
import { InputError } from "../../foundation/common/input-error.js";
import { printable } from "../../foundation/common/text.js";
import type { LatLon } from "../../foundation/geo/plane.js";
import { droneEndpoint } from "../../io/mqtt/endpoint.js";
import { LEAST_SEARCH_S } from "../../sim/simulated-waters.js";
import type { DroneSettings } from "../../station/contract/settings.js";
import type { Config } from "../config/load.js";
import { LiveSimulatedAircraft, simulatedSensor } from "./simulation.js";

export type Extras = Pick<ControllerOptions, "stateFolder" | "linkLossS" | "log">;

/** Throws `InputError` if the config has no such drone. */
export function findDrone(config: Config, id: string): { drone: DroneSettings; home: LatLon } {
  const drone = config.drones.find((each) => each.id === id);
  const base = config.bases.find((each) => each.id === drone?.base);
  if (drone && base) return { drone, home: { lat: base.lat, lon: base.lon } };
  const ids = config.drones.map((each) => each.id).join(", ");
  throw new InputError(`The config has no drone "${printable(id)}". Give --id one of: ${ids}`);
}

/** Starts a controller for one of the config's drones, with that drone's own broker account. */
export function startConfiguredDrone(
  config: Config,
  id: string,
  parts: Extras & Pick<ControllerOptions, "aircraft" | "sensor" | "sniffer">,
  onOrder: (payload: unknown) => void = () => {},
): Promise<Controller> {
  const { drone, home } = findDrone(config, id);
  const { speedMps, enduranceS, reserveS } = drone;
  const { url, options } = droneEndpoint(config, id);
  const mqtt = { url, ...options } as BrokerOptions;
  return startOverheard(
    { station: config.station.id, id, home, speedMps, enduranceS, reserveS, mqtt, ...parts },
    onOrder,
  );
}

/** The same, with a simulated aircraft and sensor. The aircraft flies in the config's wind. */
export function startSimulatedDrone(config: Config, id: string, extras: Extras): Promise<Controller> {
  const { drone, home } = findDrone(config, id);
  const aircraft = new LiveSimulatedAircraft(drone, home, config.wind, drone);
  const sniffer = config.inspection.dwellS >= LEAST_SEARCH_S ? aircraft.newSniffer() : undefined;
  return startConfiguredDrone(
    config,
    id,
    { ...extras, aircraft, sniffer, sensor: simulatedSensor() },
    sniffer?.hearOrder,
  );
}
