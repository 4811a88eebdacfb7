import { z } from "zod";
import { roundTo } from "../common/numbers.js";
import type { Contact } from "../geo/air-contact.js";
import type { LocalPlane } from "../geo/plane.js";
import { placeShape } from "./messages.js";

export const MAX_CONTACTS = 100;
const MAX_SPEED_KN = 2000;

const time = z.iso.datetime({ offset: true });

const contactSchema = z.object({
  id: z.string().min(1).max(160).describe("A drone's is its station's id and its own, with a slash between"),
  kind: z.enum(["aircraft", "drone"]),
  ...placeShape,
  ageS: z.number().min(0).describe("How long before `time` it was there"),
  sogKn: z.number().min(0).max(MAX_SPEED_KN),
  cogDeg: z.number().min(0).max(360),
  lowM: z.number().describe("The lowest that it may soon be, above sea level"),
  highM: z.number().describe("The highest. The same for a drone that keeps to its layer"),
});

/** What drones are to keep clear of. Each message replaces the last. */
export const trafficSchema = z.object({
  time,
  station: z.string().max(64),
  contacts: z.array(contactSchema).max(MAX_CONTACTS),
  cleared: z
    .array(z.string())
    .max(MAX_CONTACTS)
    .describe("The drones that may now take off from or land on a shared pad"),
});

/** A station's drones that are in the air or about to be, for its neighbours. */
export const sharedDronesSchema = z.object({
  time,
  drones: z.array(contactSchema.extend({ cruiseHeightM: z.number().positive() })).max(MAX_CONTACTS),
});

export type ContactMessage = z.infer<typeof contactSchema>;
export type TrafficMessage = z.infer<typeof trafficSchema>;
export type SharedDrones = z.infer<typeof sharedDronesSchema>;

export function writeContact(contact: Contact, plane: LocalPlane, nowMs: number): ContactMessage {
  const place = plane.toLatLon(contact.at);
  const { sogKn, cogDeg } = plane.toCourse(place, contact.velocity);
  return {
    id: contact.id,
    kind: contact.kind,
    lat: roundTo(place.lat, 6),
    lon: roundTo(place.lon, 6),
    ageS: roundTo(Math.max(0, nowMs - contact.seenMs) / 1000, 1),
    sogKn: roundTo(Math.min(MAX_SPEED_KN, sogKn), 1),
    cogDeg: roundTo(cogDeg, 1) % 360,
    lowM: roundTo(contact.lowM, 1),
    highM: roundTo(contact.highM, 1),
  };
}

export function readContact(message: ContactMessage, plane: LocalPlane, sentMs: number): Contact {
  const { id, kind, ageS, sogKn, cogDeg, lowM, highM } = message;
  const velocity = plane.toVelocity(message, sogKn, cogDeg);
  return { id, kind, at: plane.toPlane(message), velocity, seenMs: sentMs - ageS * 1000, lowM, highM };
}
