import { z } from "zod";
import { airTrafficSchema } from "../../io/feeds/air-source-config.js";
import { recordingSchema, sourceSchema, windSensorSchema } from "../../io/feeds/source-config.js";
import { httpSchema } from "../../io/http/http-config.js";
import { mqttSchema } from "../../io/mqtt/mqtt-config.js";
import { alertsSchema } from "../../io/webhooks/webhook-config.js";
import { settingsShape } from "../../station/contract/settings.js";

const database = z.strictObject({
  path: z.string().min(1).default("plumewatch.db"),
  keepDays: z.number().min(1).max(36_500).default(14),
  maxBytes: z.int().min(1_000_000).default(250_000_000),
});

const log = z.strictObject({
  level: z.enum(["debug", "info", "warn", "error"]).default("info"),
  /** `auto` is text on a terminal and JSON elsewhere. */
  format: z.enum(["auto", "json", "text"]).default("auto"),
});

export const configSchema = z.strictObject({
  ...settingsShape,
  sources: z
    .array(sourceSchema)
    .max(32)
    .prefault([{ type: "udp", host: "127.0.0.1", port: 10_110 }]),
  windSensor: windSensorSchema.optional(),
  airTraffic: airTrafficSchema.prefault({}),
  alerts: alertsSchema.prefault({}),
  recording: recordingSchema.optional(),
  mqtt: mqttSchema.prefault({}),
  database: database.prefault({}),
  http: httpSchema.prefault({}),
  log: log.prefault({}),
});

export type CheckedConfig = z.infer<typeof configSchema>;
