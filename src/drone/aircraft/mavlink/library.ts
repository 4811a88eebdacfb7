import type * as NodeMavlink from "node-mavlink";
import { InputError } from "../../../foundation/common/input-error.js";

export type Library = Omit<typeof NodeMavlink, "default">;

/** node-mavlink is large and under the LGPL, so it is installed only by those who fly with it. */
export async function loadLibrary(): Promise<Library> {
  try {
    return (await import("node-mavlink")).default;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "ERR_MODULE_NOT_FOUND") throw error;
    throw new InputError(
      "--mavlink needs the package node-mavlink. Install it beside plumewatch: `npm install node-mavlink@2`, with -g if plumewatch is installed globally.",
    );
  }
}

/** Releases of the message definitions differ in which dialect holds this one. */
export function positionMessageOf({ common, standard }: Library): Library["common"]["GlobalPositionInt"] {
  return { ...standard, ...common }.GlobalPositionInt;
}
