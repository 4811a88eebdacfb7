/** A steady clock that all threads share. */
export function steadyMs(): number {
  return performance.timeOrigin + performance.now();
}
