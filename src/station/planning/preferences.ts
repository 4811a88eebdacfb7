// What the `plan` policy prefers. The figures were chosen by replaying recorded logs from many bases;
// the count of ships changed little over a wide range of each.

/** The range of `patienceOf`, which falls once the area holds more ships than this for each drone. */
export const MOST_PATIENCE_S = 3000;
export const LEAST_PATIENCE_S = 1000;
export const QUIET_SHIPS_PER_DRONE = 3.5;
/** A meeting whose place is expected to be this far out is worth half: finding the ship costs flight time. */
export const HALF_WORTH_ERROR_M = 3000;
/** The price of a whole battery and a turnaround, in sure visits. A ship with less chance is not flown to. */
export const SORTIE_COST = 0.2;
/** What a change of a drone's next ship has to gain, as a share of that ship's value. */
export const KEEP_BONUS = 0.04;
