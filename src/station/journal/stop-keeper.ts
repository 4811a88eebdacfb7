import { messageOf } from "../../foundation/common/input-error.js";
import type { StationPorts } from "../contract/events.js";
import type { UnstoredStops } from "../contract/records.js";

/** While the database can't be written, keeps the stops somewhere else, so that a restart doesn't undo them. */
export class StopKeeper {
  /** Why the latest stops are kept nowhere. */
  error: string | null = null;
  /** What the port may be holding, as text. */
  private kept: string | null;

  constructor(
    private readonly ports: Pick<StationPorts, "keepStops">,
    hasOldStops: boolean,
  ) {
    this.kept = hasOldStops ? "" : null;
  }

  /** Null when the database has them all. */
  keep(stops: UnstoredStops | null, mayRetry: boolean): void {
    const text = stops && JSON.stringify(stops);
    if (text === this.kept && !(mayRetry && this.error !== null)) return;
    this.kept = text;
    try {
      this.ports.keepStops(stops);
      this.error = null;
    } catch (error) {
      this.error = messageOf(error);
    }
  }
}
