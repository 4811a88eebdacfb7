import { messageOf } from "../../foundation/common/input-error.js";
import type { ClockReader } from "../../foundation/common/steady-clock.js";
import type { Notice, Outgoing, StationPorts } from "../contract/events.js";
import type { StationRecord } from "../contract/records.js";
import { ProblemBoard } from "./problem-board.js";

const MAX_UNSTORED_RECORDS = 10_000;
export const RECENT_COUNT = 100;

/** Commit, then publish: the one way by which anything leaves the station. */
export class Journal {
  linkUp = false;
  storageError: string | null = null;
  readonly problems = new ProblemBoard();
  readonly notices: Notice[] = [];
  private records: StationRecord[] = [];
  private messages: Outgoing[] = [];
  private commitDue = false;

  constructor(
    private readonly ports: Omit<StationPorts, "solve">,
    private readonly clock: ClockReader,
  ) {}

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

  send(message: Outgoing): void {
    this.messages.push(message);
  }

  notify(nowMs: number, level: Notice["level"], text: string, about: Pick<Notice, "drone" | "mmsi"> = {}): void {
    const notice = { time: this.clock.write(nowMs), level, text, ...about };
    if (level !== "debug" && this.notices.push(notice) > RECENT_COUNT) {
      // Routine news goes first, so that a busy hour doesn't push a warning off the console.
      const routine = this.notices.findIndex((each) => each.level === "info");
      this.notices.splice(routine >= 0 && routine < RECENT_COUNT / 2 ? routine : 0, 1);
    }
    this.ports.notify(notice);
  }

  /** A failing disk is tried again only with `everything`, which also takes the records that could wait. */
  flush(nowMs: number, everything: boolean): void {
    if (everything ? this.records.length > 0 : this.commitDue && this.storageError === null) this.commit(nowMs);
    if (this.messages.length === 0) return;
    const messages = this.messages.splice(0);
    // Nothing waits for an outage to end: what still holds then is sent afresh.
    if (this.open) for (const message of messages) this.ports.publish(message);
  }

  private commit(nowMs: number): void {
    try {
      this.ports.commit(this.records);
    } catch (error) {
      if (this.storageError === null)
        this.notify(nowMs, "error", `Cannot store, so nothing is published: ${messageOf(error)}`);
      this.storageError = messageOf(error);
      return;
    }
    this.records = [];
    this.commitDue = false;
    if (this.storageError !== null) this.notify(nowMs, "info", "Storage works again");
    this.storageError = null;
  }
}

/** For the station's parts, which add to the journal and leave the rest to the station. */
export type JournalWriter = Readonly<Omit<Journal, "setLink" | "flush">>;
