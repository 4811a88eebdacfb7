import type { ClockReader } from "../../foundation/common/steady-clock.js";
import { advance, airVelocity } from "../../foundation/geo/vector.js";
import { describeCause } from "../../foundation/protocol/evidence.js";
import type { Result } from "../../foundation/protocol/messages.js";
import { droneTopic } from "../../foundation/protocol/topics.js";
import { type Inspection, identityOf, MEMORY_INSPECTIONS, type StationMemory } from "../contract/records.js";
import { type JournalWriter, RECENT_COUNT } from "../journal/journal.js";
import type { Operator } from "../site/operator.js";
import type { SeaWind } from "../site/sea-wind.js";
import type { Site } from "../site/site.js";
import type { History } from "../targets/history.js";
import type { Neighbours } from "../targets/neighbours.js";
import { factsOf } from "../targets/ship-register.js";
import type { TrafficReader } from "../traffic/traffic.js";
import type { Alerts } from "./alerts.js";
import { doubtOf } from "./doubt.js";
import type { FlownSorties } from "./flown-sorties.js";
import { assessReading } from "./sulphur.js";

/** A ship's track places a result only if the two are this close in time. */
const PLACE_FROM_TRACK_MS = 5 * 60_000;
/** A drone sends a result again until it has the receipt, so those past this are not lost. */
const MAX_OWED_RECEIPTS = 10_000;
const SENSOR_FAULTS = ["stuck", "unresponsive", "saturated", "gap", "implausible"];

interface Needs {
  site: Site;
  clock: ClockReader;
  journal: JournalWriter;
  traffic: TrafficReader;
  flown: Pick<FlownSorties, "get">;
  history: Pick<History, "addSample" | "addFailure" | "forgetFailures" | "resultCame">;
  neighbours: Pick<Neighbours, "noteOwnSample">;
  operator: Pick<Operator, "isRequested" | "mark">;
  alerts: Pick<Alerts, "raise" | "owe">;
  seaWind: Pick<SeaWind, "learn">;
}

/** False if the visit left the ship still to be measured: it was missed, or gave a cause in place of a figure. */
function isSettled({ verdict, sulphurPercent, cause }: Inspection): boolean {
  return verdict !== null && (sulphurPercent !== null || cause === null);
}

/** Records each result once, however often it arrives, and confirms it every time. */
export class Results {
  readonly counts = { sampled: 0, missed: 0, suspect: 0 };
  readonly recent: Inspection[] = [];
  private readonly seen = new Set<string>();
  private readonly owedReceipts = new Map<string, { drone: string; resultId: string }>();

  constructor(
    private readonly needs: Needs,
    memory: Pick<StationMemory, "inspections" | "unalerted">,
  ) {
    for (const inspection of memory.inspections) this.remember(inspection);
    for (const inspection of memory.unalerted) needs.alerts.owe(inspection);
  }

  /** True if the result is new. */
  take(nowMs: number, drone: string, result: Result): boolean {
    const { journal } = this.needs;
    const identity = identityOf({ ...result, drone });
    const isNew = !this.seen.has(identity);
    // With no receipt, the drone keeps the result and sends it again.
    if (isNew && journal.full) return false;
    if (isNew) this.record(nowMs, this.describe(nowMs, drone, result), result);
    if (this.owedReceipts.size < MAX_OWED_RECEIPTS)
      this.owedReceipts.set(identity, { drone, resultId: result.resultId });
    return isNew;
  }

  /** Call it after a commit: it confirms the results that came before that. */
  confirm(): void {
    const { journal, site } = this.needs;
    if (this.owedReceipts.size === 0 || !journal.open) return;
    for (const { drone, resultId } of this.owedReceipts.values()) {
      const topic = droneTopic(site.settings.station.id, drone, "receipt");
      journal.send({ name: "receipt", topic, drone, retain: false, payload: { resultId } });
    }
    this.owedReceipts.clear();
  }

  private describe(nowMs: number, drone: string, result: Result): Inspection {
    const { traffic, site, clock, flown } = this.needs;
    const { settings } = site;
    const { resultId, orderId, mmsi, outcome } = result;
    const [so2Ppb, co2Ppm] = [result.so2Ppb ?? null, result.co2Ppm ?? null];
    const timeMs = clock.read(result.time);
    const track = traffic.get(mmsi);
    let place = result.lat !== undefined && result.lon !== undefined ? { lat: result.lat, lon: result.lon } : null;
    if (!place && track && Math.abs(timeMs - track.fixMs) < PLACE_FROM_TRACK_MS) {
      place = site.plane.toLatLon(advance(track.position, track.velocity, (timeMs - track.fixMs) / 1000));
    }
    const doubt = doubtOf(result, { nowMs, clock, site, drone, sortie: flown.get(orderId), track });
    const time = clock.write(timeMs);
    // Figures that come with a cause are not to be judged.
    const reading = result.cause === undefined ? result : {};
    return {
      resultId,
      drone,
      orderId,
      // Stored times sort as text, which a year outside 0 to 9999 doesn't. The doubt then says what it was.
      time: /^\d/.test(time) ? time : clock.write(nowMs),
      receivedAt: clock.write(nowMs),
      mmsi,
      ...factsOf(nowMs, track, clock),
      ...(place ?? { lat: null, lon: null }),
      outcome,
      so2Ppb,
      co2Ppm,
      cause: result.cause ?? null,
      ...(outcome === "sampled" ? assessReading(reading, settings.sulphur) : { sulphurPercent: null, verdict: null }),
      ...(doubt !== null && outcome === "sampled" && { verdict: "inconclusive" }),
      doubt,
      limitPercent: settings.sulphur.limitPercent,
      uncertaintyPercent: result.uncertaintyPercent ?? settings.sulphur.uncertaintyPercent,
      noxPpbPerPpm: result.noxPpbPerPpm ?? null,
      hasEvidence: result.evidence !== undefined,
      simulated: result.simulated ?? false,
    };
  }

  private record(nowMs: number, inspection: Inspection, { evidence, wind }: Result): void {
    const { journal, history, operator, alerts, seaWind, site } = this.needs;
    const { mmsi, drone, verdict, sulphurPercent, simulated } = inspection;
    journal.store({ kind: "inspection", inspection, ...(evidence && { evidence }) });
    this.remember(inspection);
    const ship = inspection.name ? `${mmsi} (${inspection.name})` : String(mmsi);
    if (inspection.doubt !== null) {
      const text = `A result from ${drone} for ${ship} is kept, and not believed. ${inspection.doubt}.`;
      journal.notify(nowMs, "warn", text, { drone, mmsi });
      journal.problems.note(nowMs, `doubt ${drone}`, text);
      if (!this.needs.flown.get(inspection.orderId)) return;
      // It counts as a try, or a drone that is never believed would be sent to the same ship for ever.
      history.resultCame(mmsi);
      history.addFailure(nowMs, mmsi);
      return;
    }
    history.resultCame(mmsi);
    this.counts[inspection.outcome]++;
    const { cause, lat, lon } = inspection;
    if (!isSettled(inspection)) {
      // Giving way says nothing about the ship.
      if (cause !== "gave-way") history.addFailure(nowMs, mmsi, cause);
      const what = verdict === null ? `missed ${ship}` : `sampled ${ship}, inconclusive`;
      journal.notify(nowMs, "info", `${drone} ${what}${cause === null ? "" : `: ${describeCause(cause)}`}`, {
        drone,
        mmsi,
      });
      if (cause !== null && SENSOR_FAULTS.includes(cause))
        journal.problems.note(nowMs, `sensor ${drone}`, `${drone} could not measure ${ship}: ${describeCause(cause)}.`);
      return;
    }
    if (wind && lat !== null && lon !== null) seaWind.learn(nowMs, site.plane.toPlane({ lat, lon }), airVelocity(wind));
    history.forgetFailures(mmsi);
    if (operator.isRequested(mmsi)) operator.mark(mmsi, null);
    const reading = sulphurPercent === null ? "no usable reading" : `${sulphurPercent.toFixed(3)} % sulphur`;
    const text = `${drone} sampled ${ship}: ${reading}, ${verdict}${simulated ? " (simulated)" : ""}`;
    journal.notify(nowMs, verdict === "suspect" ? "warn" : "info", text, { drone, mmsi });
    if (verdict !== "suspect") return;
    this.counts.suspect++;
    alerts.raise(nowMs, inspection);
  }

  private remember(inspection: Inspection): void {
    const { history, neighbours, site, clock } = this.needs;
    const { mmsi, verdict, simulated } = inspection;
    this.seen.add(identityOf(inspection));
    if (this.seen.size > MEMORY_INSPECTIONS) this.seen.delete(this.seen.keys().next().value as string);
    if (this.recent.push(inspection) > RECENT_COUNT) this.recent.shift();
    if (verdict === null || !isSettled(inspection) || inspection.doubt !== null) return;
    // By the station's clock: a drone's could make a fresh inspection look years old.
    history.addSample(mmsi, {
      station: site.settings.station.id,
      timeMs: clock.toWall(clock.read(inspection.receivedAt)),
      verdict,
      simulated,
    });
    neighbours.noteOwnSample(mmsi);
  }
}
