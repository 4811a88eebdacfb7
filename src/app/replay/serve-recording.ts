import { gunzipSync, gzipSync } from "node:zlib";
import type { FigureRow, LeftGroup, RecordingChunk, RecordingIndex } from "../../io/http/page-types.js";
import { applyFrame, FrameWriter, type Scene } from "../../io/http/scene-frames.js";
import { Trails } from "../../io/http/trails.js";
import { type Inspection, identityOf } from "../../station/contract/records.js";
import type { SortieView } from "../../station/contract/view-types.js";

const FIRST_STEP_MS = 5000;
const CHUNK_FRAMES = 60;
const CHUNK_CHARACTERS = 8_000_000;
/** The latest sorties, and the latest results, that are listed for the whole run. */
const MAX_LISTED = 2000;
const BUDGET = { bytes: 12_000_000, frames: 6000 };

interface PackedChunk {
  id: number;
  startMs: number;
  frames: number;
  gzip: Buffer;
}

interface OpenChunk {
  id: number;
  startMs: number;
  writer: FrameWriter;
  trails: string;
  frames: string[];
  characters: number;
}

function keepLatest<Value>(values: Map<string, Value>, key: string, value: Value): void {
  values.set(key, value);
  if (values.size > MAX_LISTED) values.delete(values.keys().next().value as string);
}

function packed({ id, startMs, trails, frames }: OpenChunk): PackedChunk {
  // Copied, since a small result is a view of zlib's much larger buffer.
  const gzip = Buffer.from(gzipSync(`{"trails":${trails},"frames":[${frames.join(",")}]}`));
  return { id, startMs, frames: frames.length, gzip };
}

function* scenesOf(chunks: PackedChunk[]): Generator<Scene> {
  for (const { gzip } of chunks) {
    let scene: Scene | undefined;
    for (const frame of (JSON.parse(gunzipSync(gzip).toString()) as RecordingChunk).frames) {
      scene = applyFrame(scene, frame);
      yield scene;
    }
  }
}

/**
 * What the console would have shown through a replay, compressed, so that a player can go to any time at once.
 * Whenever it outgrows its budget it drops every other frame, so a log of any length fits.
 */
export class Recording {
  private stepMs = FIRST_STEP_MS;
  private dueMs = Number.NEGATIVE_INFINITY;
  private chunks: PackedChunk[] = [];
  private open: OpenChunk | undefined;
  private trails = new Trails();
  private chunkCount = 0;
  private lastMs = 0;
  private busiest = { activity: 0, atMs: 0 };
  private figures: FigureRow[] | null = null;
  private left: LeftGroup[] = [];
  private readonly sorties = new Map<string, SortieView>();
  private readonly results = new Map<string, Inspection>();

  constructor(
    private readonly title: string,
    private readonly budget = BUDGET,
  ) {}

  isDue(nowMs: number): boolean {
    return nowMs >= this.dueMs;
  }

  add(scene: Scene): void {
    this.note(scene);
    this.append(scene);
    while (this.isOverBudget()) this.thin();
  }

  finish(last: Scene | undefined, figures: FigureRow[], left: LeftGroup[] = []): void {
    if (last) {
      this.note(last);
      this.append(last);
    }
    this.pack();
    this.figures = figures;
    this.left = left;
  }

  index(): RecordingIndex {
    const { open } = this;
    return {
      title: this.title,
      stepS: this.stepMs / 1000,
      chunks: [
        ...this.chunks.map(({ id, startMs, frames }) => ({ id, startMs, frames })),
        ...(open ? [{ id: open.id, startMs: open.startMs, frames: open.frames.length }] : []),
      ],
      endMs: this.lastMs,
      busiestMs: this.busiest.atMs,
      sorties: [...this.sorties.values()],
      results: [...this.results.values()],
      figures: this.figures,
      left: this.left,
    };
  }

  /** A chunk's JSON, gzipped. The last one may still grow; thinning gives all of them new ids. */
  chunk(id: number): Buffer | undefined {
    if (this.open?.id === id) return packed(this.open).gzip;
    return this.chunks.find((each) => each.id === id)?.gzip;
  }

  /** A scene holds only the latest sorties and results, while the timeline shows the whole run. */
  private note({ time, drones, sorties, results }: Scene): void {
    for (const sortie of sorties) {
      if (sortie.phase === "flown") keepLatest(this.sorties, `${sortie.drone} ${sortie.orderId}`, sortie);
    }
    for (const result of results) keepLatest(this.results, identityOf(result), result);
    const activity =
      drones.filter(({ order }) => order).length + drones.filter(({ status }) => status === "sampling").length;
    if (activity >= this.busiest.activity) this.busiest = { activity, atMs: Date.parse(time) };
  }

  private append(scene: Scene): void {
    const nowMs = Date.parse(scene.time);
    this.trails.extend(scene.ships, nowMs);
    this.open ??= {
      id: this.chunkCount++,
      startMs: nowMs,
      writer: new FrameWriter(),
      trails: JSON.stringify(this.trails.list()),
      frames: [],
      characters: 0,
    };
    const frame = this.open.writer.next(scene);
    // A player finds frames by their time, so each has it, changed or not.
    const text = JSON.stringify({ ...frame, changed: { ...frame.changed, time: scene.time } });
    this.open.frames.push(text);
    this.open.characters += text.length;
    this.lastMs = nowMs;
    this.dueMs = nowMs + this.stepMs;
    if (this.open.frames.length >= CHUNK_FRAMES || this.open.characters >= CHUNK_CHARACTERS) this.pack();
  }

  private pack(): void {
    if (!this.open) return;
    this.chunks.push(packed(this.open));
    this.open = undefined;
  }

  private isOverBudget(): boolean {
    const bytes = this.chunks.reduce((sum, { gzip }) => sum + gzip.length, 0);
    const frames = this.chunks.reduce((sum, chunk) => sum + chunk.frames, 0);
    return frames > 1 && (bytes > this.budget.bytes || frames > this.budget.frames);
  }

  private thin(): void {
    const dense = this.chunks;
    this.chunks = [];
    this.trails = new Trails();
    this.stepMs *= 2;
    this.dueMs = Number.NEGATIVE_INFINITY;
    for (const scene of scenesOf(dense)) if (this.isDue(Date.parse(scene.time))) this.append(scene);
    this.pack();
  }
}
