import { z } from "zod";
import { geoJsonRegionsSchema } from "../../foundation/geo/geojson.js";
import { mmsiSchema, placeShape, windShape } from "../../foundation/protocol/messages.js";
import { idSchema as id } from "../../foundation/protocol/topics.js";
import { POLICIES } from "../planning/request.js";
import { LESSONS } from "../traffic/lessons.js";
import { hoursSchema, zonesSchema } from "./air-settings.js";

const seconds = z.number().min(0).max(86_400);

const shipList = z
  .strictObject({ mmsi: z.array(mmsiSchema).default([]), imo: z.array(z.int().positive()).default([]) })
  .prefault({});

const drone = z.strictObject({
  id,
  base: id,
  speedMps: z.number().min(1).max(150).default(25),
  enduranceS: seconds.positive().default(2400),
  reserveS: seconds.default(300),
  turnaroundS: seconds.default(300),
  /** From the launch until it leaves the ground. */
  takeOffS: z.number().min(0).max(600).default(10),
  climbMps: z.number().min(0.2).max(100).default(3),
  descentMps: z.number().min(0.2).max(100).default(2),
  accelerationMps2: z.number().min(0.2).max(100).default(2.5),
  /** What the slow last metres add to the descent over home. */
  landingS: z.number().min(0).max(600).default(30),
  /** Left out, each drone gets a layer of its own. */
  cruiseHeightM: z.number().positive().max(3000).optional(),
});

const inspection = z.strictObject({
  dwellS: z.number().min(0).max(3600).default(120),
  minSpeedKn: z.number().min(0).max(50).default(3),
  shipTypes: z
    .union([z.enum(["commercial", "merchant", "any"]), z.array(z.int().min(0).max(255))])
    .default("commercial"),
  priority: z.enum(["risk", "equal"]).default("risk"),
  /** With `risk`, how long an inspected ship is left alone. */
  revisitAfterH: z.number().positive().max(8760).default(72),
  /** Visits to one ship that may end without a sample before it is left for an hour. */
  maxAttempts: z.int().min(1).max(20).default(3),
  watch: shipList,
  ignore: shipList,
  /** Left out, each is chosen to suit the ship and its plume. */
  standOffM: z.number().min(10).max(300).optional(),
  sampleHeightM: z.number().min(10).max(300).optional(),
});

const sulphur = z.strictObject({
  limitPercent: z.number().positive().max(5).default(0.1),
  /** How far above the limit a reading must be to count as suspect. */
  uncertaintyPercent: z.number().min(0).max(5).default(0.08),
  /** A thinner plume than this gives no usable ratio. */
  minCo2Ppm: z.number().positive().default(5),
});

const safety = z.strictObject({
  keepOut: zonesSchema.default([]),
  /** The ids of zones that the operator has leave to fly in. */
  authorisedZones: z.array(z.string().min(1)).max(1000).default([]),
  hours: hoursSchema.optional(),
  clearanceM: z.number().min(10).max(2000).default(100),
  /** Kept round a ship's hull. */
  shipClearanceM: z.number().min(25).max(300).default(30),
  /** From the drone's own base. */
  radioRangeKm: z.number().positive().max(200).optional(),
  maxWindMps: z.number().positive().max(50).default(12),
  /** How long the wind must stay under the limit before launches resume. */
  windCalmS: seconds.default(60),
  /** How old the last reading of a wind sensor may be before launches are held. */
  maxWindAgeS: z.number().min(1).default(10_800),
  /** How far from its base a drone on the ground may be, and still be launched. */
  maxLaunchDistanceM: z.number().min(10).max(200_000).default(500),
  /** Left out, it is 120 m, or the greatest height that the config names. */
  ceilingM: z.number().positive().max(3000).optional(),
  lowestCruiseHeightM: z.number().positive().max(3000).default(70),
  heightSeparationM: z.number().positive().max(500).default(10),
  droneSilentS: seconds.min(2).default(30),
  maxClockSkewS: seconds.min(1).default(10),
  orderLifetimeS: seconds.min(2).default(30),
});

const planning = z.strictObject({
  schedule: z.string().default("*/10 * * * * *"),
  policy: z.enum(POLICIES).default("plan"),
  timeLimitMs: z.int().min(10).max(60_000).default(500),
  launch: z.enum(["auto", "approve"]).default("auto"),
  /** What is learned of the water. */
  learn: z.array(z.enum(LESSONS)).default([...LESSONS]),
});

/** The part of the config that decides what drones are told. */
export const settingsShape = {
  station: z.strictObject({ id: id.default("station") }).prefault({}),
  bases: z
    .array(z.strictObject({ id, ...placeShape }))
    .min(1)
    .max(16),
  drones: z.array(drone).min(1).max(32),
  area: z
    .union([z.strictObject({ radiusKm: z.number().positive().max(200) }), geoJsonRegionsSchema])
    .default({ radiusKm: 20 }),
  inspection: inspection.prefault({}),
  sulphur: sulphur.prefault({}),
  /** Assumed until a sensor says otherwise. */
  wind: z.strictObject(windShape).default({ speedMps: 0, fromDeg: 0 }),
  safety: safety.prefault({}),
  planning: planning.prefault({}),
  cooperation: z.strictObject({ neighbours: z.array(id).max(16).default([]) }).prefault({}),
};

export const settingsSchema = z.strictObject(settingsShape);
export type Settings = z.infer<typeof settingsSchema>;
export type DroneSettings = Settings["drones"][number];
