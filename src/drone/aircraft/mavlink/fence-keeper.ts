import { messageOf } from "../../../foundation/common/input-error.js";
import { counted } from "../../../foundation/common/text.js";
import type { LocalPlane } from "../../../foundation/geo/plane.js";
import type { Vector } from "../../../foundation/geo/vector.js";
import type { KeepOut, Log } from "../adapter.js";
import type { Link } from "./autopilot-link.js";
import { countShapes, type FenceItem, fenceTest, fenceWith, MOST_FENCE_ITEMS } from "./fence-shapes.js";
import { downloadFence, uploadFence } from "./fence-transfer.js";

/** Someone else may change the fence between flights. */
const READ_AGAIN_MS = 30_000;
const RETRY_MS = 10_000;

/** Knows the autopilot's fence, and keeps the station's zones in it. */
export class FenceKeeper {
  items: readonly FenceItem[] = [];
  isOpen: (from: Vector, to: Vector) => boolean = () => true;
  /** Why the last try to read or write it failed. */
  failure?: string;
  private keepOut?: KeepOut;
  /** What the last finished try was for. */
  private tried?: { keepOut: KeepOut | undefined };
  private busy = false;
  private dueMs = 0;

  constructor(
    private readonly link: Link,
    private readonly plane: LocalPlane,
    private readonly log: Log,
  ) {}

  /** It has yet to be read, or to be given the latest zones. */
  get pending(): boolean {
    return !this.tried || this.tried.keepOut !== this.keepOut;
  }

  /** Why the zones are not in the fence, if there are any. */
  get problem(): string | undefined {
    if (!this.failure || !this.keepOut?.outlines.length) return undefined;
    return `the keep-out zones can't be put in its fence: ${this.failure}. --keep-fence flies without`;
  }

  want(keepOut: KeepOut): void {
    if (JSON.stringify(keepOut) !== JSON.stringify(this.keepOut)) this.keepOut = keepOut;
  }

  /** Call it on every heartbeat. In flight the fence is only read, and only if it never was. */
  review(parked: boolean): void {
    const due = parked ? this.pending || performance.now() >= this.dueMs : !this.tried;
    if (due && !this.busy) void this.update(parked ? this.keepOut : undefined);
  }

  private async update(keepOut: KeepOut | undefined): Promise<void> {
    this.busy = true;
    try {
      await this.read();
      if (keepOut) await this.write(keepOut);
      this.failure = undefined;
    } catch (error) {
      this.failure = messageOf(error);
    }
    this.dueMs = performance.now() + (this.failure ? RETRY_MS : READ_AGAIN_MS);
    [this.busy, this.tried] = [false, { keepOut }];
  }

  private async read(): Promise<void> {
    this.items = await downloadFence(this.link);
    this.isOpen = fenceTest(this.items, this.plane);
  }

  private async write(keepOut: KeepOut): Promise<void> {
    const { items, leftOut } = fenceWith(this.items, keepOut, this.plane);
    if (leftOut > 0 && this.pending) {
      const why = `it holds ${MOST_FENCE_ITEMS} corners, and none beside the base`;
      this.log("warn", `The autopilot's fence leaves out ${counted(leftOut, "keep-out zone")}: ${why}.`);
    }
    if (isSame(items, this.items)) return;
    await uploadFence(this.link, items);
    await this.read();
    if (!isSame(items, this.items)) throw new Error("it read back differently");
    this.log("info", `The autopilot's fence now has ${counted(countShapes(items).zones, "keep-out zone")}.`);
  }
}

function isSame(a: readonly FenceItem[], b: readonly FenceItem[]): boolean {
  const text = (items: readonly FenceItem[]): string => items.map(({ command, x, y }) => [command, x, y]).join();
  return text(a) === text(b);
}
