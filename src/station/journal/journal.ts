import { messageOf } from "../../foundation/common/input-error.js";
import { invariant } from "../../foundation/common/invariant.js";
import type { ClockReader } from "../../foundation/common/steady-clock.js";
import type { Notice, Outgoing, StationPorts } from "../contract/events.js";
import type { StationRecord } from "../contract/records.js";
import { ProblemBoard } from "./problem-board.js";

const MAX_UNSTORED_RECORDS = 10_000;
export const RECENT_COUNT = 100;

/** Commit, then publish: the one way by which anything leaves the station. Only what is urgent needs no commit. */
export class Journal {
  linkUp = false;
  storageError: string | null = null;
  /** Since when commits have failed. */
  failingMs: number | null = null;
  readonly problems = new ProblemBoard();
  readonly notices: Notice[] = [];
  private records: StationRecord[] = [];
  private messages: Outgoing[] = [];
  private commitDue = false;

  constructor(
    private readonly ports: Omit<StationPorts, "solve" | "keepStops">,
    private readonly clock: ClockReader,
    earlier: readonly Notice[] = [],
  ) {
    for (const notice of earlier) this.show(notice);
  }

  /** Whether an order made now could be stored and sent. */
  get open(): boolean {
    return this.linkUp && this.storageError === null;
  }

  /** Whether so much is waiting for the disk that more should be turned away. */
  get full(): boolean {
    return this.records.length >= MAX_UNSTORED_RECORDS;
  }

  setLink(up: boolean): void {
    this.linkUp = up;
  }

  store(record: StationRecord): void {
    this.records.push(record);
    this.commitDue = true;
  }

  /** For a record that no message depends on: it shares the next commit, to spare the disk. */
  storeSoon(record: StationRecord): void {
    if (!this.full) this.records.push(record);
  }

  /** For a record that can be done without. While the disk fails it is dropped, to leave room for results. */
  storeSpare(record: StationRecord): void {
    if (this.storageError === null) this.storeSoon(record);
  }

  send(message: Outgoing): void {
    this.messages.push(message);
  }

  notify(nowMs: number, level: Notice["level"], text: string, about: Pick<Notice, "drone" | "mmsi"> = {}): void {
    const notice = { time: this.clock.write(nowMs), level, text, ...about };
    if (level !== "debug") {
      this.show(notice);
      this.storeSpare({ kind: "notice", notice });
    }
    this.ports.notify(notice);
  }

  private show(notice: Notice): void {
    if (this.notices.push(notice) <= RECENT_COUNT) return;
    // Routine news goes first, so that a busy hour doesn't push a warning off the console.
    const routine = this.notices.findIndex((each) => each.level === "info");
    this.notices.splice(routine >= 0 && routine < RECENT_COUNT / 2 ? routine : 0, 1);
  }

  /** Sends what is waiting, or drops it: after an outage, what still holds is sent afresh. Call `commit` first. */
  publish(): void {
    if (this.messages.length === 0) return;
    const messages = this.messages.splice(0);
    invariant(!this.commitDue || this.storageError !== null, "a commit comes before what is published");
    for (const message of messages) if (message.urgent ? this.linkUp : this.open) this.ports.publish(message);
  }

  /** A failing disk is tried again only with `everything`, which also takes the records that could wait. */
  commit(nowMs: number, everything: boolean): void {
    if (everything ? this.records.length === 0 : !this.commitDue || this.storageError !== null) return;
    try {
      this.ports.commit(this.records);
    } catch (error) {
      if (this.storageError === null)
        this.notify(nowMs, "error", `Cannot store, so only orders to come home are published: ${messageOf(error)}`);
      this.storageError = messageOf(error);
      this.failingMs ??= nowMs;
      return;
    }
    this.records = [];
    this.commitDue = false;
    if (this.storageError !== null) this.notify(nowMs, "info", "Storage works again");
    this.storageError = null;
    this.failingMs = null;
  }
}

/** For the station's parts, which add to the journal and leave the rest to the station. */
export type JournalWriter = Readonly<Omit<Journal, "setLink" | "commit" | "publish">>;
