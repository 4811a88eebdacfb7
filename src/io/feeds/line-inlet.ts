import { OPEN_BRACE, SPACE } from "../../foundation/ais/bytes.js";
import { Decoder, isComplete } from "../../foundation/ais/decoder.js";
import { type LineSink, LineSplitter } from "../../foundation/ais/lines.js";
import type { Report } from "../../foundation/ais/report.js";
import type { Tally } from "../../foundation/ais/tally.js";
import type { WindSensor } from "../../foundation/ais/wind-vane.js";
import type { AircraftReport } from "../../foundation/geo/aircraft-report.js";
import type { Inlet } from "./transport.js";

export interface InletOwner {
  tally: Tally;
  windSensor?: WindSensor;
  onProblem(key: string, text: string): void;
  onAircraft?(report: AircraftReport): void;
  report(report: Report): void;
  /** Each line as it came, for the recording. */
  raw(bytes: Uint8Array, receivedMs: number): void;
  /** After each chunk or message that held AIS or wind. Greetings and GPS sentences do not show that a receiver hears. */
  heard(): void;
  closed(): void;
}

/** Decodes one sender's input, stamping it with the time of arrival. */
export class LineInlet implements Inlet, LineSink {
  private readonly splitter = new LineSplitter(this);
  private readonly decoder: Decoder;
  private receivedMs = 0;
  private isClosed = false;
  private hasReported = false;

  constructor(private readonly owner: InletOwner) {
    const { windSensor, onProblem, onAircraft } = owner;
    this.decoder = new Decoder(this, owner.tally, { windSensor, onProblem, onAircraft });
  }

  get isMidLine(): boolean {
    return this.splitter.unfinished.length > 0;
  }

  write(chunk: Uint8Array): void {
    this.receive(() => this.splitter.push(chunk));
  }

  message(bytes: Uint8Array): void {
    this.receive(() => {
      if (bytes[0] === OPEN_BRACE && (this.isMidLine || bytes.includes(0x0a)) && isComplete(bytes)) {
        // A whole frame stands alone, even if it is laid out over several lines.
        this.splitter.flush();
        this.splitter.push(Uint8Array.from(bytes, (byte) => Math.max(byte, SPACE)));
      } else {
        this.splitter.push(bytes);
      }
      if (isComplete(this.splitter.unfinished)) this.splitter.flush();
    });
  }

  close(): void {
    this.receive(() => {
      this.splitter.flush();
      this.decoder.end();
    });
    this.isClosed = true;
    this.owner.closed();
  }

  line(bytes: Uint8Array, start: number, end: number): void {
    const { tally } = this.owner;
    tally.lines++;
    this.owner.raw(bytes.subarray(start, end), this.receivedMs);
    if (!this.decoder.line(bytes, start, end, this.receivedMs)) tally.skip("not AIS or NMEA");
  }

  report(report: Report): void {
    this.hasReported = true;
    this.owner.report(report);
  }

  tooLong(): void {
    this.owner.tally.lines++;
    this.owner.tally.skip("line too long");
  }

  private receive(read: () => void): void {
    if (this.isClosed) return;
    const { messages } = this.owner.tally;
    this.hasReported = false;
    this.receivedMs = Date.now();
    read();
    if (this.hasReported || this.owner.tally.messages > messages) this.owner.heard();
  }
}
