import type { ClockReader } from "../../foundation/common/steady-clock.js";
import { MINUTE_MS } from "../../foundation/common/time.js";
import type { AlarmMessage, SuspectAlert, Trouble } from "../../foundation/protocol/alarm-message.js";
import type { StationPorts } from "../contract/events.js";
import { type Alarm, type InspectionKey, identityOf, MEMORY_ALARMS } from "../contract/records.js";
import type { JournalWriter } from "./journal.js";

/** A cause that is back within this was never over, so a flickering one raises one alarm. */
const SETTLE_MS = MINUTE_MS;

/** Something that is wrong now. */
export type Cause = Omit<Trouble, "station" | "time"> & { subject: string };

interface Needs {
  stationId: string;
  ports: Pick<StationPorts, "alarm">;
  journal: JournalWriter;
  clock: ClockReader;
}

interface Entry {
  alarm: Alarm;
  /** When its cause was last seen. */
  seenMs: number;
}

/** The alarms that are not yet both over and acknowledged. None of it waits for the disk. */
export class AlarmBoard {
  private entries: Entry[];
  private raisedCount = 0;

  constructor(
    private readonly needs: Needs,
    nowMs: number,
    stored: readonly Alarm[],
  ) {
    this.entries = stored.map((alarm) => ({ alarm, seenMs: nowMs }));
  }

  get unacknowledged(): Alarm[] {
    return this.entries.map(({ alarm }) => alarm).filter(({ acknowledgedAt }) => acknowledgedAt === null);
  }

  isStanding(kind: Cause["kind"], subject: string): boolean {
    return this.standing(kind, subject) !== undefined;
  }

  raiseSuspect(nowMs: number, inspection: InspectionKey, alert: SuspectAlert): void {
    this.raise(nowMs, identityOf(inspection), alert);
  }

  /** Takes all that is wrong now: raises what is new, and ends what has stayed away. */
  update(nowMs: number, causes: readonly Cause[]): void {
    const { stationId, clock } = this.needs;
    for (const { subject, ...cause } of causes) {
      const entry = this.standing(cause.kind, subject);
      if (entry) entry.seenMs = nowMs;
      else this.raise(nowMs, subject, { ...cause, station: stationId, time: clock.write(nowMs) });
    }
    for (const entry of this.entries) {
      if (entry.alarm.endedAt === null && nowMs - entry.seenMs >= SETTLE_MS)
        this.change(entry, { endedAt: clock.write(entry.seenMs) });
    }
  }

  /** Those with these ids, or else all. Gives the ones that were waiting for it. */
  acknowledge(nowMs: number, by: string, ids?: readonly string[]): Alarm[] {
    const meant = this.entries.filter(
      ({ alarm }) => alarm.acknowledgedAt === null && (ids?.includes(alarm.id) ?? true),
    );
    for (const entry of meant)
      this.change(entry, { acknowledgedAt: this.needs.clock.write(nowMs), acknowledgedBy: by });
    return meant.map(({ alarm }) => alarm);
  }

  private standing(kind: Cause["kind"], subject: string): Entry | undefined {
    return this.entries.find(({ alarm }) => alarm.endedAt === null && alarm.kind === kind && alarm.subject === subject);
  }

  private raise(nowMs: number, subject: string, sent: AlarmMessage): void {
    const { clock, journal, ports } = this.needs;
    const { kind, message } = sent;
    const time = clock.write(nowMs);
    const id = `${Math.round(clock.toWall(nowMs)).toString(36)}-${(++this.raisedCount).toString(36)}`;
    const endedAt = kind === "suspect" ? time : null;
    const alarm = { id, kind, subject, time, message, endedAt, acknowledgedAt: null, acknowledgedBy: null };
    if (this.entries.push({ alarm, seenMs: nowMs }) > MEMORY_ALARMS) this.dropOne();
    journal.store({ kind: "alarm", alarm });
    // A result has a notice of its own.
    if (kind !== "suspect") journal.notify(nowMs, "warn", `Alarm: ${message}`);
    // A result that was never stored comes again after a restart.
    ports.alarm?.(kind === "suspect" ? subject : id, sent);
  }

  private change(entry: Entry, changes: Partial<Alarm>): void {
    entry.alarm = { ...entry.alarm, ...changes };
    this.needs.journal.storeSoon({ kind: "alarm", alarm: entry.alarm });
    if (entry.alarm.endedAt && entry.alarm.acknowledgedAt) this.entries = this.entries.filter((each) => each !== entry);
  }

  /** At a station that nobody attends. The oldest that is over goes, and a suspect after any other. */
  private dropOne(): void {
    const over = this.entries.filter(({ alarm }) => alarm.endedAt !== null);
    const dropped = over.find(({ alarm }) => alarm.kind !== "suspect") ?? over[0] ?? this.entries[0];
    this.entries = this.entries.filter((each) => each !== dropped);
  }
}
