import { PeerClock } from "../../foundation/common/peer-clock.js";
import type { ClockReader } from "../../foundation/common/steady-clock.js";
import { MINUTE_MS } from "../../foundation/common/time.js";
import type { Contact } from "../../foundation/geo/air-contact.js";
import type { LocalPlane } from "../../foundation/geo/plane.js";
import { readContact, type SharedDrones } from "../../foundation/protocol/air-traffic.js";
import type { JournalWriter } from "../journal/journal.js";

/** A neighbour with drones in the air speaks every second. */
const SILENT_MS = 30_000;
/** Its drones keep their layers while it is cut off, until their batteries are surely empty. */
const LAYERS_KEPT_MS = 60 * MINUTE_MS;

export type NeighbourDrone = Contact & { cruiseHeightM: number };

/** Where the drones of neighbouring stations are, and which layers they have. */
export class NeighbourDrones {
  private readonly heard = new Map<string, { clock: PeerClock; sentMs: number; drones: NeighbourDrone[] }>();

  constructor(
    private readonly plane: LocalPlane,
    private readonly journal: JournalWriter,
    private readonly clock: ClockReader,
  ) {}

  hear(nowMs: number, station: string, { time, drones }: SharedDrones): void {
    const last = this.heard.get(station);
    const clock = last?.clock ?? new PeerClock();
    const sentMs = clock.hear(nowMs, this.clock.toWall(this.clock.read(time)));
    if (last && sentMs < last.sentMs) return;
    const read = drones.map((drone) => ({
      ...readContact({ ...drone, kind: "drone" }, this.plane, sentMs),
      cruiseHeightM: drone.cruiseHeightM,
    }));
    this.heard.set(station, { clock, sentMs, drones: read });
  }

  expire(nowMs: number): void {
    for (const [station, { sentMs, drones }] of this.heard) {
      if (nowMs - sentMs > LAYERS_KEPT_MS) this.heard.delete(station);
      const isMissed = drones.length > 0 && nowMs - sentMs > SILENT_MS && this.heard.has(station);
      const text = `Station ${station} has stopped saying where its drones are. Only their layers keep them apart.`;
      this.journal.problems.set(`drones of ${station}`, isMissed ? text : null);
    }
  }

  all(): NeighbourDrone[] {
    return [...this.heard.values()].flatMap(({ drones }) => drones);
  }
}
