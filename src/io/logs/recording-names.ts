import { isoTime } from "../../foundation/common/time.js";

/** The number comes first, so that names sort in order of writing even when the box's clock has stepped back. */
export function recordingName(number: number, timeMs: number): string {
  return `ais-${String(number).padStart(8, "0")}-${isoTime(timeMs).replace(/[-:]|\.\d+/g, "")}.log`;
}

export function isRecordingName(name: string): boolean {
  return /^ais-\d{8}-\d{8}T\d{6}Z\.log(\.gz)?$/.test(name);
}

export function numberOfRecording(name: string): number {
  return Number(name.split("-")[1]);
}
