import type { ClockReader } from "../../foundation/common/steady-clock.js";
import { droneTopic } from "../../foundation/protocol/topics.js";
import type { JournalWriter } from "./journal.js";

/** A drone that is wrong once a second needn't be told so once a second. */
const REPEAT_MS = 5000;
/** The ids come from outside. */
const MAX_TOLD = 200;

/** Tells a drone why the station ignored its message. */
export class Refusals {
  private readonly toldMs = new Map<string, number>();

  constructor(
    private readonly stationId: string,
    private readonly journal: JournalWriter,
    private readonly clock: ClockReader,
  ) {}

  /** `name` is the last level of the message's topic. */
  tell(nowMs: number, drone: string, name: string, reason: string): void {
    for (const [key, atMs] of this.toldMs) if (nowMs - atMs >= REPEAT_MS) this.toldMs.delete(key);
    const key = `${drone}/${name}`;
    if (this.toldMs.has(key) || this.toldMs.size >= MAX_TOLD) return;
    this.toldMs.set(key, nowMs);
    const payload = { time: this.clock.write(nowMs), name, reason };
    const topic = droneTopic(this.stationId, drone, "refused");
    this.journal.send({ name: "refused", topic, drone, retain: false, urgent: true, payload });
  }
}
