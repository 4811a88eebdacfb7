import { setFlagsFromString } from "node:v8";

/**
 * Left alone, V8 lets a busy heap grow to several times what it holds, which a small box can't spare. Call it
 * before the rest is imported, as the importing alone is enough to make it grow.
 */
export function keepHeapSmall(): void {
  setFlagsFromString("--semi-space-growth-factor=1");
  setFlagsFromString("--heap-growing-percent=15");
}
