/** Throws if something that safety rests on is not so. `rule` says what should have held. */
export function invariant(holds: unknown, rule: string): asserts holds {
  if (!holds) throw new Error(`this must always hold, and did not: ${rule}`);
}
