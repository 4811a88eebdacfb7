import type { AircraftReport } from "../geo/aircraft-report.js";
import { decodeMessage, type MessageSink } from "./bit-layouts.js";
import { asciiText, COMMA, DIGIT_ZERO, find, hashOf } from "./bytes.js";
import type { Envelope } from "./envelope.js";
import { FragmentJoiner } from "./fragments.js";
import { GpsTime, gatehouseTime } from "./instruments.js";
import type { Frame } from "./json-frames.js";
import { Payload } from "./payload.js";
import type { PositionReport, Report, ShipReport } from "./report.js";
import { isAircraftMmsi, type RescueFields, rescueAircraft } from "./rescue-aircraft.js";
import { SenderClock } from "./sender-clock.js";
import type { SkipCause, Tally } from "./tally.js";
import { notTargetByMmsi } from "./values.js";
import { PLATFORM_SENTENCES, WIND_SENTENCES } from "./wind-readings.js";
import { type WindSensor, WindVane } from "./wind-vane.js";

/** Where a time comes from: a line's own stamp, a GPS sentence, or the base station with that MMSI. */
export type ClockSource = "stamps" | "RMC" | "ZDA" | number;

export interface DecoderSink {
  /** Its `timeMs` is its line's own stamp, if that has one. */
  report(report: Report): void;
  reading?(source: ClockSource, timeMs: number): void;
}

export interface SentenceOptions {
  /** For a listing of the messages as they were received: no wind is read, and no late report is dated back. */
  isListing?: boolean;
  windSensor?: WindSensor;
  /** For search-and-rescue aircraft, which are no ships and give no report. */
  onAircraft?(report: AircraftReport): void;
  /** `text` goes on from the sender's name. A later one with the same key replaces it. */
  onProblem?(key: string, text: string): void;
}

/** Three letters as one number. */
const code = (text: string): number => (text.charCodeAt(0) << 16) | (text.charCodeAt(1) << 8) | text.charCodeAt(2);
const [VDM, VDO, RMC, ZDA, XDR] = ["VDM", "VDO", "RMC", "ZDA", "XDR"].map(code);
const [WIND, PLATFORM] = [WIND_SENTENCES, PLATFORM_SENTENCES].map((names) => new Set(names.map(code)));
/** "$PGHP," has a shorter address, so its comma falls where the others' last letter does. */
const PGHP = code("HP,");
/** The standard allows 82 characters. */
const MAX_INSTRUMENT_BYTES = 200;
const MAX_SENDER_CLOCKS = 1000;

function codeAt(bytes: Uint8Array, start: number): number {
  return (bytes[start + 3] << 16) | (bytes[start + 4] << 8) | bytes[start + 5];
}

/** Reads sentences whose checksum is known to be right. */
export class SentenceReader implements MessageSink {
  readonly classBNames = new Map<number, string>();
  private readonly payload = new Payload();
  private readonly fragments = new FragmentJoiner((sentences) => this.tally.skip("incomplete message", sentences));
  private readonly gps = new GpsTime();
  private readonly vane: WindVane | undefined;
  private readonly senderClocks = new Map<number, SenderClock>();
  private sequence = 0;
  private isOwn = false;
  /** The latest stamp or GPS time, by which fragments expire. */
  private roughMs: number | null = null;
  private lastStampMs: number | null = null;
  private gatehouseMs: number | null = null;
  /** The stamp of the latest first fragment, for later ones that have none. */
  private firstFragmentMs: number | null = null;

  constructor(
    private readonly sink: DecoderSink,
    private readonly tally: Tally,
    private readonly envelope: Envelope,
    private readonly options: SentenceOptions,
  ) {
    if (options.isListing) return;
    this.vane = new WindVane(options.windSensor ?? {}, {
      timeMs: () => envelope.timeMs,
      wind: (report) => sink.report(report),
      problem: (key, text) => options.onProblem?.(key, text),
    });
  }

  /** `star` is the place of the "*" before the checksum. */
  read(bytes: Uint8Array, start: number, star: number): void {
    const type = codeAt(bytes, start);
    this.tally.understood++;
    if (type === VDM || type === VDO) {
      this.tally.aisSeen++;
      if (this.sequence === 0) this.tally.forms.add("NMEA");
      if (this.gatehouseMs !== null) this.envelope.stamp(this.gatehouseMs);
      this.gatehouseMs = null;
      this.noteStamp();
      this.isOwn = type === VDO;
      const fault = this.readAis(bytes, start, star);
      if (fault) this.tally.skip(fault);
    } else {
      this.tally.otherSentences++;
      this.noteStamp();
      if (star - start < MAX_INSTRUMENT_BYTES) this.readInstrument(type, bytes, start, star + 3);
    }
  }

  /** Passes on what a JSON frame says, but for its sentences. */
  readFrame({ form, reports, sentences, instruments, aircraft }: Frame): void {
    this.noteStamp();
    this.isOwn = false;
    if (sentences.length > 0) return;
    if (aircraft) this.rescueAircraft(aircraft.mmsi, aircraft);
    if (instruments) this.vane?.signalK(instruments);
    this.tally.understood++;
    this.tally.aisSeen++;
    if (reports.length === 0) this.tally.otherRecords++;
    else this.tally.messages++;
    for (const report of reports) this.ship(report, form === "aisstream.io JSON");
  }

  refuse(bytes: Uint8Array, start: number, cause: SkipCause): void {
    const type = codeAt(bytes, start);
    if ((type === VDM || type === VDO) && bytes[start + 6] === COMMA) this.tally.aisSeen++;
    // Most XDRs are not about the wind.
    if (WIND.has(type) && type !== XDR) {
      this.vane?.refuse(asciiText(bytes, start + 3, start + 6), `it has ${cause.replace("bad", "a bad")}`);
    }
    this.gatehouseMs = null;
    this.tally.skip(cause);
  }

  end(): void {
    this.fragments.end();
  }

  ship(report: ShipReport, isClockKeptRight = false): void {
    const mayBeLate = this.envelope.isArrival && report.kind === "position" && !this.options.isListing;
    report.timeMs = mayBeLate ? this.dateOf(report, isClockKeptRight) : this.envelope.timeMs;
    const notTarget = this.isOwn ? "own" : notTargetByMmsi(report.mmsi);
    if (notTarget) report.notTarget = notTarget;
    if (report.kind === "position" && isAircraftMmsi(report.mmsi)) this.rescueAircraft(report.mmsi, report);
    this.sink.report(report);
  }

  rescueAircraft(mmsi: number, fields: RescueFields): void {
    const report = rescueAircraft(mmsi, fields);
    if (report) this.options.onAircraft?.(report);
  }

  baseStationTime(mmsi: number, timeMs: number): void {
    this.sink.reading?.(mmsi, timeMs);
  }

  otherType(type: number): void {
    this.tally.otherType(type);
  }

  private dateOf(report: PositionReport, isClockKeptRight: boolean): number | null {
    const { timeMs, sentMs, source } = this.envelope;
    if (timeMs === null || sentMs === null) return timeMs;
    if (this.senderClocks.size >= MAX_SENDER_CLOCKS) this.senderClocks.clear();
    const clock = this.senderClocks.get(source) ?? new SenderClock((key, text) => this.options.onProblem?.(key, text));
    this.senderClocks.set(source, clock);
    return clock.date(report, timeMs, sentMs, isClockKeptRight);
  }

  private noteStamp(): void {
    const { timeMs } = this.envelope;
    if (timeMs === null || timeMs === this.lastStampMs) return;
    this.lastStampMs = timeMs;
    this.roughMs = timeMs;
    this.sink.reading?.("stamps", timeMs);
  }

  /** `!AIVDM,count,number,id,channel,armour,fill`. Some receivers add fields of their own after those. */
  private readAis(bytes: Uint8Array, start: number, star: number): SkipCause | undefined {
    const sequence = this.sequence++;
    const count = bytes[start + 7] - DIGIT_ZERO;
    const number = bytes[start + 9] - DIGIT_ZERO;
    const hasCommas = bytes[start + 6] === COMMA && bytes[start + 8] === COMMA && bytes[start + 10] === COMMA;
    if (!(hasCommas && number >= 1 && number <= count && count <= 9)) return "malformed sentence";
    const armour = find(bytes, COMMA, find(bytes, COMMA, start + 11, star) + 1, star) + 1;
    const armourEnd = find(bytes, COMMA, armour, star);
    if (armourEnd >= star) return "malformed sentence";
    const fillBits = armourEnd + 1 === star ? 0 : bytes[armourEnd + 1] - DIGIT_ZERO;
    if (!(fillBits >= 0 && fillBits <= 5)) return "malformed sentence";
    if (count === 1) return this.readMessage(bytes, armour, armourEnd, fillBits);

    const { envelope } = this;
    if (number === 1) this.firstFragmentMs = envelope.timeMs;
    const whole = this.fragments.add({
      key: hashOf(bytes, start + 11, armour, hashOf(bytes, start + 1, start + 8)),
      source: envelope.source,
      group: envelope.group,
      number,
      count,
      armour: new Uint8Array(bytes.subarray(armour, armourEnd)),
      sequence,
      timeMs: this.roughMs,
    });
    if (!whole) return undefined;
    envelope.timeMs ??= this.firstFragmentMs;
    return this.readMessage(whole, 0, whole.length, fillBits);
  }

  private readMessage(bytes: Uint8Array, start: number, end: number, fillBits: number): SkipCause | undefined {
    if (!this.payload.load(bytes, start, end, fillBits)) return "malformed sentence";
    if (!decodeMessage(this.payload, this)) return "payload cut short";
    this.tally.messages++;
    return undefined;
  }

  private readInstrument(type: number, bytes: Uint8Array, start: number, end: number): void {
    if (type === RMC || type === ZDA) {
      const source = type === RMC ? "RMC" : "ZDA";
      this.noteGps(source, this.gps.read(source, bytes, start, end));
    } else if (type === PGHP) {
      this.gatehouseMs = gatehouseTime(asciiText(bytes, start, end));
      if (this.gatehouseMs !== null) this.tally.forms.add("$PGHP stamps");
    } else if (WIND.has(type)) {
      this.vane?.windSentence(asciiText(bytes, start, end));
    }
    if (PLATFORM.has(type)) this.vane?.platformSentence(type, asciiText(bytes, start, end));
  }

  private noteGps(source: ClockSource, timeMs: number | null): void {
    if (timeMs === null) return;
    if (this.lastStampMs === null && (source === "RMC" || !this.gps.sendsRmc)) this.roughMs = timeMs;
    this.sink.reading?.(source, timeMs);
  }
}
