import { type BigIntStats, statSync } from "node:fs";

export type Part = "main" | "wal" | "shm" | "lock";

/** Tells whether a database's names still lead to the files that are open, and whether anyone else wrote to them. */
export class FileWatch {
  private readonly opened: Record<Part, BigIntStats | undefined>;
  private left: Record<"main" | "wal", BigIntStats | undefined>;

  /** `path` may be a link, and SQLite puts its other files beside the real one. */
  constructor(
    private readonly path: string,
    private readonly realPath: string,
  ) {
    this.opened = { main: this.stat("main"), wal: this.stat("wal"), shm: this.stat("shm"), lock: this.stat("lock") };
    this.left = this.opened;
  }

  isInPlace(part: Part): boolean {
    const [then, now] = [this.opened[part], this.stat(part)];
    return now !== undefined && now.ino === then?.ino && now.dev === then.dev;
  }

  /** Whether there is nothing at the database's path that anyone could want. SQLite takes one byte for none. */
  isVacant(): boolean {
    return (this.stat("main")?.size ?? 0) <= 1;
  }

  wasMainWritten(): boolean {
    const [then, now] = [this.left.main, this.stat("main")];
    return now?.size !== then?.size || now?.mtimeNs !== then?.mtimeNs;
  }

  /** Another SQLite client adds to the log in the ordinary way. */
  wasLogCut(): boolean {
    return (this.stat("wal")?.size ?? 0) < (this.left.wal?.size ?? 0);
  }

  /** Takes the files' present state for the station's own doing. */
  accept(): void {
    this.left = { main: this.stat("main"), wal: this.stat("wal") };
  }

  acceptNewLock(): void {
    this.opened.lock = this.stat("lock");
  }

  private stat(part: Part): BigIntStats | undefined {
    try {
      return statSync(part === "main" ? this.path : `${this.realPath}-${part}`, { bigint: true });
    } catch (error) {
      if (["ENOENT", "ENOTDIR"].includes(Object(error).code)) return undefined;
      throw error;
    }
  }
}
