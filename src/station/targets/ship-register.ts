import { datedEta } from "../../foundation/ais/ship-terms.js";
import type { ClockReader } from "../../foundation/common/steady-clock.js";
import { DAY_MS, HOUR_MS } from "../../foundation/common/time.js";
import type { ShipFacts, ShipRecord } from "../contract/records.js";
import type { JournalWriter } from "../journal/journal.js";
import { NO_PARTICULARS, type Particulars, type Track } from "../traffic/track.js";
import type { Traffic } from "../traffic/traffic.js";
import type { Targets } from "./targets.js";

/** A ship repeats its destination every six minutes. One that is older than this may be of an earlier voyage. */
const VOYAGE_LIFE_MS = 6 * HOUR_MS;
/** By then an MMSI may have gone to another ship. */
const NAME_LIFE_MS = 90 * DAY_MS;
/** What has not changed is stored again this often, to keep its date. */
const REFRESH_MS = HOUR_MS;
const MAX_STORED_AT_ONCE = 200;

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
  traffic: Pick<Traffic, "all" | "update">;
  targets: Pick<Targets, "isNear">;
  journal: JournalWriter;
  clock: ClockReader;
}

/** Keeps what the ships nearby have said of themselves, so that a restart needn't wait six minutes to hear it again. */
export class ShipRegister {
  private stored = new Map<number, { particulars: Particulars; text: string; atMs: number }>();

  constructor(
    private readonly needs: Needs,
    nowMs: number,
    ships: readonly ShipRecord[],
  ) {
    for (const { mmsi, time, particulars } of ships) {
      const timeMs = needs.clock.read(time);
      if (nowMs - timeMs < NAME_LIFE_MS) needs.traffic.update({ ...particulars, kind: "static", mmsi, timeMs }, nowMs);
    }
  }

  storeNews(nowMs: number): void {
    const { traffic, targets, journal, clock } = this.needs;
    if (journal.storageError !== null) return;
    const before = this.stored;
    this.stored = new Map();
    let room = MAX_STORED_AT_ONCE;
    for (const track of traffic.all()) {
      const { mmsi, particulars } = track;
      const last = before.get(mmsi);
      if (last) this.stored.set(mmsi, last);
      if (room === 0 || particulars === NO_PARTICULARS || particulars === last?.particulars || !targets.isNear(track))
        continue;
      const { voyageMs = nowMs, ...said } = particulars;
      const text = JSON.stringify(said);
      const isKnown = text === last?.text && nowMs - last.atMs < REFRESH_MS;
      this.stored.set(mmsi, { particulars, text, atMs: isKnown ? last.atMs : nowMs });
      if (isKnown) continue;
      journal.storeSpare({ kind: "ship", ship: { mmsi, time: clock.write(voyageMs), particulars: said } });
      room--;
    }
  }
}
