import type { AutopilotReport } from "../../drone/aircraft/mavlink/autopilot-report.js";
import { counted } from "../../foundation/common/text.js";

const MARKS = { ok: "ok", warn: "warning", unsafe: "UNSAFE" };

/** What `plumewatch drone --check` prints. */
export function autopilotText({ firmware, version, parameters, fence, battery, holds }: AutopilotReport): string {
  const rows = parameters.map(({ level, parameter, value, meaning }) =>
    [MARKS[level].padEnd(8), parameter.padEnd(17), String(value ?? "?").padStart(6), ` ${meaning}`].join(" "),
  );
  const shapes = fence && `${counted(fence.zones, "keep-out zone")} and ${counted(fence.others, "other shape")}`;
  return [
    `${firmware} ${version ?? "of unknown version"}`,
    "",
    ...rows,
    "",
    `Fence: ${shapes ?? "it could not be read"}.`,
    `Battery: ${battery.percent ?? "?"} %, ${battery.volts?.toFixed(1) ?? "?"} V.`,
    holds.length === 0 ? "Ready to launch." : `Launches would be held: ${holds.join("; ")}.`,
  ].join("\n");
}
