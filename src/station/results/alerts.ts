import { flagOf } from "../../foundation/ais/flags.js";
import type { ClockReader } from "../../foundation/common/steady-clock.js";
import { printable } from "../../foundation/common/text.js";
import type { SuspectAlert } from "../../foundation/protocol/alarm-message.js";
import type { Alert } from "../../foundation/protocol/messages.js";
import { stationTopic } from "../../foundation/protocol/topics.js";
import { type Inspection, MEMORY_ALERTS } from "../contract/records.js";
import type { AlarmBoard } from "../journal/alarm-board.js";
import type { JournalWriter } from "../journal/journal.js";
import type { HistoryReader } from "../targets/history.js";

/** A dead connection can take this long to show, and what was published into it is lost. */
const UNSURE_MS = 60_000;

/** Tells of each suspect reading at least once, whatever fails between its commit and the broker. */
export class Alerts {
  private owed: { inspection: Inspection; payload: Alert; sentMs: number | null }[] = [];

  constructor(
    private readonly stationId: string,
    private readonly history: HistoryReader,
    private readonly journal: JournalWriter,
    private readonly clock: ClockReader,
    private readonly alarms: Pick<AlarmBoard, "raiseSuspect">,
  ) {}

  raise(nowMs: number, inspection: Inspection): void {
    this.owe(inspection);
    this.alarms.raiseSuspect(nowMs, inspection, this.alertOf(inspection));
  }

  owe(inspection: Inspection): void {
    // One that is dropped here stays owed in the database, for the next start.
    if (this.owed.push({ inspection, payload: this.alertOf(inspection), sentMs: null }) > MEMORY_ALERTS)
      this.owed.shift();
  }

  /** Sends what is owed, and writes off what the link has long outlived. */
  attend(nowMs: number): void {
    const { journal } = this;
    if (!journal.open || this.owed.length === 0) return;
    const topic = stationTopic(this.stationId, "alert");
    this.owed = this.owed.filter((alert) => {
      if (alert.sentMs === null) journal.send({ name: "alert", topic, retain: false, payload: alert.payload });
      alert.sentMs ??= nowMs;
      if (nowMs - alert.sentMs < UNSURE_MS) return true;
      journal.storeSoon({ kind: "alerted", inspection: alert.inspection });
      return false;
    });
  }

  /** After an outage, nothing that was sent lately is known to have arrived. */
  resume(): void {
    for (const alert of this.owed) alert.sentMs = null;
  }

  private alertOf(inspection: Inspection): SuspectAlert {
    const { resultId, time, mmsi, name, imo, lat, lon, limitPercent, simulated, callSign, destination, eta } =
      inspection;
    const sulphurPercent = inspection.sulphurPercent ?? 0;
    const ship = name ? `${name} (${mmsi})` : String(mmsi);
    const reading = `${sulphurPercent.toFixed(2)} % sulphur against a limit of ${limitPercent.toFixed(2)} %`;
    const message = `${ship}${destination ? `, bound for ${destination},` : ""} shows ${reading}${simulated ? " (simulated)" : ""}.`;
    const receivedMs = this.clock.toWall(this.clock.read(inspection.receivedAt));
    const before = this.history.samplesOf(mmsi).findLast(({ timeMs }) => timeMs < receivedMs);
    return {
      resultId,
      time,
      mmsi,
      name,
      imo,
      lat,
      lon,
      sulphurPercent,
      limitPercent,
      confirmed: before?.verdict === "suspect",
      simulated,
      kind: "suspect",
      station: this.stationId,
      message: printable(message),
      flag: flagOf(mmsi),
      callSign,
      destination,
      eta,
    };
  }
}
