import { z } from "zod";
import { placeShape } from "../../foundation/protocol/messages.js";
import { labelSchema } from "./person.js";
import { ZONE_LIMITS } from "./zone-limits.js";

const place = z.strictObject(placeShape);

/** A polygon has an `outline`. A circle has a `centre` and a `radiusM`. With no `until` it stands until it is removed. */
export const zoneDraftSchema = z
  .strictObject({
    name: labelSchema,
    until: z.iso.datetime({ offset: true }).nullable().default(null),
    outline: z.array(place).min(3).max(ZONE_LIMITS.corners).optional(),
    centre: place.optional(),
    radiusM: z.number().min(ZONE_LIMITS.leastRadiusM).max(ZONE_LIMITS.mostRadiusM).optional(),
  })
  .refine(
    ({ outline, centre, radiusM }) => (outline ? !centre && !radiusM : centre && radiusM),
    "give either an outline, or a centre and a radiusM",
  );

export type ZoneDraft = z.infer<typeof zoneDraftSchema>;

export const drawnZoneSchema = zoneDraftSchema.safeExtend({ id: z.string(), drawnAt: z.string(), by: z.string() });

/** A keep-out zone that an operator has added to the running station. */
export type DrawnZone = z.infer<typeof drawnZoneSchema>;
