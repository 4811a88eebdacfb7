import type { IncomingMessage } from "node:http";
import type { Duplex } from "node:stream";
import { setImmediate as nextTurn } from "node:timers/promises";
import { type WebSocket, WebSocketServer } from "ws";
import { messageOf } from "../../foundation/common/input-error.js";
import type { ConsoleSource, HttpLog } from "./console-source.js";
import { LIMITS } from "./request-limits.js";
import { Refusal } from "./routes.js";
import { type Frame, FrameWriter, LIVE_PROTOCOL, type Scene, wholeFrame } from "./scene-frames.js";
import { slicedJson } from "./sliced-json.js";

const FRAME_MS = 1000;
/** How soon a frame follows a command or a new viewer. */
const PROMPT_MS = 100;

interface Viewer {
  socket: WebSocket;
  mayCommand: boolean;
  /** The number of the last frame that it was sent. */
  frame: number | null;
  /** When that was, until it asks for the next. */
  busySinceMs: number | null;
}

/**
 * Sends the scene to browsers. Each has at most one frame on its way, and gets the next only when it asks, so
 * a stalled one costs one frame, which it shares with the others.
 */
export class LiveFeed {
  private readonly sockets = new WebSocketServer({
    noServer: true,
    clientTracking: false,
    maxPayload: 64,
    // Pongs to a client that reads nothing would pile up.
    autoPong: false,
    handleProtocols: (offered) => (offered.has(LIVE_PROTOCOL) ? LIVE_PROTOCOL : false),
  });
  private readonly viewers = new Set<Viewer>();
  private writer = new FrameWriter();
  private frame = 0;
  private timer: NodeJS.Timeout | undefined;
  private dueMs = Number.POSITIVE_INFINITY;

  constructor(
    private readonly source: ConsoleSource,
    private readonly log: HttpLog,
  ) {}

  accept(request: IncomingMessage, stream: Duplex, head: Buffer, mayCommand: boolean): void {
    if (mayCommand && this.viewers.size >= LIMITS.viewers) this.dropAnOnlooker();
    if (this.viewers.size >= LIMITS.viewers) throw new Refusal(503, `At most ${LIMITS.viewers} consoles can be open.`);
    this.sockets.handleUpgrade(request, stream, head, (socket) => {
      const viewer: Viewer = { socket, mayCommand, frame: null, busySinceMs: null };
      this.viewers.add(viewer);
      let isAsking = false;
      socket.on("message", async () => {
        // One request for each frame that it has read is all that a viewer has to say.
        if (viewer.busySinceMs === null || isAsking) return socket.terminate();
        isAsking = true;
        // TLS counts a frame as waiting until the turn after it has gone, and a busy machine hears the request first.
        await nextTurn();
        if (socket.bufferedAmount > 0) socket.terminate();
        isAsking = false;
        viewer.busySinceMs = null;
      });
      socket.on("error", () => socket.terminate());
      socket.on("close", () => this.viewers.delete(viewer));
      this.refresh();
    });
  }

  /** Sends a frame soon, since something has changed. */
  refresh(): void {
    this.schedule(PROMPT_MS);
  }

  stop(): void {
    clearTimeout(this.timer);
    for (const { socket } of this.viewers) socket.terminate();
    this.viewers.clear();
  }

  /** Those who only look must not keep an operator from the stop buttons. */
  private dropAnOnlooker(): void {
    const onlooker = [...this.viewers].find(({ mayCommand }) => !mayCommand);
    if (!onlooker) return;
    onlooker.socket.terminate();
    this.viewers.delete(onlooker);
  }

  private schedule(afterMs: number): void {
    const dueMs = performance.now() + afterMs;
    if (this.viewers.size === 0) this.writer = new FrameWriter();
    if (this.viewers.size === 0 || dueMs >= this.dueMs) return;
    clearTimeout(this.timer);
    this.dueMs = dueMs;
    this.timer = setTimeout(async () => {
      await this.broadcast().catch((error) => this.log.warn({}, `Cannot update the console: ${messageOf(error)}`));
      this.dueMs = Number.POSITIVE_INFINITY;
      this.schedule(FRAME_MS);
    }, afterMs);
  }

  private async broadcast(): Promise<void> {
    const nowMs = performance.now();
    for (const { socket, busySinceMs } of this.viewers) {
      if (busySinceMs !== null && nowMs - busySinceMs > LIMITS.stalledMs) socket.terminate();
    }
    const ready = [...this.viewers].filter((each) => each.busySinceMs === null);
    if (ready.length === 0) return;
    const scene: Scene = { ...this.source.view(), health: this.source.health() };
    // With thousands of ships each step takes milliseconds, and drones' messages shouldn't wait for them all.
    await nextTurn();
    const inStep = ready.filter((viewer) => viewer.frame === this.frame);
    const behind = ready.filter((viewer) => viewer.frame !== this.frame);
    this.frame += 1;
    await this.send(inStep, this.writer.next(scene));
    await this.send(behind, wholeFrame(scene));
  }

  private async send(viewers: Viewer[], frame: Frame): Promise<void> {
    if (viewers.length === 0) return;
    const bytes = await slicedJson(frame);
    for (const viewer of viewers) {
      viewer.frame = this.frame;
      viewer.busySinceMs = performance.now();
      viewer.socket.send(bytes, { binary: false });
    }
  }
}
