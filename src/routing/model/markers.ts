// The kernel compiles this file too, so that both sides read these alike.

/** In a table of each ship's route. */
export const UNVISITED = -1;
/** In a flat list of all routes' ships. */
export const END_OF_ROUTE = -1;
