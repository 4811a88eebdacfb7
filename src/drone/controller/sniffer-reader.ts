import { messageOf } from "../../foundation/common/input-error.js";
import { rawSampleSchema } from "../../foundation/protocol/evidence.js";
import type { Log, Sniffer } from "../aircraft/adapter.js";
import type { RawSample } from "../pilot/types.js";

/** A sniffer that throws or gives nonsense leaves a gap in the trace, and nothing worse. */
export function readSniffer(sniffer: Sniffer | undefined, log: Log): RawSample | undefined {
  try {
    const sample = sniffer?.read();
    if (!sample) return undefined;
    const { data, error } = rawSampleSchema.safeParse(sample);
    if (error) log("warn", `Ignored a sample from the sniffer: it has no valid ${error.issues[0].path.join(".")}.`);
    return data;
  } catch (error) {
    log("warn", `Reading the sniffer failed: ${messageOf(error)}`);
    return undefined;
  }
}
