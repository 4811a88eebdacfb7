export type SkipCause =
  | "bad checksum"
  | "no checksum"
  | "malformed sentence"
  | "payload cut short"
  | "incomplete message"
  | "bad JSON"
  | "bad row"
  | "line too long"
  | "not AIS or NMEA";

/** The ways in which a line can carry AIS. */
export type Form =
  | "NMEA"
  | "tag blocks"
  | "leading stamps"
  | "trailing stamps"
  | "$PGHP stamps"
  | "aisstream.io JSON"
  | "AIS-catcher JSON"
  | "Signal K deltas"
  | "MarineCadastre CSV"
  | "Danish CSV"
  | "CSV"
  | "Parquet"
  | "JSON records";

/** What became of the input. */
export class Tally {
  /** Blank lines aside. */
  lines = 0;
  /** Sound sentences, frames and rows, whether or not they were of use. */
  understood = 0;
  /** Sentences, frames and rows that were meant as AIS, sound or not. */
  aisSeen = 0;
  /** Sound AIS messages of any type, and frames with a report. */
  messages = 0;
  /** Sound sentences that are not AIS, such as a GPS receiver's. */
  otherSentences = 0;
  /** Sound frames and rows with nothing about a ship. */
  otherRecords = 0;
  /** Sound AIS messages that say nothing about a ship, by message type. */
  readonly otherTypes: Record<number, number> = {};
  /** Their sentences are still read. */
  badTagBlocks = 0;
  readonly skipped: Partial<Record<SkipCause, number>> = {};
  readonly forms = new Set<Form>();

  skip(cause: SkipCause, lines = 1): void {
    this.skipped[cause] = (this.skipped[cause] ?? 0) + lines;
  }

  otherType(type: number): void {
    this.otherTypes[type] = (this.otherTypes[type] ?? 0) + 1;
  }

  get skippedLines(): number {
    return Object.values(this.skipped).reduce((sum, count) => sum + count, 0);
  }
}
