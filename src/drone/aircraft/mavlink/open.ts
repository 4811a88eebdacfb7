import { printable } from "../../../foundation/common/text.js";
import type { LatLon } from "../../../foundation/geo/plane.js";
import { quietWarnings } from "../../../foundation/link/quiet-log.js";
import type { Aircraft, Log, Sensor } from "../adapter.js";
import { Link } from "./autopilot-link.js";
import { loadLibrary } from "./library.js";
import { MavlinkAircraft } from "./mavlink-aircraft.js";
import { parseUdpUrl } from "./udp.js";
import { UdpSensor } from "./udp-sensor.js";

export interface MavlinkOptions {
  url: string;
  allowArming?: boolean;
  sensorUrl?: string;
  drone: { enduranceS: number; turnaroundS: number };
  home: LatLon;
  log: Log;
}

export interface MavlinkBridge {
  aircraft: Aircraft;
  sensor?: Sensor;
  close(): void;
}

/** Opens the sockets. It does not wait for the autopilot: until that is heard, the aircraft has no telemetry. */
export async function openMavlink(options: MavlinkOptions): Promise<MavlinkBridge> {
  const { url, sensorUrl, drone, home, allowArming = false } = options;
  const address = parseUdpUrl(url, "--mavlink", ["udp", "udpin", "udpout"]);
  const sensorAddress = sensorUrl === undefined ? undefined : parseUdpUrl(sensorUrl, "--sensor", ["udp"]);
  const warn = quietWarnings({ warn: (_, text) => options.log("warn", text) });
  const log: Log = (level, text) => (level === "warn" ? warn({}, printable(text)) : options.log(level, text));

  const link = await Link.open(await loadLibrary(), address, log);
  const aircraft = new MavlinkAircraft(link, { ...drone, home, allowArming }, log);
  try {
    const sensor = sensorAddress && (await UdpSensor.open(sensorAddress, log));
    const close = (): void => {
      link.close();
      sensor?.close();
    };
    return { aircraft, sensor, close };
  } catch (error) {
    link.close();
    throw error;
  }
}
