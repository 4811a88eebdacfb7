import { createHash, randomBytes } from "node:crypto";
import { existsSync } from "node:fs";
import { z } from "zod";
import { messageOf } from "../../foundation/common/input-error.js";
import { isoTime } from "../../foundation/common/time.js";
import { type CommandOutcome, failure } from "../../station/contract/commands.js";
import { type ListedPerson, type Person, personSchema } from "../../station/contract/person.js";
import { replaceFile } from "../options/replace-file.js";
import { MAX_SMALL_FILE_BYTES, readJsonFile } from "../options/text-files.js";

export const MAX_PEOPLE = 200;

const fileSchema = z.array(personSchema.extend({ addedAt: z.string(), tokenSha256: z.string() }));
type Entry = z.infer<typeof fileSchema>[number];

export function newToken(): string {
  return randomBytes(24).toString("base64url");
}

/** A token is random and long, so a quick hash hides it as well as a slow one. */
export function digestOf(token: string): string {
  return createHash("sha256").update(token).digest("hex");
}

const keyOf = (name: string): string => name.normalize("NFKC").trim().toLowerCase();

/**
 * The named operators and viewers. They are kept in a file of their own, so that restoring a backup of the database
 * lets nobody back in. Requests are checked from memory, and need no disk.
 */
export class People {
  private readonly path: string;
  private entries: Entry[] = [];
  private readError: string | null = null;
  /** Set while the file still holds someone who has been revoked. */
  private writeError: string | null = null;

  constructor(databasePath: string) {
    this.path = `${databasePath}-people`;
    this.read();
  }

  list(): ListedPerson[] {
    return this.entries.map(({ name, role, addedAt }) => ({ name, role, addedAt }));
  }

  holderOf(tokenSha256: string): Person | undefined {
    const entry = this.entries.find((each) => each.tokenSha256 === tokenSha256);
    return entry && { name: entry.name, role: entry.role };
  }

  /** The token is given this once, and kept nowhere. */
  add({ name, role }: Person): CommandOutcome & { token?: string } {
    if (this.readError !== null) return failure(`Nobody was added, since ${this.readError}.`);
    if (this.find(name))
      return { accepted: false, message: `${name} has a token already. To give a new one, revoke that first.` };
    if (this.entries.length >= MAX_PEOPLE)
      return { accepted: false, message: `There are ${MAX_PEOPLE} people already. Revoke some.` };
    const token = newToken();
    const entries = [...this.entries, { name, role, addedAt: isoTime(Date.now()), tokenSha256: digestOf(token) }];
    const error = this.write(entries);
    if (error !== null) return failure(`Nobody was added, since ${this.path} can't be written: ${error}.`);
    [this.entries, this.writeError] = [entries, null];
    return { accepted: true, message: `${name} is now ${role === "operator" ? "an" : "a"} ${role}.`, token };
  }

  /** Like a stop, it stands whatever the disk does. */
  revoke(name: string): CommandOutcome {
    if (this.readError !== null) return failure(`Nobody was revoked, since ${this.readError}.`);
    const entry = this.find(name);
    if (!entry) return { accepted: false, message: `Nobody is called ${name}.` };
    this.entries = this.entries.filter((each) => each !== entry);
    this.writeError = this.write(this.entries);
    const message = `The token of ${entry.name} is revoked.`;
    if (this.writeError === null) return { accepted: true, message };
    return failure(`${message} But a restart would undo that until ${this.path} can be written: ${this.writeError}.`);
  }

  /** Tries again whatever has failed. */
  mend(): void {
    if (this.readError !== null) this.read();
    if (this.writeError !== null) this.writeError = this.write(this.entries);
  }

  problems(): string[] {
    return [
      this.readError && `Only the station's own token works, since ${this.readError}. Mend or delete the file.`,
      this.writeError &&
        `A revoked token would work again after a restart, since ${this.path} can't be written: ${this.writeError}.`,
    ].filter((text) => text !== null);
  }

  private find(name: string): Entry | undefined {
    return this.entries.find((each) => keyOf(each.name) === keyOf(name));
  }

  private read(): void {
    try {
      this.entries = existsSync(this.path) ? fileSchema.parse(readJsonFile(this.path, MAX_SMALL_FILE_BYTES)) : [];
      this.readError = null;
    } catch (error) {
      this.readError =
        error instanceof z.ZodError ? `${this.path} is not a list of people` : `the station ${messageOf(error)}`;
    }
  }

  /** Why it failed, if it did. */
  private write(entries: Entry[]): string | null {
    try {
      replaceFile(this.path, `${JSON.stringify(entries, null, 2)}\n`, 0o600);
      return null;
    } catch (error) {
      return messageOf(error);
    }
  }
}
