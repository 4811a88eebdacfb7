import type { z } from "zod";
import { parseJson } from "../../foundation/common/json.js";
import {
  ackSchema,
  claimsSchema,
  connectionSchema,
  type DroneMessage,
  inspectionsSchema,
  resultSchema,
  stateSchema,
  windSchema,
} from "../../foundation/protocol/messages.js";
import { droneTopic, FROM_DRONE, stationTopic, TOPIC_ROOT } from "../../foundation/protocol/topics.js";
import type { StationEvent } from "./events.js";
import type { Settings } from "./settings.js";

export type Incoming = StationEvent | { refused: string };

const DRONE_SCHEMAS = { state: stateSchema, ack: ackSchema, result: resultSchema, connection: connectionSchema };

export function subscriptionsOf({ station, cooperation }: Settings): string[] {
  return [
    ...FROM_DRONE.map((name) => droneTopic(station.id, "+", name)),
    stationTopic(station.id, "wind"),
    ...cooperation.neighbours.flatMap((id) => [
      stationTopic(id, "share/claims"),
      stationTopic(id, "share/inspections"),
    ]),
  ];
}

/** An MQTT message as an event for the station, or why it is not one. */
export function parseIncoming(settings: Settings, topic: string, text: string, retained: boolean): Incoming {
  const [station, ...levels] = topic.startsWith(`${TOPIC_ROOT}/`) ? topic.slice(TOPIC_ROOT.length + 1).split("/") : [];
  const name = levels.join("/");
  if (settings.cooperation.neighbours.includes(station)) {
    if (name === "share/claims") return parse(claimsSchema, text, (claims) => ({ kind: "claims", station, claims }));
    if (name === "share/inspections") {
      return parse(inspectionsSchema, text, (inspections) => ({ kind: "inspections", station, inspections }));
    }
  }
  if (station !== settings.station.id) return { refused: "not a topic of this station or its neighbours" };
  if (name === "wind") {
    // A live reading is new whatever its sensor's clock says; a retained one may be days old.
    return parse(windSchema, text, ({ speedMps, fromDeg, time }) => ({
      kind: "report",
      report: { kind: "wind", timeMs: retained && time ? Date.parse(time) : null, speedMps, fromDeg },
    }));
  }
  return levels.length === 3 && levels[0] === "drones"
    ? parseDrone(settings, levels[1], levels[2], text, retained)
    : { refused: "not a known topic" };
}

function parseDrone(settings: Settings, drone: string, level: string, text: string, retained: boolean): Incoming {
  const name = FROM_DRONE.find((each) => each === level);
  if (!name) return { refused: "not a topic that drones send on" };
  if (!settings.drones.some(({ id }) => id === drone)) return { refused: "the config has no such drone" };
  if (retained && name === "state") return { refused: "a retained state is never fresh" };
  return parse<DroneMessage["payload"]>(DRONE_SCHEMAS[name], text, (payload) => ({
    kind: "drone",
    drone,
    message: { name, payload } as DroneMessage,
  }));
}

function parse<Payload>(
  schema: z.ZodType<Payload>,
  text: string,
  toEvent: (payload: Payload) => StationEvent,
): Incoming {
  const value = parseJson(text);
  if (value === undefined) return { refused: "the payload is not JSON" };
  const parsed = schema.safeParse(withoutBlanks(value));
  if (parsed.success) return toEvent(parsed.data);
  const [{ path, message }] = parsed.error.issues;
  return { refused: `${path.join(".") || "payload"}: ${message}` };
}

/** Many serialisers write a field that has no value as null, or as its type's zero. */
function withoutBlanks(value: unknown): unknown {
  if (typeof value !== "object" || value === null || Array.isArray(value)) return value;
  const isBlank = (key: string, field: unknown): boolean =>
    field === null || field === "" || (key === "mmsi" && field === 0);
  return Object.fromEntries(Object.entries(value).filter(([key, field]) => !isBlank(key, field)));
}
