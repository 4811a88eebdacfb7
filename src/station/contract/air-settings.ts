import { z } from "zod";
import { InputError } from "../../foundation/common/input-error.js";
import { isTimeZone } from "../../foundation/geo/airspace-times.js";
import { readGeozones } from "../../foundation/geo/geozones.js";

export const WEEKDAYS = ["sun", "mon", "tue", "wed", "thu", "fri", "sat"] as const;

/** Not checked corner by corner by a schema: a national file has a million of them. */
export const zonesSchema = z.unknown().transform((document, context) => {
  try {
    return readGeozones(document);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    context.issues.push({ code: "custom", message: error.message, input: undefined });
    return z.NEVER;
  }
});

const timeOfDay = z.string().regex(/^(([01]?\d|2[0-3]):[0-5]\d|24:00)$/, 'give a time such as "08:00"');

/** A drone flies only while all that is given holds. */
export const hoursSchema = z
  .strictObject({
    /** From sunrise to sunset. */
    daylight: z.boolean().default(false),
    from: timeOfDay.default("00:00"),
    to: timeOfDay.default("24:00"),
    days: z
      .array(z.enum(WEEKDAYS))
      .min(1)
      .default([...WEEKDAYS]),
    timeZone: z.string().refine(isTimeZone, "give a time zone such as Europe/Berlin").default("UTC"),
  })
  .refine(({ from, to }) => from.padStart(5, "0") !== to.padStart(5, "0"), {
    path: ["to"],
    error: "is the same as from",
  });
