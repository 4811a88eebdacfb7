import { z } from "zod";
import { mmsiSchema } from "../../foundation/protocol/messages.js";

const drone = z.string().max(64);

export const commandSchema = z.discriminatedUnion("name", [
  z.strictObject({ name: z.literal("pause") }),
  z.strictObject({ name: z.literal("resume") }),
  /** With no drone named, it recalls all of them and pauses launches. */
  z.strictObject({ name: z.literal("recall"), drone: drone.optional() }),
  /** Recalls the drone and keeps it down until `unground`. */
  z.strictObject({ name: z.literal("ground"), drone }),
  z.strictObject({ name: z.literal("unground"), drone }),
  /** Lets the launch that is waiting for a person go. */
  z.strictObject({ name: z.literal("approve"), drone }),
  z.strictObject({ name: z.literal("inspect"), mmsi: mmsiSchema }),
  z.strictObject({ name: z.literal("ignore"), mmsi: mmsiSchema }),
  /** Takes back `inspect` or `ignore`. */
  z.strictObject({ name: z.literal("clear"), mmsi: mmsiSchema }),
]);

export type Command = z.infer<typeof commandSchema>;

export interface CommandOutcome {
  accepted: boolean;
  /** A sentence for the operator: what will happen, or why nothing will. */
  message: string;
}

/** What the operator's commands add up to. */
export interface Controls {
  paused: boolean;
  grounded: string[];
  ignored: number[];
  requested: number[];
}
