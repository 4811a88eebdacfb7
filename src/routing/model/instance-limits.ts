export const MAX_SHIPS = 5000;
export const MAX_DRONES = 200;
export const MIN_SPEED_MPS = 0.001;
export const MAX_SPEED_MPS = 1000;
/** Far enough for any map projection, near enough for times to stay exact to well under a millisecond. */
export const MAX_COORDINATE_M = 1e8;
/** Low enough that no sum of values overflows. */
export const MAX_VALUE = 1e100;
export const MAX_THREADS = 64;
export const MAX_TIME_LIMIT_MS = 86_400_000;
export const MAX_ITERATIONS = 1e9;
export const MAX_POPULATION_SIZE = 2000;

export const MAX_EXACT_SHIPS = 16;
export const MAX_EXACT_DRONES = 32;
/** Kinds of drone × ships²: about the number of the baseline model's binary variables. */
export const MAX_MILP_ARCS = 100_000;
