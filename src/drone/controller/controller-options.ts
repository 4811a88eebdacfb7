import { z } from "zod";
import { InputError } from "../../foundation/common/input-error.js";
import type { LatLon } from "../../foundation/geo/plane.js";
import { dataSheetSchema } from "../../foundation/protocol/evidence.js";
import { placeShape } from "../../foundation/protocol/messages.js";
import { idSchema as id } from "../../foundation/protocol/topics.js";
import type { Aircraft, Log, Sensor, Sniffer } from "../aircraft/adapter.js";

export interface BrokerOptions {
  /** `mqtt://`, `mqtts://`, `ws://` or `wss://`, without credentials. */
  url: string;
  /** 4 is MQTT 3.1.1, the default. */
  protocolVersion?: 4 | 5;
  username?: string;
  password?: string | Buffer;
  /** The contents of PEM files. */
  ca?: string | Buffer;
  cert?: string | Buffer;
  key?: string | Buffer;
}

export interface ControllerOptions {
  /** The station's id and the drone's, as in the station's config. */
  station: string;
  id: string;
  /** Where to land when there is no order to say, as after a restart in flight. */
  home: LatLon;
  /** Cruise speed through the air. */
  speedMps: number;
  /** Flight time on a full battery, reserve included. */
  enduranceS: number;
  /** Flight time to have left over home. It must cover the descent. */
  reserveS: number;
  mqtt: BrokerOptions;
  /** Holds results until the station confirms them. Each drone needs its own. */
  stateFolder: string;
  aircraft: Aircraft;
  sensor?: Sensor;
  /** In place of `sensor`. With both, the sensor takes the visits whose order doesn't describe the ship. */
  sniffer?: Sniffer;
  /** How long the broker or the station may be away before the drone comes home. The default is 30. */
  linkLossS?: number;
  /** The default writes to standard error. */
  log?: Log;
}

const method = z.custom((value) => typeof value === "function", "must be a function");

const optionsSchema = z
  .strictObject({
    station: id,
    id,
    home: z.object(placeShape),
    speedMps: z.number().positive(),
    enduranceS: z.number().positive(),
    reserveS: z.number().nonnegative(),
    mqtt: z.object({
      url: z.string().refine(isBrokerUrl, "give an address such as mqtt://127.0.0.1:1883, with no credentials in it"),
    }),
    stateFolder: z.string().min(1),
    aircraft: z.object({ telemetry: method, takeOff: method, flyTo: method, land: method }),
    sensor: z.object({ start: method, stop: method }).optional(),
    sniffer: dataSheetSchema.extend({ read: method }).optional(),
    linkLossS: z.number().positive().optional(),
    log: method.optional(),
  })
  .refine(({ reserveS, enduranceS }) => reserveS < enduranceS, {
    path: ["reserveS"],
    error: "must be below enduranceS",
  });

function isBrokerUrl(text: string): boolean {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  return /^(mqtts?|wss?):$/.test(url?.protocol ?? "") && url?.hostname !== "" && !url?.username && !url?.password;
}

/** Callers in plain JavaScript have no compiler to tell them. */
export function checkOptions(options: ControllerOptions): void {
  const { error } = optionsSchema.safeParse(options);
  if (!error) return;
  const problems = error.issues.map(({ path, message }) => `${path.join(".") || "options"}: ${message}`);
  throw new InputError(`The controller's options are not valid. ${problems.join("; ")}`);
}
