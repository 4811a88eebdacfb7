import { readSync } from "node:fs";
import { ScratchFile } from "../scratch-file.js";
import { MAX_RECORD_BYTES, readReport, recordBytes, type TimedReport, writeReport } from "./report-codec.js";

/** Some 20 MB of reports are sorted in memory at a time. */
const RUN_REPORTS = 100_000;
const WRITE_BYTES = 2 ** 18;
/** Shared among the runs while they are merged. */
const READ_BYTES = 2 ** 23;
const BATCH_REPORTS = 2000;

/** Stretches of a file, each in order. It is plain data, so a worker thread can be given it. */
export interface SortedRuns {
  fd: number;
  runs: { start: number; end: number }[];
}

const mmsiOf = (report: TimedReport): number => (report.kind === "wind" ? 0 : report.mmsi);

/** Within an instant ships go by their number, so that the order of a file's rows has no effect. */
function inOrder(a: TimedReport, b: TimedReport): number {
  return a.timeMs - b.timeMs || mmsiOf(a) - mmsiOf(b);
}

/** Puts any number of reports in time order, in bounded memory. One ship's reports of one instant keep their order. */
export class ReportSorter {
  private held: TimedReport[] = [];
  private file: ScratchFile | undefined;
  private readonly runs: SortedRuns["runs"] = [];
  private lastWritten: TimedReport | undefined;

  constructor(private readonly runReports = RUN_REPORTS) {}

  add(report: TimedReport): void {
    if (this.held.push(report) >= this.runReports) this.spill();
  }

  /** All that were added. It can be asked for again. */
  sorted(): Iterable<TimedReport[]> {
    if (this.file) return merged(this.onDisk());
    return this.held.length > 0 ? [this.held.sort(inOrder)] : [];
  }

  onDisk(): SortedRuns {
    return { fd: this.spill().fd, runs: this.runs };
  }

  close(): void {
    this.file?.close();
    this.file = undefined;
  }

  private spill(): ScratchFile {
    this.file ??= new ScratchFile();
    const { file, runs, lastWritten } = this;
    const reports = this.held.sort(inOrder);
    if (reports.length === 0) return file;
    this.held = [];
    // A log that is already in order makes a single run.
    if (!lastWritten || inOrder(lastWritten, reports[0]) > 0) runs.push({ start: file.size, end: file.size });
    const bytes = Buffer.allocUnsafeSlow(WRITE_BYTES);
    const view = new DataView(bytes.buffer);
    let size = 0;
    for (const report of reports) {
      size = writeReport(bytes, view, size, report);
      if (size + MAX_RECORD_BYTES <= bytes.length) continue;
      file.append(bytes.subarray(0, size));
      size = 0;
    }
    file.append(bytes.subarray(0, size));
    runs[runs.length - 1].end = file.size;
    this.lastWritten = reports.at(-1);
    return file;
  }
}

class RunReader {
  report!: TimedReport;
  private readonly bytes: Buffer;
  private readonly view: DataView;
  private at = 0;
  private size = 0;
  private position: number;

  constructor(
    private readonly fd: number,
    readonly run: SortedRuns["runs"][number],
    bufferBytes: number,
  ) {
    this.bytes = Buffer.allocUnsafeSlow(bufferBytes);
    this.view = new DataView(this.bytes.buffer);
    this.position = run.start;
  }

  /** False at the run's end. */
  advance(): boolean {
    const { bytes, view } = this;
    if (this.size - this.at < MAX_RECORD_BYTES && this.position < this.run.end) {
      const left = bytes.copy(bytes, 0, this.at, this.size);
      const read = readSync(
        this.fd,
        bytes,
        left,
        Math.min(bytes.length - left, this.run.end - this.position),
        this.position,
      );
      [this.at, this.size, this.position] = [0, left + read, this.position + read];
    }
    if (this.at === this.size) return false;
    this.report = readReport(bytes, view, this.at);
    this.at += recordBytes(view, this.at);
    return true;
  }
}

const isBefore = (a: RunReader, b: RunReader): boolean =>
  (inOrder(a.report, b.report) || a.run.start - b.run.start) < 0;

/** The runs as one sequence, in batches. */
export function* merged({ fd, runs }: SortedRuns): Generator<TimedReport[]> {
  const bufferBytes = Math.max(2 * MAX_RECORD_BYTES, Math.min(WRITE_BYTES, Math.floor(READ_BYTES / runs.length)));
  const heap = runs.map((run) => new RunReader(fd, run, bufferBytes)).filter((reader) => reader.advance());
  heap.sort((a, b) => (isBefore(a, b) ? -1 : 1));
  let batch: TimedReport[] = [];
  while (heap.length > 0) {
    batch.push(heap[0].report);
    const sinking = heap[0].advance() ? heap[0] : (heap.pop() as RunReader);
    let at = 0;
    for (let child = 1; child < heap.length; child = 2 * at + 1) {
      if (child + 1 < heap.length && isBefore(heap[child + 1], heap[child])) child++;
      if (!isBefore(heap[child], sinking)) break;
      heap[at] = heap[child];
      at = child;
    }
    if (heap.length > 0) heap[at] = sinking;
    if (batch.length < BATCH_REPORTS && heap.length > 0) continue;
    yield batch;
    batch = [];
  }
}
