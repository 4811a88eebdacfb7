import type { z } from "zod";
import { parseJson } from "../../foundation/common/json.js";
import { printable } from "../../foundation/common/text.js";
import { sharedDronesSchema } from "../../foundation/protocol/air-traffic.js";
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
import { droneTopic, FROM_DRONE, idSchema, stationTopic, TOPIC_ROOT } from "../../foundation/protocol/topics.js";
import type { StationEvent } from "./events.js";
import type { Settings } from "./settings.js";

export type Incoming = StationEvent | { refused: string };

const DRONE_SCHEMAS = { state: stateSchema, ack: ackSchema, result: resultSchema, connection: connectionSchema };

/** A gale counts, even from a sensor that has lost its vane. */
const anyWindSchema = windSchema.partial({ fromDeg: true });

export function subscriptionsOf({ station, cooperation }: Settings): string[] {
  return [
    ...FROM_DRONE.map((name) => droneTopic(station.id, "+", name)),
    stationTopic(station.id, "wind"),
    ...cooperation.neighbours.flatMap((id) => [
      stationTopic(id, "share/claims"),
      stationTopic(id, "share/inspections"),
      stationTopic(id, "share/drones"),
    ]),
  ];
}

/** An MQTT message as an event for the station, or why it is not one. */
export function parseIncoming(settings: Settings, topic: string, text: string, retained: boolean): Incoming {
  const [station, ...levels] = topic.startsWith(`${TOPIC_ROOT}/`) ? topic.slice(TOPIC_ROOT.length + 1).split("/") : [];
  const name = levels.join("/");
  if (settings.cooperation.neighbours.includes(station)) {
    if (name === "share/claims") return parse(claimsSchema, text, (claims) => ({ kind: "claims", station, claims }));
    if (name === "share/drones") {
      if (retained) return { refused: "a retained position is never fresh" };
      return parse(sharedDronesSchema, text, (drones) => ({ kind: "neighbourDrones", station, drones }));
    }
    if (name === "share/inspections") {
      return parse(inspectionsSchema, text, (inspections) => ({ kind: "inspections", station, inspections }));
    }
  }
  if (station !== settings.station.id) return { refused: "not a topic of this station or its neighbours" };
  if (name === "wind") {
    // A live reading is new whatever its sensor's clock says; a retained one may be days old.
    return parse(anyWindSchema, text, ({ speedMps, fromDeg = null, time }) => {
      const stampMs = time === undefined ? undefined : Date.parse(time);
      const timeMs = retained ? (stampMs ?? null) : null;
      return { kind: "report", report: { kind: "wind", timeMs, speedMps, fromDeg, stampMs, retained } };
    });
  }
  return levels.length === 3 && levels[0] === "drones"
    ? parseDrone(settings, levels[1], levels[2], text, retained)
    : { refused: "not a known topic" };
}

/** The event that tells the station of a message that was refused. */
export function unusable(
  { station }: Settings,
  topic: string,
  reason: string,
): Extract<StationEvent, { kind: "unusable" }> {
  const [drone, name] = topic.split("/").slice(-2);
  const isFromDrone = idSchema.safeParse(drone).success && topic === droneTopic(station.id, drone, name as "state");
  const [shownTopic, shownReason] = [topic.slice(0, 200), reason.slice(0, 300)].map((text) => printable(text));
  return { kind: "unusable", topic: shownTopic, reason: shownReason, ...(isFromDrone && { from: { drone, name } }) };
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
