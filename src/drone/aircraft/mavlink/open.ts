import { printable } from "../../../foundation/common/text.js";
import { quietWarnings } from "../../../foundation/link/quiet-log.js";
import type { Aircraft, Log, Sensor } from "../adapter.js";
import { openLine, parseLineUrl } from "./autopilot-line.js";
import { Link } from "./autopilot-link.js";
import { loadLibrary } from "./library.js";
import { MavlinkAircraft, type MavlinkSettings } from "./mavlink-aircraft.js";
import { Signer, signingKey } from "./signing.js";
import { parseUdpUrl } from "./udp.js";
import { UdpSensor } from "./udp-sensor.js";

export interface LinkOptions {
  url: string;
  /** The key or passphrase that messages are signed with. */
  signingSecret?: string;
  log: Log;
}

export interface MavlinkOptions extends LinkOptions, MavlinkSettings {
  sensorUrl?: string;
}

export interface MavlinkBridge {
  aircraft: Aircraft;
  sensor?: Sensor;
  close(): void;
}

export async function openLink({ url, signingSecret, log }: LinkOptions): Promise<Link> {
  const address = parseLineUrl(url);
  const signer = signingSecret === undefined ? undefined : new Signer(signingKey(signingSecret));
  return new Link(await loadLibrary(), await openLine(address, log), log, signer);
}

/** Opens the sockets. It does not wait for the autopilot: until that is heard, the aircraft has no telemetry. */
export async function openMavlink(options: MavlinkOptions): Promise<MavlinkBridge> {
  const { sensorUrl } = options;
  const sensorAddress = sensorUrl === undefined ? undefined : parseUdpUrl(sensorUrl, "--sensor", ["udp"]);
  const warn = quietWarnings({ warn: (_, text) => options.log("warn", text) });
  const log: Log = (level, text) => (level === "warn" ? warn({}, printable(text)) : options.log(level, text));

  const link = await openLink({ ...options, log });
  const aircraft = new MavlinkAircraft(link, options, log);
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
