import { z } from "zod";
import { sharedDronesSchema, trafficSchema } from "./air-traffic.js";
import * as messages from "./messages.js";
import { type DroneTopicName, droneTopic, type StationTopicName, stationTopic } from "./topics.js";

// The JSON Schemas and the AsyncAPI file in docs/, made from the schemas that the code itself checks with.

interface Topic {
  /** The name of its file in docs/schemas. */
  message: keyof typeof SCHEMAS;
  /** What the station does with it. */
  action: "send" | "receive";
  summary: string;
  qos?: 0;
  retain?: true;
}

/** The part of `health` that stays the same between releases. */
const healthSchema = z.object({
  time: messages.stateSchema.shape.time,
  ok: z.boolean().describe("The station can do its work"),
  problems: z.array(z.string()).describe("Faults and warnings, in words"),
});

const SCHEMAS = {
  state: messages.stateSchema,
  order: messages.orderSchema,
  ack: messages.ackSchema,
  result: messages.resultSchema,
  receipt: messages.receiptSchema,
  refused: messages.refusedSchema,
  connection: messages.connectionSchema,
  health: healthSchema,
  airspace: messages.airspaceSchema,
  traffic: trafficSchema,
  drones: sharedDronesSchema,
  alert: messages.alertSchema,
  wind: messages.windSchema,
  claims: messages.claimsSchema,
  inspections: messages.inspectionsSchema,
};

const DRONE_TOPICS: Record<DroneTopicName, Topic> = {
  state: { message: "state", action: "receive", qos: 0, summary: "Where the drone is and what it is doing" },
  order: { message: "order", action: "send", summary: "The whole rest of a sortie" },
  ack: { message: "ack", action: "receive", summary: "The drone's answer to an order" },
  result: { message: "result", action: "receive", summary: "How a visit ended, resent until its receipt" },
  receipt: { message: "receipt", action: "send", summary: "The station has stored a result" },
  refused: { message: "refused", action: "send", summary: "Why the station ignored a message" },
  connection: { message: "connection", action: "receive", retain: true, summary: "The drone's presence and last will" },
};

const STATION_TOPICS: Record<StationTopicName, Topic> = {
  connection: { message: "connection", action: "send", retain: true, summary: "The station's heartbeat and last will" },
  health: { message: "health", action: "send", retain: true, summary: "Whether the station is working" },
  airspace: { message: "airspace", action: "send", retain: true, summary: "The keep-out zones" },
  traffic: { message: "traffic", action: "send", summary: "What else is in the air, and who may use a shared pad" },
  "share/drones": { message: "drones", action: "send", summary: "Where its drones are" },
  alert: { message: "alert", action: "send", summary: "A reading above the sulphur limit" },
  wind: { message: "wind", action: "receive", summary: "The wind, from a weather sensor" },
  "share/claims": { message: "claims", action: "send", retain: true, summary: "The ships that it has drones after" },
  "share/inspections": { message: "inspections", action: "send", retain: true, summary: "Its latest inspections" },
};

const PARAMETERS = { station: { description: "The station's id" }, drone: { description: "The drone's id" } };

/** Each document, by its path under docs/. */
export function protocolDocuments(): Record<string, object> {
  // As input, a schema allows the unknown fields that every receiver ignores.
  const schemas = Object.entries(SCHEMAS).map(([name, schema]): [string, object] => [
    name,
    { title: `plumewatch ${name}`, ...z.toJSONSchema(schema, { target: "draft-7", io: "input" }) },
  ]);
  return {
    ...Object.fromEntries(schemas.map(([name, schema]) => [`schemas/${name}.json`, schema])),
    "asyncapi.json": asyncApi(),
  };
}

function asyncApi(): object {
  const topics = [
    ...Object.entries(DRONE_TOPICS).map(([name, topic]) => ({
      ...topic,
      id: `drone-${name}`,
      address: droneTopic("{station}", "{drone}", name as DroneTopicName),
      parameters: PARAMETERS,
    })),
    ...Object.entries(STATION_TOPICS).map(([name, topic]) => ({
      ...topic,
      id: `station-${name.replace("/", "-")}`,
      address: stationTopic("{station}", name as StationTopicName),
      parameters: { station: PARAMETERS.station },
    })),
  ];
  const channels = topics.map(({ id, address, parameters, message }) => [
    id,
    { address, parameters, messages: { [message]: { payload: { $ref: `./schemas/${message}.json` } } } },
  ]);
  const operations = topics.map(({ id, action, summary, qos = 1, retain = false }) => [
    `${action}-${id}`,
    { action, summary, channel: { $ref: `#/channels/${id}` }, bindings: { mqtt: { qos, retain } } },
  ]);
  return {
    asyncapi: "3.0.0",
    info: {
      title: "plumewatch station",
      version: "1",
      description: "Seen from the station. protocol.md has the rules.",
    },
    defaultContentType: "application/json",
    servers: { broker: { host: "127.0.0.1:1883", protocol: "mqtt" } },
    channels: Object.fromEntries(channels),
    operations: Object.fromEntries(operations),
  };
}
