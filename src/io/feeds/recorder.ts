import { appendFile, mkdir, readdir, rm, stat } from "node:fs/promises";
import { join } from "node:path";
import { InputError, messageOf } from "../../foundation/common/input-error.js";
import { isoTime } from "../../foundation/common/time.js";
import { isRecordingName, numberOfRecording, recordingName } from "../logs/recording-names.js";
import type { FeedLog } from "./feed.js";
import type { Recording } from "./source-config.js";

/** The cap is shared among this many files, so that making room costs a tenth of the history. */
const FILES = 10;
const WRITE_EVERY_MS = 500;
/** A disk that falls further behind than this loses lines. The feeds never wait for it. */
const MAX_WAITING_BYTES = 8 * 2 ** 20;

interface RecordedFile {
  path: string;
  bytes: number;
}

/** Writes each line as `time<TAB>feed<TAB>line`, and deletes its own oldest files to stay under the cap. */
export class Recorder {
  private waiting: string[] = [];
  private waitingBytes = 0;
  private lostLines = 0;
  private current: RecordedFile | undefined;
  private writing: Promise<void> = Promise.resolve();
  private timer: NodeJS.Timeout | undefined;
  private failure: string | null = null;

  private constructor(
    private readonly recording: Recording,
    private readonly log: FeedLog,
    /** Oldest first. */
    private readonly files: RecordedFile[],
    private lastNumber: number,
  ) {}

  static async open(recording: Recording, log: FeedLog): Promise<Recorder> {
    const { folder } = recording;
    try {
      await mkdir(folder, { recursive: true });
      const names = (await readdir(folder)).filter(isRecordingName).sort();
      const paths = names.map((name) => join(folder, name));
      const files = await Promise.all(paths.map(async (path) => ({ path, bytes: (await stat(path)).size })));
      return new Recorder(recording, log, files, Math.max(0, ...names.map(numberOfRecording)));
    } catch (error) {
      throw new InputError(
        `recording.folder: cannot use ${folder} (${messageOf(error)}); give a folder that can be written`,
      );
    }
  }

  get problems(): string[] {
    return this.failure === null ? [] : [`The recording in ${this.recording.folder} fails (${this.failure}).`];
  }

  /** Lines wait as Latin-1 text, in which a character is a byte, so that any bytes are kept as they came. */
  record(sender: string, line: Uint8Array, receivedMs: number): void {
    const name = sender.replace(/[^\w .:/[\]-]/g, "_").slice(0, 100);
    const raw = Buffer.from(line.buffer, line.byteOffset, line.length).toString("latin1");
    const text = `${isoTime(receivedMs)}\t${name}\t${raw}\n`;
    if (this.waitingBytes + text.length > MAX_WAITING_BYTES || text.length > this.recording.maxBytes) {
      this.lostLines++;
      return;
    }
    this.waiting.push(text);
    this.waitingBytes += text.length;
    this.timer ??= setTimeout(() => this.flush(), WRITE_EVERY_MS);
  }

  /** Resolves when all that was recorded so far has been written. */
  flush(): Promise<void> {
    clearTimeout(this.timer);
    this.writing = this.writing.then(() => this.writeWaiting());
    return this.writing;
  }

  private async writeWaiting(): Promise<void> {
    const lines = this.waiting;
    this.waiting = [];
    this.waitingBytes = 0;
    this.timer = undefined;
    let written = 0;
    try {
      while (written < lines.length) written += await this.writeSome(lines, written);
      if (written > 0) this.noteRecovery();
    } catch (error) {
      this.lostLines += lines.length - written;
      // The file may now end in half a line.
      if (this.current?.bytes) this.current = undefined;
      if (this.failure === null)
        this.log.warn({ folder: this.recording.folder }, `Recording fails: ${messageOf(error)}`);
      this.failure = String(Object(error).code ?? messageOf(error));
    }
  }

  private noteRecovery(): void {
    const { lostLines } = this;
    if (lostLines > 0) this.log.warn({ lostLines }, `Recording goes on. ${lostLines} lines are missing from it`);
    this.lostLines = 0;
    this.failure = null;
  }

  /** Writes as many lines as fit in one file, and at least one. */
  private async writeSome(lines: string[], from: number): Promise<number> {
    const fileBytes = this.recording.maxBytes / FILES;
    const hasRoom = this.current && (this.current.bytes === 0 || this.current.bytes + lines[from].length <= fileBytes);
    const file = hasRoom && this.current ? this.current : this.nextFile();
    let [to, bytes] = [from + 1, lines[from].length];
    while (to < lines.length && file.bytes + bytes + lines[to].length <= fileBytes) bytes += lines[to++].length;
    await this.makeRoom(bytes);
    if (file.bytes === 0) await mkdir(this.recording.folder, { recursive: true });
    try {
      await appendFile(file.path, lines.slice(from, to).join(""), "latin1");
      file.bytes += bytes;
    } catch (error) {
      file.bytes = (await stat(file.path).catch(() => undefined))?.size ?? 0;
      throw error;
    }
    return to - from;
  }

  private nextFile(): RecordedFile {
    this.current = { path: join(this.recording.folder, recordingName(++this.lastNumber, Date.now())), bytes: 0 };
    this.files.push(this.current);
    return this.current;
  }

  private async makeRoom(bytes: number): Promise<void> {
    const { files } = this;
    while (files.length > 1 && files.reduce((sum, file) => sum + file.bytes, bytes) > this.recording.maxBytes) {
      await rm(files[0].path, { force: true });
      files.shift();
    }
  }
}
