import { datedEta } from "../../foundation/ais/ship-terms.js";
import type { ClockReader } from "../../foundation/common/steady-clock.js";
import { DAY_MS, HOUR_MS } from "../../foundation/common/time.js";
import { MEMORY_SHIPS, type ShipFacts, type ShipRecord } from "../contract/records.js";
import type { JournalWriter } from "../journal/journal.js";
import { NO_PARTICULARS, type Particulars, type Track } from "../traffic/track.js";
import type { Traffic } from "../traffic/traffic.js";
import type { Targets } from "./targets.js";

/** A ship repeats its destination every six minutes. One that is older than this may be of an earlier voyage. */
const VOYAGE_LIFE_MS = 6 * HOUR_MS;
/** By then an MMSI may have gone to another ship. */
const NAME_LIFE_MS = 90 * DAY_MS;
/** What has not changed is stored again this often, to keep its date. */
const REFRESH_MS = VOYAGE_LIFE_MS / 2;
const MAX_STORED_AT_ONCE = 100;
/** With a feed that covers a whole sea, only the ships that may reach the area are worth the disk's wear. */
const CROWD = 1000;

/** What is known of a ship at this moment. */
export function factsOf(nowMs: number, track: Track | undefined, clock: ClockReader): ShipFacts {
  const { name, imo, callSign, shipType, lengthM, beamM, destination, eta, voyageMs } =
    track?.particulars ?? NO_PARTICULARS;
  const isCurrent = voyageMs !== undefined && nowMs - voyageMs < VOYAGE_LIFE_MS;
  return {
    name,
    imo,
    callSign,
    shipType,
    lengthM,
    beamM,
    destination: (isCurrent && destination) || null,
    eta: isCurrent && eta ? datedEta(eta, clock.toWall(nowMs)) : null,
  };
}

interface Needs {
  traffic: Pick<Traffic, "all" | "update" | "size">;
  targets: Pick<Targets, "isNear">;
  journal: JournalWriter;
  clock: ClockReader;
}

/** Keeps what ships have said of themselves, so that a restart needn't wait six minutes to hear it again. */
export class ShipRegister {
  private readonly examined = new WeakSet<Particulars>([NO_PARTICULARS]);
  private readonly stored = new Map<number, { text: string; timeMs: number }>();

  constructor(
    private readonly needs: Needs,
    nowMs: number,
    ships: readonly ShipRecord[],
  ) {
    for (const { mmsi, time, particulars } of ships) {
      const timeMs = needs.clock.read(time);
      if (nowMs - timeMs >= NAME_LIFE_MS) continue;
      needs.traffic.update({ ...particulars, kind: "static", mmsi, timeMs }, nowMs);
      this.stored.set(mmsi, { text: JSON.stringify(particulars), timeMs });
    }
  }

  storeNews(nowMs: number): void {
    const { traffic, targets, journal, clock } = this.needs;
    if (journal.storageError !== null) return;
    if (this.stored.size > 2 * MEMORY_SHIPS) this.stored.clear();
    let room = MAX_STORED_AT_ONCE;
    for (const track of traffic.all()) {
      const { mmsi, particulars } = track;
      if (this.examined.has(particulars)) continue;
      this.examined.add(particulars);
      if (traffic.size > CROWD && !targets.isNear(track)) continue;
      const { voyageMs: timeMs = nowMs, ...said } = particulars;
      const [text, last] = [JSON.stringify(said), this.stored.get(mmsi)];
      if (text === last?.text && timeMs - last.timeMs < REFRESH_MS) continue;
      this.stored.set(mmsi, { text, timeMs });
      journal.storeSpare({ kind: "ship", ship: { mmsi, time: clock.write(timeMs), particulars: said } });
      if (--room === 0) return;
    }
  }
}
