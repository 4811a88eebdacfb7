// The kernel compiles this file too, so it keeps to plain functions of numbers.

/** Sums of the same values in another order may differ by rounding, which must not outrank flight time. */
export function compareValues(a: number, b: number): number {
  return Math.abs(a - b) <= 1e-14 * Math.min(a, b) ? 0 : a - b;
}
