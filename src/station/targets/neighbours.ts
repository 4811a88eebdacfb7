import type { ClockReader } from "../../foundation/common/steady-clock.js";
import { MINUTE_MS } from "../../foundation/common/time.js";
import type { Claims, SharedInspection, SharedInspections } from "../../foundation/protocol/messages.js";
import { stationTopic } from "../../foundation/protocol/topics.js";
import type { Settings } from "../contract/settings.js";
import type { JournalWriter } from "../journal/journal.js";
import type { TrafficReader } from "../traffic/traffic.js";
import type { History } from "./history.js";

const CLAIM_LIFE_MS = 90_000;
const CLAIM_RENEWAL_MS = 30_000;
/** A neighbour with a wrong clock can't keep a ship for longer. */
const LONGEST_CLAIM_MS = 10 * MINUTE_MS;
const DIGEST_CHECK_MS = 10_000;
/** For a neighbour whose broker has lost the retained one. */
const DIGEST_RENEWAL_MS = 5 * MINUTE_MS;
/** These keep each message under 64 kB. */
const MAX_SHARED = 300;
const MAX_OWN_SHIPS = 100;

/**
 * Shares claims and inspections with the stations next along the coast. Each message holds the whole
 * state and is retained, so a station that was cut off catches up from the latest. A station passes on
 * what it has learnt about the ships that it hears: the news follows the ship, and nobody needs more
 * than its own neighbours.
 */
export class Neighbours {
  private readonly theirClaims = new Map<string, Map<number, { sinceMs: number; expiresMs: number }>>();
  private ownSinceMs = new Map<number, number>();
  private readonly ownShips = new Set<number>();
  private sharedKeys = new Set<string>();
  private claimsDueMs = Number.NEGATIVE_INFINITY;
  private digestCheckMs = Number.NEGATIVE_INFINITY;
  private digestDueMs = Number.NEGATIVE_INFINITY;

  constructor(
    private readonly settings: Settings,
    private readonly traffic: TrafficReader,
    private readonly history: History,
    private readonly journal: JournalWriter,
    private readonly clock: ClockReader,
  ) {}

  /** The neighbour whose claim beats this station's: the earlier claim wins, then the lower station id. */
  claimant(nowMs: number, mmsi: number): string | null {
    for (const [station, claims] of this.theirClaims) {
      const claim = claims.get(mmsi);
      if (!claim || claim.expiresMs <= nowMs) continue;
      const ownMs = this.ownSinceMs.get(mmsi) ?? Number.POSITIVE_INFINITY;
      if (claim.sinceMs < ownMs || (claim.sinceMs === ownMs && station < this.settings.station.id)) return station;
    }
    return null;
  }

  hearClaims(nowMs: number, station: string, { claims }: Claims): void {
    const entries = claims.map(({ mmsi, since, expiresAt }) => {
      const expiresMs = Math.min(this.clock.read(expiresAt), nowMs + LONGEST_CLAIM_MS);
      return [mmsi, { sinceMs: this.clock.read(since), expiresMs }] as const;
    });
    this.theirClaims.set(station, new Map(entries));
  }

  hearInspections(nowMs: number, { inspections }: SharedInspections): void {
    for (const inspection of inspections) {
      // A time far ahead would keep the ship from inspection until then.
      if (
        inspection.station === this.settings.station.id ||
        this.clock.read(inspection.time) > nowMs + LONGEST_CLAIM_MS
      )
        continue;
      if (this.learn(inspection)) this.journal.storeSoon({ kind: "shared", inspection });
    }
  }

  learn({ mmsi, station, time, verdict, simulated }: SharedInspection): boolean {
    return this.history.addSample(mmsi, {
      station,
      timeMs: this.clock.toWall(this.clock.read(time)),
      verdict,
      simulated,
    });
  }

  noteOwnSample(mmsi: number): void {
    this.ownShips.delete(mmsi);
    this.ownShips.add(mmsi);
    if (this.ownShips.size > MAX_OWN_SHIPS) this.ownShips.delete(this.ownShips.values().next().value as number);
    this.digestCheckMs = Number.NEGATIVE_INFINITY;
  }

  shareAfresh(): void {
    this.claimsDueMs = this.digestCheckMs = this.digestDueMs = Number.NEGATIVE_INFINITY;
  }

  /** Inspections go first, so that a neighbour never sees a ship released before it sees why. */
  share(nowMs: number, heldShips: () => Iterable<number>): void {
    if (this.settings.cooperation.neighbours.length === 0 || !this.journal.open) return;
    if (nowMs >= this.digestCheckMs) this.shareInspections(nowMs);
    this.shareClaims(nowMs, [...new Set([...heldShips(), ...this.history.awaited()])].slice(0, MAX_SHARED));
  }

  private shareClaims(nowMs: number, ships: number[]): void {
    const unchanged = ships.length === this.ownSinceMs.size && ships.every((mmsi) => this.ownSinceMs.has(mmsi));
    if (unchanged && nowMs < this.claimsDueMs) return;
    this.ownSinceMs = new Map(ships.map((mmsi) => [mmsi, this.ownSinceMs.get(mmsi) ?? Math.round(nowMs)]));
    this.claimsDueMs = ships.length > 0 ? nowMs + CLAIM_RENEWAL_MS : Number.POSITIVE_INFINITY;
    const expiresAt = this.clock.write(nowMs + CLAIM_LIFE_MS);
    const claims = [...this.ownSinceMs].map(([mmsi, sinceMs]) => ({
      mmsi,
      since: this.clock.write(sinceMs),
      expiresAt,
    }));
    const topic = stationTopic(this.settings.station.id, "share/claims");
    this.journal.send({
      name: "share/claims",
      topic,
      retain: true,
      payload: { time: this.clock.write(nowMs), claims },
    });
  }

  private shareInspections(nowMs: number): void {
    this.digestCheckMs = nowMs + DIGEST_CHECK_MS;
    const ships = new Set(this.ownShips);
    for (const { mmsi } of this.traffic.all()) if (this.history.lastSample(nowMs, mmsi)) ships.add(mmsi);
    const inspections = [...ships]
      .flatMap((mmsi) => this.history.samplesOf(mmsi).map((sample) => ({ mmsi, ...sample })))
      .sort((a, b) => b.timeMs - a.timeMs)
      .slice(0, MAX_SHARED)
      .map(({ timeMs, ...sample }) => ({ ...sample, time: this.clock.write(this.clock.fromWall(timeMs)) }));
    const keys = inspections.map(({ station, mmsi, time }) => `${station} ${mmsi} ${time}`);
    if (nowMs < this.digestDueMs && keys.every((key) => this.sharedKeys.has(key))) return;
    this.sharedKeys = new Set(keys);
    this.digestDueMs = nowMs + DIGEST_RENEWAL_MS;
    const topic = stationTopic(this.settings.station.id, "share/inspections");
    this.journal.send({
      name: "share/inspections",
      topic,
      retain: true,
      payload: { time: this.clock.write(nowMs), inspections },
    });
  }
}
