import { advance, KNOT_MPS, magnitude, subtract, type Vector } from "../../foundation/geo/vector.js";
import { ARRIVAL_STEP_S, type Arrival, Arrivals } from "./arrivals.js";
import type { Fix } from "./fix.js";
import { Lanes, MOVING_MPS, STEP_S } from "./lanes.js";
import { LESSONS, type Lesson } from "./lessons.js";
import { kindOfTrack, type ShipKind, type Track } from "./track.js";
import { WaterMap } from "./water-map.js";

/** A ship that is unheard for this long is out of reception: nobody can say where it was meanwhile. */
export const LOST_MS = 600_000;
const STEP_MS = STEP_S * 1000;
const UNDER_WAY_MPS = 3 * KNOT_MPS;
/** A passage ends after this many samples at rest: enough to show that ships stop there, or call and sail on. */
const RESTING_SAMPLES = 10;
/** A quarter of an hour: the most of one passage that a restart can lose. */
const PIECE_SAMPLES = 30;

export interface Sample {
  position: Vector;
  velocity: Vector;
}

/** A stretch of one ship's passage, sampled every `STEP_S`. All that is learned can be learned again from these. */
export interface Piece {
  mmsi: number;
  kind: ShipKind;
  startMs: number;
  samples: Sample[];
  /** `lost` if the ship fell silent under way while others were still heard. */
  end: "goes-on" | "ended" | "lost";
}

export interface WaterOptions {
  /** What to make use of. The default is all of it. */
  lessons?: readonly Lesson[];
  /** Whether what happens at a place is worth the memory. */
  isLearnt?(position: Vector): boolean;
  /** Is given each piece once it is complete, to store it. */
  keep?(piece: Piece): void;
}

/** A passage that is under way. */
interface Passage {
  piece: Piece;
  arrival: Arrival | null;
  samples: number;
  laneSample: number;
  samplesAtRest: number;
}

/** What the station has learned of its water from the ships that sailed it. */
export class Water {
  readonly lanes = new Lanes();
  readonly arrivals = new Arrivals();
  readonly map = new WaterMap();
  private readonly lessons: ReadonlySet<Lesson>;
  private readonly passages = new Map<number, Passage>();
  private lastHeardMs = Number.NEGATIVE_INFINITY;

  constructor(private readonly options: WaterOptions = {}) {
    this.lessons = new Set(options.lessons ?? LESSONS);
  }

  /** Learns again from stored pieces, in the order in which they were kept. */
  recall(pieces: Iterable<Piece>): void {
    const open = new Map<number, Passage>();
    for (const { mmsi, kind, startMs, samples, end } of pieces) {
      const before = open.get(mmsi);
      const passage =
        before && Math.abs(nextSampleMs(before.piece) - startMs) < STEP_MS ? before : newPassage(mmsi, kind, startMs);
      passage.piece = { mmsi, kind, startMs, samples: [], end };
      for (const sample of samples) this.learn(passage, sample);
      this.learnEnd(passage.piece);
      if (end === "goes-on") open.set(mmsi, passage);
      else open.delete(mmsi);
    }
  }

  /** A ship has sailed from one fix to the next. */
  sail(track: Track, from: Fix, to: Fix): void {
    const { mmsi } = track;
    const gapMs = to.timeMs - from.timeMs;
    this.lastHeardMs = Math.max(this.lastHeardMs, to.timeMs);
    const open = this.passages.get(mmsi);
    if (!open && !(to.velocity && magnitude(to.velocity) >= MOVING_MPS)) return;
    if (!from.velocity || !to.velocity || gapMs > LOST_MS || !this.isLearnt(to)) {
      this.end(mmsi);
      return;
    }
    const kind = kindOfTrack(track);
    const passage = open ?? newPassage(mmsi, kind, from.timeMs);
    passage.piece.kind = kind;
    this.passages.set(mmsi, passage);
    for (let dueMs = nextSampleMs(passage.piece); dueMs < to.timeMs; dueMs += STEP_MS) {
      if (passage.piece.samples.length >= PIECE_SAMPLES) {
        this.options.keep?.(passage.piece);
        passage.piece = { mmsi, kind, startMs: dueMs, samples: [], end: "goes-on" };
      }
      const share = (dueMs - from.timeMs) / gapMs;
      const position = between(from.position, to.position, share);
      this.learn(passage, { position, velocity: between(from.velocity, to.velocity, share) });
      if (passage.samplesAtRest <= RESTING_SAMPLES) continue;
      this.end(mmsi);
      return;
    }
  }

  /** A ship has not been heard for `LOST_MS` since this fix. If no other was either, the feed is to blame. */
  lose(track: Track, last: Fix): void {
    const { mmsi } = track;
    const { position, velocity, timeMs } = last;
    const isLoss = velocity && magnitude(velocity) >= UNDER_WAY_MPS && this.lastHeardMs > timeMs + LOST_MS / 2;
    if (!isLoss || !this.isLearnt(last)) {
      this.end(mmsi);
      return;
    }
    const passage = this.passages.get(mmsi) ?? newPassage(mmsi, kindOfTrack(track), timeMs);
    this.passages.set(mmsi, passage);
    if (passage.piece.samples.length === 0) this.learn(passage, { position, velocity });
    this.end(mmsi, "lost");
  }

  /** Closes the ship's passage, if it is on one. */
  end(mmsi: number, how: "ended" | "lost" = "ended"): void {
    const piece = this.passages.get(mmsi)?.piece;
    this.passages.delete(mmsi);
    if (!piece?.samples.length) return;
    piece.end = how;
    this.learnEnd(piece);
    this.options.keep?.(piece);
  }

  /** The feed is over, as at the end of a log. */
  endAll(): void {
    for (const mmsi of this.passages.keys()) this.end(mmsi);
  }

  private isLearnt({ position, coarse }: Fix): boolean {
    return !coarse && (this.options.isLearnt?.(position) ?? true);
  }

  private learn(passage: Passage, sample: Sample): void {
    const { lessons, lanes, map } = this;
    const { position, velocity } = sample;
    const speedMps = magnitude(velocity);
    if (lessons.has("arrivals") && passage.samples % (ARRIVAL_STEP_S / STEP_S) === 0)
      this.learnArrival(passage, position);
    passage.samples++;
    passage.piece.samples.push(sample);
    if (lessons.has("lanes")) passage.laneSample = lanes.extend(passage.laneSample, passage.piece.mmsi, sample);
    if (speedMps >= UNDER_WAY_MPS) map.noteHeard(position, speedMps * STEP_S);
    passage.samplesAtRest = speedMps < MOVING_MPS ? passage.samplesAtRest + 1 : 0;
  }

  private learnArrival(passage: Passage, position: Vector): void {
    const { piece } = passage;
    const timeMs = nextSampleMs(piece);
    passage.arrival ??= this.arrivals.begin(piece.mmsi, piece.kind, timeMs);
    passage.arrival.kind = piece.kind;
    this.arrivals.extend(passage.arrival, position, timeMs);
  }

  private learnEnd({ samples, end }: Piece): void {
    const last = samples.at(-1);
    if (last && end === "lost" && this.lessons.has("reception")) this.map.noteLoss(last.position, last.velocity);
  }
}

function newPassage(mmsi: number, kind: ShipKind, startMs: number): Passage {
  return {
    piece: { mmsi, kind, startMs, samples: [], end: "goes-on" },
    arrival: null,
    samples: 0,
    laneSample: -1,
    samplesAtRest: 0,
  };
}

function nextSampleMs({ startMs, samples }: Piece): number {
  return startMs + samples.length * STEP_MS;
}

function between(from: Vector, to: Vector, share: number): Vector {
  return advance(from, subtract(to, from), share);
}
