import { z } from "zod";
import { airspaceSchema, orderSchema, placeShape } from "../../foundation/protocol/messages.js";

export const flightMemorySchema = z.object({
  airspace: airspaceSchema.optional(),
  /** Of the last order. */
  cruiseHeightM: z.number().positive().optional(),
  turn: orderSchema.shape.home.shape.turn,
  /** The last order that took it into the air. */
  flownOrderId: z.string().optional(),
  /** Of the sortie under way. */
  home: z.object(placeShape).optional(),
});

/** What the pilot must still know after a restart in the air. */
export type FlightMemory = z.infer<typeof flightMemorySchema>;

/** The same object if nothing changes, so that its keeper can tell cheaply. */
export function amended(memory: FlightMemory, change: FlightMemory): FlightMemory {
  const keys = Object.keys(change) as (keyof FlightMemory)[];
  const isSame = keys.every((key) => JSON.stringify(memory[key]) === JSON.stringify(change[key]));
  return isSame ? memory : { ...memory, ...change };
}
