import { z } from "zod";

/** From the molar masses of sulphur and carbon, for a fuel that is 87 % carbon. */
export const PERCENT_PER_PPB_PER_PPM = 0.232;
export const MAX_TRACE_SAMPLES = 1000;

/** Why a visit gave no verdict. */
export const CAUSES = {
  "no-plume": "the plume was not found",
  weak: "the plume was too thin for the sensor's noise",
  "no-background": "there was too little clean air to take a background",
  shared: "another ship's exhaust may be in the plume",
  stuck: "a cell of the sensor was stuck",
  unresponsive: "a cell of the sensor showed nothing of the plume",
  saturated: "a cell of the sensor was saturated",
  gap: "the sensor's readings have a gap",
  implausible: "no fuel gives such a reading",
  "ship-turned": "the ship turned hard, or towards the drone",
  "ship-unheard": "the ship's position was too old",
  "too-close": "a ship came too close",
  "called-away": "the drone was called away",
  unreachable: "the aircraft would not fly there",
  "gave-way": "the drone had to give way in the air",
  "near-limit": "the reading is too near the limit to tell",
} as const;
export type Cause = keyof typeof CAUSES;

/** A cause from another maker's controller is given as it came. */
export function describeCause(cause: string): string {
  return Object.hasOwn(CAUSES, cause) ? CAUSES[cause as Cause] : cause;
}

export const GASES = ["co2Ppm", "so2Ppb", "noPpb", "no2Ppb"] as const;
export type Gas = (typeof GASES)[number];

const bounded = z.number().min(-1e9).max(1e9);
const column = z.array(bounded).max(MAX_TRACE_SAMPLES);
const eachCell = (value: z.ZodNumber) => z.object({ co2: value, so2: value, no: value, no2: value }).partial();

export const dataSheetSchema = z.object({
  responseS: eachCell(z.number().min(0).max(300)).optional().describe("Each cell's time to 90 %"),
  so2PerNo2: z.number().min(-5).max(5).optional().describe("What the SO2 cell shows for 1 ppb of NO2"),
  fullScale: eachCell(z.number().positive()).optional().describe("The most that each cell can show"),
  calibrationShare: z.number().min(0).max(1).optional().describe("The standard error of each cell's gain"),
});

const gas = z.number().min(-1e8).max(1e8);

/** What the cells show, background and offsets included. A cell that has nothing to show may give null. */
export const rawSampleSchema = z.object({
  timeMs: z.number(),
  co2Ppm: gas,
  so2Ppb: gas,
  noPpb: gas.optional().catch(undefined),
  no2Ppb: gas.optional().catch(undefined),
});

export const traceSchema = z
  .object({
    timeS: column.describe("Rising, from 0 when the drone reached the ship. Every other column is as long"),
    co2Ppm: column.describe("Raw, as are the other gases"),
    so2Ppb: column,
    noPpb: column.optional(),
    no2Ppb: column.optional(),
    lat: column,
    lon: column,
    heightM: column,
    leftS: bounded.describe("When the drone left the ship"),
    alongside: z
      .object({ lengthM: bounded, beamM: bounded, aheadM: column, starboardM: column })
      .optional()
      .describe("The hull, and the drone's places from the middle of it, about once a second"),
    sensor: dataSheetSchema,
    neighbours: z
      .array(z.object({ mmsi: z.int(), co2PpmS: bounded }))
      .max(64)
      .describe("How much CO2 each other ship may have added"),
  })
  .refine(
    (trace) =>
      Object.entries(trace).every(
        ([name, values]) => name === "neighbours" || !Array.isArray(values) || values.length === trace.timeS.length,
      ) && trace.timeS.every((timeS, index) => index === 0 || timeS > trace.timeS[index - 1]),
    "its columns must be of one length, and its times must rise",
  );

const line = z.object({ level: bounded, perS: bounded });

/** What the analysis made of a trace, for whoever plots it. */
export const marksSchema = z.object({
  windowsS: z.array(z.tuple([bounded, bounded])).max(MAX_TRACE_SAMPLES),
  background: z.object({ co2Ppm: line, so2Ppb: line, noPpb: line, no2Ppb: line }).partial(),
});

export const evidenceSchema = z.object({ trace: traceSchema, marks: marksSchema.optional() });

export type DataSheet = z.infer<typeof dataSheetSchema>;
export type Trace = z.infer<typeof traceSchema>;
export type Line = z.infer<typeof line>;
export type Marks = z.infer<typeof marksSchema>;
export type Evidence = z.infer<typeof evidenceSchema>;
