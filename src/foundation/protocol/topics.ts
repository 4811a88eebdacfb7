import { z } from "zod";

export const TOPIC_ROOT = "plumewatch/v1";

/** An id is one level of a topic and a user name in an ACL, so it holds no separator or wildcard. */
export const idSchema = z
  .string()
  .regex(/^[A-Za-z0-9][A-Za-z0-9_.-]{0,63}$/, "use up to 64 letters, digits, dots, hyphens and underscores");

export const FROM_DRONE = ["state", "ack", "result", "connection"] as const;
export const TO_DRONE = ["order", "receipt", "refused"] as const;
export type DroneTopicName = (typeof FROM_DRONE)[number] | (typeof TO_DRONE)[number];

/** All come from the station, except `wind`, which a weather sensor sends to it. */
export type StationTopicName =
  | "connection"
  | "health"
  | "airspace"
  | "traffic"
  | "share/drones"
  | "alert"
  | "wind"
  | "share/claims"
  | "share/inspections";

export function droneTopic(station: string, drone: string, name: DroneTopicName): string {
  return `${TOPIC_ROOT}/${station}/drones/${drone}/${name}`;
}

export function stationTopic(station: string, name: StationTopicName): string {
  return `${TOPIC_ROOT}/${station}/${name}`;
}
