import { stationTopic } from "../../foundation/protocol/topics.js";
import type { JournalWriter } from "./journal.js";

const HEARTBEAT_S = 3;
/** Ticks are not exactly a second apart. */
const EARLY_MS = 500;

/** Tells the drones, again and again, whether the station can do its work. A last will can't: the broker may lose it. */
export class Heartbeat {
  private last: { atMs: number; unfit: string | null } | null = null;

  constructor(
    private readonly stationId: string,
    private readonly journal: JournalWriter,
  ) {}

  /** `unfit` is why the station can't do its work. */
  beat(nowMs: number, unfit: string | null): void {
    if (this.last?.unfit === unfit && nowMs - this.last.atMs < HEARTBEAT_S * 1000 - EARLY_MS) return;
    this.last = { atMs: nowMs, unfit };
    this.journal.send({
      name: "connection",
      topic: stationTopic(this.stationId, "connection"),
      retain: true,
      urgent: unfit !== null,
      payload: { online: unfit === null, heartbeatS: HEARTBEAT_S, ...(unfit !== null && { reason: unfit }) },
    });
  }

  /** The next beat is due at once. */
  hurry(): void {
    this.last = null;
  }
}
