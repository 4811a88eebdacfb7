import { Worker } from "node:worker_threads";
import { messageOf } from "../../foundation/common/input-error.js";
import { MINUTE_MS } from "../../foundation/common/time.js";
import type { HistorySource } from "../../station/contract/history-types.js";
import type { HistoryAnswer, HistoryQuestion } from "./history-worker.js";

const MAX_WAITING = 32;
/** The thread's memory is given back when nobody has asked for so long. */
const IDLE_MS = 30 * MINUTE_MS;
const RESOURCE_LIMITS = { maxOldGenerationSizeMb: 256, maxYoungGenerationSizeMb: 16 };

/** Reads the history on a thread of its own, so that neither a long search nor a slow disk delays an order. */
export class HistoryThread {
  readonly source: HistorySource = {
    search: (...values) => this.ask("search", values),
    exportPiece: (...values) => this.ask("exportPiece", values),
    figures: (...values) => this.ask("figures", values),
    sheet: (...values) => this.ask("sheet", values),
    sheetHtml: (...values) => this.ask("sheetHtml", values),
  };
  private worker: Worker | undefined;
  private readonly waiting = new Map<number, (answer: HistoryAnswer) => void>();
  private askedCount = 0;
  private idleTimer: NodeJS.Timeout | undefined;

  constructor(private readonly workerData: { path: string; station: string }) {}

  async stop(why = "the station is stopping"): Promise<void> {
    const { worker } = this;
    this.worker = undefined;
    clearTimeout(this.idleTimer);
    for (const [id, settle] of this.waiting) settle({ id, error: why });
    await worker?.terminate();
  }

  private ask<Answer>(method: keyof HistorySource, values: unknown[]): Promise<Answer> {
    return new Promise((resolve, reject) => {
      if (this.waiting.size >= MAX_WAITING) throw new Error(`${MAX_WAITING} searches are waiting already`);
      const id = ++this.askedCount;
      this.worker ??= this.startWorker();
      this.worker.postMessage({ id, method, values } satisfies HistoryQuestion);
      this.waiting.set(id, (reply) => {
        this.waiting.delete(id);
        if (reply.error === undefined) resolve(reply.answer as Answer);
        else reject(new Error(reply.error));
      });
      clearTimeout(this.idleTimer);
      this.idleTimer = setTimeout(() => this.stop("it took too long"), IDLE_MS).unref();
    });
  }

  private startWorker(): Worker {
    const script = new URL("./history-worker.js", import.meta.url);
    const worker = new Worker(script, { workerData: this.workerData, resourceLimits: RESOURCE_LIMITS });
    const fail = (why: string): unknown => worker === this.worker && this.stop(why);
    return worker
      .on("message", (reply: HistoryAnswer) => this.waiting.get(reply.id)?.(reply))
      .on("error", (error) => fail(messageOf(error)))
      .on("exit", (code) => fail(`its thread ended with code ${code}`));
  }
}
