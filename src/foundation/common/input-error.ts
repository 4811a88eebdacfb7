/** Input or config that the user has to mend. The command line prints its message and exits with 2. */
export class InputError extends Error {
  override name = "InputError";
}

/** The message of anything that was thrown. */
export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
