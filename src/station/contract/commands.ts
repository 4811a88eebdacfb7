import { z } from "zod";
import { mmsiSchema } from "../../foundation/protocol/messages.js";
import { type DrawnZone, zoneDraftSchema } from "./drawn-zone.js";

const drone = z.string().max(64);
/** The ships that the sender saw in `awaitingApproval`. The answer then holds only for a launch to just those. */
const ships = z.array(mmsiSchema).optional();

export const commandSchema = z.discriminatedUnion("name", [
  z.strictObject({ name: z.literal("pause") }),
  z.strictObject({ name: z.literal("resume") }),
  /** With no drone named, it recalls all of them and pauses launches. */
  z.strictObject({ name: z.literal("recall"), drone: drone.optional() }),
  /** Recalls the drone and keeps it down until `unground`. */
  z.strictObject({ name: z.literal("ground"), drone }),
  z.strictObject({ name: z.literal("unground"), drone }),
  /** Lets the launch that is waiting for a person go. */
  z.strictObject({ name: z.literal("approve"), drone, ships }),
  /** Turns that launch down, and sets its ships aside for a while. */
  z.strictObject({ name: z.literal("reject"), drone, ships }),
  /** With no ids, it acknowledges every alarm. */
  z.strictObject({ name: z.literal("acknowledge"), alarms: z.array(z.string().max(32)).max(200).optional() }),
  z.strictObject({ name: z.literal("inspect"), mmsi: mmsiSchema }),
  z.strictObject({ name: z.literal("ignore"), mmsi: mmsiSchema }),
  /** Takes back `inspect` or `ignore`. */
  z.strictObject({ name: z.literal("clear"), mmsi: mmsiSchema }),
  z.strictObject({ name: z.literal("add-zone"), zone: zoneDraftSchema }),
  z.strictObject({ name: z.literal("remove-zone"), id: z.string().max(32) }),
  /** Goes back from a dead sensor's last reading to the configured wind. */
  z.strictObject({ name: z.literal("forget-wind") }),
]);

export type Command = z.infer<typeof commandSchema>;

/** A stop stands whatever fails. Any other command may permit a flight, so it takes effect whole or not at all. */
export function isStop({ name }: Command): boolean {
  return name === "pause" || name === "recall" || name === "ground" || name === "ignore" || name === "add-zone";
}

export interface CommandOutcome {
  accepted: boolean;
  /** The command was sound, and the station could not carry all of it out. */
  failed?: true;
  /** A sentence for the operator: what will happen, or why nothing will. */
  message: string;
}

export function failure(message: string): CommandOutcome {
  return { accepted: false, failed: true, message };
}

/** A launch that a person has turned down. */
export interface Rejection {
  time: string;
  by: string;
  /** Null once the drone has been let go again. */
  drone: string | null;
  ships: number[];
}

/** What the operator's commands add up to. */
export interface Controls {
  paused: boolean;
  grounded: string[];
  ignored: number[];
  requested: number[];
  zones?: readonly DrawnZone[];
  rejected?: Rejection[];
}
