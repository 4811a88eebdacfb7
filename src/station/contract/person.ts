import { z } from "zod";
import { printable } from "../../foundation/common/text.js";

/** What a person may call someone, or a zone. It is shown in terminals too. */
export const labelSchema = z
  .string()
  .trim()
  .min(1, "give a name")
  .max(64, "a name has at most 64 characters")
  .refine((text) => printable(text) === text, "a name holds no control characters");

export const personSchema = z.strictObject({ name: labelSchema, role: z.enum(["operator", "viewer"]) });

/** An operator gives commands. A viewer only looks. */
export type Person = z.infer<typeof personSchema>;

export interface ListedPerson extends Person {
  addedAt: string;
}
