import { aisstreamAircraft, aisstreamReports } from "./aisstream.js";
import { type JsonObject, listOf, numberOf, objectOf, textOf } from "./json-fields.js";
import type { ShipReport } from "./report.js";
import { SignalKReader } from "./signalk.js";
import { epochMs, StampReader } from "./stamps.js";
import type { Form } from "./tally.js";

/** A JSON frame holds reports, or the sentences that they came in. */
export interface Frame {
  form: Form;
  timeMs: number | null;
  reports: ShipReport[];
  sentences: string[];
  aircraft?: ReturnType<typeof aisstreamAircraft>;
  /** What a Signal K server's own instruments say, by path. */
  instruments?: Map<string, unknown>;
}

/** Where a frame of sentences may have its time, the most exact first. */
const TIME_FIELDS = ["rxuxtime", "toa", "rxtime", "timestamp", "time"];

/** Tells JSON frames apart by their fields. */
export class FrameReader {
  private readonly signalK = new SignalKReader();
  /** Times inside frames are UTC whatever the zone of the log around them. */
  private readonly stamps = new StampReader();

  /** Undefined for JSON of any other kind. */
  read(json: JsonObject): Frame | undefined {
    if (typeof json.MessageType === "string") {
      const timeMs = this.stamps.read(textOf(objectOf(json.MetaData).time_utc));
      return {
        form: "aisstream.io JSON",
        timeMs,
        reports: aisstreamReports(json),
        sentences: [],
        aircraft: aisstreamAircraft(json),
      };
    }
    if (Array.isArray(json.nmea) || typeof json.nmea === "string") {
      const timeMs = this.timeIn(json);
      return { form: "AIS-catcher JSON", timeMs, reports: [], sentences: listOf([json.nmea].flat()).map(textOf) };
    }
    if (Array.isArray(json.updates)) {
      const { reports, stamp, instruments } = this.signalK.read(json);
      return {
        form: "Signal K deltas",
        timeMs: reports.length ? this.stamps.read(stamp) : null,
        reports,
        instruments,
        sentences: [],
      };
    }
    if (typeof json.self !== "string") return undefined;
    this.signalK.greet(json);
    return { form: "Signal K deltas", timeMs: null, reports: [], sentences: [] };
  }

  private timeIn(json: JsonObject): number | null {
    for (const field of TIME_FIELDS) {
      const value = json[field];
      const timeMs =
        value === undefined
          ? null
          : (this.stamps.read(String(textOf(value) || numberOf(value))) ?? epochMs(numberOf(value)));
      if (timeMs !== null) return timeMs;
    }
    return null;
  }
}
