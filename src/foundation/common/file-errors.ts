import { InputError, messageOf } from "./input-error.js";
import { printable } from "./text.js";

/** The error for a path that the user gave, with the system's cause in plain words. */
export function cannotRead(path: string, error: unknown): InputError {
  return cannot("read", path, error);
}

export function cannotWrite(path: string, error: unknown): InputError {
  return cannot("write", path, error);
}

function cannot(verb: "read" | "write", path: string, error: unknown): InputError {
  const missing = verb === "read" ? "there is no such file" : "there is no such folder";
  const causes: Record<string, string> = {
    ENOENT: missing,
    ENOTDIR: missing,
    EISDIR: "it is a folder",
    EACCES: `this user may not ${verb} it`,
  };
  return new InputError(printable(`cannot ${verb} ${path}: ${causes[Object(error).code] ?? messageOf(error)}`));
}
