// The kernel compiles this file too, so it keeps to plain functions of numbers.

/** No flight lasts longer, about 116 days. It keeps the chase of a barely slower ship finite. */
export const HORIZON_S = 1e7;
/** A ship that is faster than a drone by no more than rounding counts as equally fast. */
const SPEED_ROUNDING = 1.000000000001;
/** Below this share of the drone's squared speed, the two speeds count as too close to divide by their difference. */
const NEARLY_EQUAL = 1e-4;

/**
 * The meeting model (§4.1): the time that a drone needs to reach a ship which is now at (dx, dy) from it and
 * sails at (vx, vy). It is the least root t ≥ 0 of |d + v t| = speed · t, and Infinity if the ship gets away.
 */
export function meetingTimeS(dx: number, dy: number, vx: number, vy: number, speedSquared: number): number {
  const advantage = speedSquared - vx * vx - vy * vy;
  const receding = dx * vx + dy * vy;
  const rangeSquared = dx * dx + dy * dy;
  if (advantage > NEARLY_EQUAL * speedSquared)
    return (receding + Math.sqrt(receding * receding + advantage * rangeSquared)) * (1 / advantage);
  return fastShipMeetingTimeS(advantage, receding, rangeSquared);
}

/** The same root in the forms that lose no digits as the speeds draw level, where the equation turns linear. */
function fastShipMeetingTimeS(advantage: number, receding: number, rangeSquared: number): number {
  if (rangeSquared === 0) return 0;
  const discriminant = receding * receding + advantage * rangeSquared;
  if (receding < 0) return discriminant < 0 ? Infinity : rangeSquared / (Math.sqrt(discriminant) - receding);
  return advantage > 0 ? (receding + Math.sqrt(discriminant)) / advantage : Infinity;
}

/** A drone can't stay with a ship that moves through the air faster than it does, so it never visits one. */
export function canShadow(vx: number, vy: number, speedSquared: number): boolean {
  return vx * vx + vy * vy <= speedSquared * SPEED_ROUNDING;
}
