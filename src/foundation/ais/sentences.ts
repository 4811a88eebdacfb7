import type { Wind } from "../geo/vector.js";
import { decodeMessage, type MessageSink } from "./bit-layouts.js";
import { asciiText, COMMA, DIGIT_ZERO, find, hashOf } from "./bytes.js";
import type { Envelope } from "./envelope.js";
import { FragmentJoiner } from "./fragments.js";
import { GpsTime, gatehouseTime, WindVane } from "./instruments.js";
import { Payload } from "./payload.js";
import type { Report, ShipReport } from "./report.js";
import type { SkipCause, Tally } from "./tally.js";
import { notTargetByMmsi } from "./values.js";

/** Where a time comes from: a line's own stamp, a GPS sentence, or the base station with that MMSI. */
export type ClockSource = "stamps" | "RMC" | "ZDA" | number;

export interface DecoderSink {
  /** Its `timeMs` is its line's own stamp, if that has one. */
  report(report: Report): void;
  reading?(source: ClockSource, timeMs: number): void;
}

/** Three letters as one number. */
const code = (text: string): number => (text.charCodeAt(0) << 16) | (text.charCodeAt(1) << 8) | text.charCodeAt(2);
const [VDM, VDO, RMC, ZDA, MWD, MWV, HDT, HDG] = ["VDM", "VDO", "RMC", "ZDA", "MWD", "MWV", "HDT", "HDG"].map(code);
/** "$PGHP," has a shorter address, so its comma falls where the others' last letter does. */
const PGHP = code("HP,");
/** The standard allows 82 characters. */
const MAX_INSTRUMENT_BYTES = 200;

function codeAt(bytes: Uint8Array, start: number): number {
  return (bytes[start + 3] << 16) | (bytes[start + 4] << 8) | bytes[start + 5];
}

/** Reads sentences whose checksum is known to be right. */
export class SentenceReader implements MessageSink {
  readonly classBNames = new Map<number, string>();
  private readonly payload = new Payload();
  private readonly fragments = new FragmentJoiner((sentences) => this.tally.skip("incomplete message", sentences));
  private readonly gps = new GpsTime();
  private readonly vane = new WindVane();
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
    private readonly readsWind: boolean,
  ) {}

  /** `star` is the place of the "*" before the checksum. */
  read(bytes: Uint8Array, start: number, star: number): void {
    const type = codeAt(bytes, start);
    this.tally.understood++;
    if (type === VDM || type === VDO) {
      this.tally.aisSeen++;
      if (this.sequence === 0) this.tally.forms.add("NMEA");
      this.envelope.timeMs ??= this.gatehouseMs;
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

  /** Passes on the reports of a JSON frame. `isAll` is false if the frame has sentences to come. */
  readReports(reports: ShipReport[], isAll: boolean): void {
    this.noteStamp();
    this.isOwn = false;
    if (!isAll) return;
    this.tally.understood++;
    this.tally.aisSeen++;
    if (reports.length === 0) this.tally.otherRecords++;
    else this.tally.messages++;
    for (const report of reports) this.ship(report);
  }

  refuse(bytes: Uint8Array, start: number, cause: SkipCause): void {
    const type = codeAt(bytes, start);
    if ((type === VDM || type === VDO) && bytes[start + 6] === COMMA) this.tally.aisSeen++;
    this.gatehouseMs = null;
    this.tally.skip(cause);
  }

  end(): void {
    this.fragments.end();
  }

  ship(report: ShipReport): void {
    report.timeMs = this.envelope.timeMs;
    const notTarget = this.isOwn ? "own" : notTargetByMmsi(report.mmsi);
    if (notTarget) report.notTarget = notTarget;
    this.sink.report(report);
  }

  baseStationTime(mmsi: number, timeMs: number): void {
    this.sink.reading?.(mmsi, timeMs);
  }

  otherType(type: number): void {
    this.tally.otherType(type);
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
    } else if (this.readsWind) {
      if (type === HDT || type === HDG) this.vane.noteHeading(asciiText(bytes, start, end));
      else if (type === MWD) this.noteWind(this.vane.fromMwd(asciiText(bytes, start, end)));
      else if (type === MWV) this.noteWind(this.vane.fromMwv(asciiText(bytes, start, end)));
    }
  }

  private noteGps(source: ClockSource, timeMs: number | null): void {
    if (timeMs === null) return;
    if (this.lastStampMs === null && (source === "RMC" || !this.gps.sendsRmc)) this.roughMs = timeMs;
    this.sink.reading?.(source, timeMs);
  }

  private noteWind(wind: Wind | null): void {
    if (wind) this.sink.report({ kind: "wind", timeMs: this.envelope.timeMs, ...wind });
  }
}
