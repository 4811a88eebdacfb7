import type { RecordingChunk, RecordingIndex, ReportData } from "../io/http/page-types.js";
import { applyFrame, type Scene } from "../io/http/scene-frames.js";
import { Trails } from "../io/http/trails.js";
import { get, getJson } from "./api.js";
import type { Picture } from "./live-feed.js";

export interface RecordingSource {
  index(): Promise<RecordingIndex>;
  /** A chunk's JSON, gzipped. */
  chunk(id: number): Promise<Blob>;
}

export const servedRecording: RecordingSource = {
  index: () => getJson("page/recording"),
  chunk: async (id) => (await get(`page/chunk?id=${id}`)).blob(),
};

export function embeddedRecording({ index, chunks }: ReportData): RecordingSource {
  return {
    index: async () => index,
    chunk: async (id) => new Blob([Uint8Array.from(atob(chunks[id]), (character) => character.charCodeAt(0))]),
  };
}

/** Finds the picture at any time of a recording, holding one chunk of it. */
export class Player {
  private loaded?: { id: number; frames: number; chunk: Promise<RecordingChunk> };
  private cursor?: { chunk: RecordingChunk; frame: number; picture: Picture };

  constructor(private readonly source: RecordingSource) {}

  async pictureAt({ chunks }: RecordingIndex, timeMs: number): Promise<Picture> {
    const chunk = await this.load(chunks.findLast(({ startMs }) => startMs <= timeMs) ?? chunks[0]);
    const wanted = Math.max(
      0,
      chunk.frames.findLastIndex(({ changed }) => Date.parse(changed.time ?? "") <= timeMs),
    );
    const resumed = this.cursor?.chunk === chunk && this.cursor.frame <= wanted ? this.cursor : undefined;
    if (resumed?.frame === wanted) return resumed.picture;
    const trails = resumed?.picture.trails ?? new Trails(chunk.trails);
    let scene = resumed?.picture.scene;
    for (const frame of chunk.frames.slice(resumed ? resumed.frame + 1 : 0, wanted + 1)) {
      scene = applyFrame(scene, frame);
      trails.extend(scene.ships, Date.parse(scene.time));
    }
    this.cursor = { chunk, frame: wanted, picture: { scene: scene as Scene, trails } };
    return this.cursor.picture;
  }

  private load({ id, frames }: RecordingIndex["chunks"][number]): Promise<RecordingChunk> {
    if (this.loaded?.id !== id || this.loaded.frames !== frames) {
      const unpack = (blob: Blob): Promise<RecordingChunk> =>
        new Response(blob.stream().pipeThrough(new DecompressionStream("gzip"))).json();
      const loading = { id, frames, chunk: this.source.chunk(id).then(unpack) };
      loading.chunk.catch(() => {
        if (this.loaded === loading) this.loaded = undefined;
      });
      this.loaded = loading;
    }
    return this.loaded.chunk;
  }
}
