import { z } from "zod";
import { evidenceSchema } from "./evidence.js";

// Plain objects drop the fields that they don't know, as every receiver of this protocol must.

const time = z.iso.datetime({ offset: true });
const id = z.string().min(1).max(128);
const revision = z.int().nonnegative();
export const mmsiSchema = z.int().min(1).max(999_999_999);
export const placeShape = { lat: z.number().min(-90).max(90), lon: z.number().min(-180).max(180) };
export const windShape = { speedMps: z.number().min(0).max(100), fromDeg: z.number().min(0).max(360) };
const waypoints = z.array(z.object(placeShape)).max(256);

export const MAX_PROBLEM_LENGTH = 400;

export const stateSchema = z.object({
  time,
  status: z.enum(["ready", "flying", "sampling", "returning", "servicing", "fault"]),
  ...placeShape,
  heightM: z.number().optional().describe("Above sea level"),
  enduranceS: z.number().describe("Flight time left in the battery, reserve included"),
  orderId: id.nullish(),
  revision: revision.nullish(),
  mmsi: mmsiSchema.nullish().describe("The ship that the drone is flying to or sampling"),
  keepsClear: z
    .boolean()
    .optional()
    .describe("It keeps clear of an order's ships by itself, and wants their new reports"),
  hearsTraffic: z.boolean().optional().catch(undefined).describe("Whether a traffic message has come in the last 10 s"),
  search: z
    .object({ inPlume: z.boolean(), co2Ppm: z.number().describe("Above background") })
    .optional()
    .describe("While it steers by the gas"),
  simulated: z.boolean().optional(),
  onGround: z
    .boolean()
    .optional()
    .catch(undefined)
    .describe("With flying: the launch has begun, but it has not lifted off"),
  problem: z.string().max(MAX_PROBLEM_LENGTH).optional().catch(undefined).describe("Why it can take no ship now"),
  ability: z
    .object({ speedMps: z.number().positive(), enduranceS: z.number().positive(), reserveS: z.number().nonnegative() })
    .optional()
    .catch(undefined)
    .describe(
      "Its airspeed, a full battery's flight time and its reserve, when it has found any worse than its config",
    ),
});

const sizeM = z.number().min(0).max(2000);
export const MAX_ORDER_SHIPS = 24;

const shipSchema = z.object({
  mmsi: mmsiSchema,
  time: time.describe("Of its last report"),
  ...placeShape,
  sogKn: z.number().min(0).max(102.2),
  cogDeg: z.number().min(0).max(360),
  headingDeg: z.number().min(0).max(360),
  lengthM: sizeM.describe("Of a box that holds the hull. It is larger than the ship if its size or heading is unknown"),
  beamM: sizeM,
  toSternM: sizeM.describe("From lat and lon"),
  toPortM: sizeM,
  heightM: sizeM.describe("Of its highest mast, at a cautious guess"),
  clearanceM: sizeM.describe("To be kept round the box"),
  reportEveryS: z.number().min(0).max(3600),
  funnel: z
    .object({
      toSternM: z.number().min(-2000).max(2000),
      doubtM: sizeM,
      heightM: sizeM,
      co2KgS: z.number().positive().max(1000),
    })
    .describe("A guess, from its type, size and speed"),
});

const visitSchema = z.object({
  mmsi: mmsiSchema,
  eta: time.describe("When sampling starts. In the past for the visit that is being sampled"),
  ...placeShape,
  sogKn: z.number().min(0).max(102.2),
  cogDeg: z.number().min(0).max(360),
  dwellS: z.number().min(0).max(3600),
  via: waypoints.optional().describe("Waypoints to pass, in order, on the way to this ship"),
  sample: z
    .object({ ...placeShape, heightM: z.number() })
    .optional()
    .describe("Where the plume is at eta. It moves with the ship"),
  plume: z
    .object({
      wind: z.object(windShape).describe("As expected at the ship"),
      windDoubtMps: z.number().min(0).max(100),
      standOffM: sizeM.positive().optional().describe("From the funnel, if that is not the drone's to choose"),
      heightM: sizeM.optional().describe("Likewise"),
    })
    .optional()
    .describe("For a controller that approaches by the hull in ships, and finds the plume itself"),
});

const turnSchema = z
  .object({ everyS: z.number().positive(), atS: z.number().min(0), forS: z.number().positive() })
  .describe("On a shared pad: when it may start to land without being cleared");

export const orderSchema = z.object({
  orderId: id,
  revision,
  issuedAt: time,
  expiresAt: time.describe("An order that arrives later is refused"),
  launchAt: time,
  visits: z.array(visitSchema).max(200).describe("The whole rest of the sortie. None means come home"),
  home: z.object({ ...placeShape, eta: time, via: waypoints.optional(), turn: turnSchema.optional() }),
  cruiseHeightM: z.number().positive().optional().describe("Above sea level, and different for each drone in the air"),
  ceilingM: z.number().positive().optional().describe("Above sea level. Fly no higher"),
  wind: z.object(windShape).optional().describe("The wind that the times were worked out for"),
  ships: z
    .array(shipSchema)
    .max(MAX_ORDER_SHIPS)
    .optional()
    .describe("The next ships to visit, and others near the drone"),
});

export const ackSchema = z.object({
  orderId: id,
  revision,
  accepted: z.boolean(),
  reason: z.string().max(128).nullish().describe("If refused: expired, outdated, invalid or unable"),
});

const extra = <Schema extends z.ZodType>(schema: Schema) => schema.optional().catch(undefined);

export const resultSchema = z.object({
  resultId: id,
  orderId: id,
  mmsi: mmsiSchema,
  time,
  outcome: z.enum(["sampled", "missed"]),
  so2Ppb: z.number().nullish().describe("Above background"),
  co2Ppm: z.number().nullish().describe("Above background"),
  lat: placeShape.lat.optional(),
  lon: placeShape.lon.optional(),
  // A result must never be lost for a field that the first release didn't have, so a bad one is dropped.
  uncertaintyPercent: extra(z.number().min(0).max(100)).describe("Half the width of the sulphur's 95 % interval"),
  noxPpbPerPpm: extra(z.number()),
  cause: extra(z.string().max(128)).describe("Why there is no figure"),
  wind: extra(z.object(windShape)).describe("As the plume showed it"),
  evidence: extra(evidenceSchema),
  simulated: z.boolean().optional(),
});

/** The station's word that a result is on its disk. */
export const receiptSchema = z.object({ resultId: id });

/** Presence, of a drone or of the station. */
export const connectionSchema = z.object({
  online: z.boolean(),
  heartbeatS: z
    .number()
    .positive()
    .optional()
    .describe("The station says this again so often. If three in a row don't come, it is gone"),
  reason: z.string().optional().describe("Why a station that is running can't do its work"),
});

/** The station's word that it has ignored a drone's message. */
export const refusedSchema = z.object({
  time,
  name: z.string().describe("The last level of the message's topic, such as state"),
  reason: z.string(),
});

export const windSchema = z.object({ ...windShape, time: time.optional() });

/** What a drone needs to find its own way home. */
export const airspaceSchema = z.object({
  keepOut: z.array(z.object({ name: z.string(), outline: z.array(z.object(placeShape)).min(3) })),
  clearanceM: z.number().nonnegative(),
});

const verdictSchema = z.enum(["compliant", "suspect", "inconclusive"]);

export const alertSchema = z.object({
  resultId: id,
  time,
  mmsi: mmsiSchema,
  name: z.string().nullable(),
  imo: z.int().nullable(),
  lat: placeShape.lat.nullable(),
  lon: placeShape.lon.nullable(),
  sulphurPercent: z.number(),
  limitPercent: z.number(),
  confirmed: z.boolean().describe("The reading before this one was suspect too"),
  simulated: z.boolean(),
  kind: z.literal("suspect").optional(),
  station: id.optional(),
  message: z.string().optional().describe("A sentence for a person. It holds the ship's own words"),
  flag: z.string().nullish().describe("The ISO 3166 code of the country that gave out the MMSI"),
  callSign: z.string().nullish(),
  destination: z.string().nullish(),
  eta: z.string().nullish().describe("A time, or only a date. AIS gives no year, so it is the nearest"),
});

/** The ships that a station has drones on their way to. Each message replaces the last. */
export const claimsSchema = z.object({
  time,
  claims: z.array(z.object({ mmsi: mmsiSchema, since: time, expiresAt: time })).max(500),
});

/** The latest inspections that a station knows of for the ships around it, its own and others'. */
export const inspectionsSchema = z.object({
  time,
  inspections: z
    .array(z.object({ station: id, mmsi: mmsiSchema, time, verdict: verdictSchema, simulated: z.boolean() }))
    .max(500),
});

export type State = z.infer<typeof stateSchema>;
export type Visit = z.infer<typeof visitSchema>;
export type OrderShip = z.infer<typeof shipSchema>;
export type Order = z.infer<typeof orderSchema>;
export type Ack = z.infer<typeof ackSchema>;
export type Result = z.infer<typeof resultSchema>;
export type Receipt = z.infer<typeof receiptSchema>;
export type Connection = z.infer<typeof connectionSchema>;
export type Refused = z.infer<typeof refusedSchema>;
export type AirspaceMessage = z.infer<typeof airspaceSchema>;
export type Verdict = z.infer<typeof verdictSchema>;
export type Alert = z.infer<typeof alertSchema>;
export type Claims = z.infer<typeof claimsSchema>;
export type SharedInspections = z.infer<typeof inspectionsSchema>;
export type SharedInspection = SharedInspections["inspections"][number];

export type DroneMessage =
  | { name: "state"; payload: State }
  | { name: "ack"; payload: Ack }
  | { name: "result"; payload: Result }
  | { name: "connection"; payload: Connection };
