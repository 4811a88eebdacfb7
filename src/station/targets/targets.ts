import type { ClockReader } from "../../foundation/common/steady-clock.js";
import { HOUR_MS } from "../../foundation/common/time.js";
import { KNOT_MPS, magnitude, ZERO } from "../../foundation/geo/vector.js";
import type { Settings } from "../contract/settings.js";
import type { PlanShip } from "../planning/request.js";
import type { OperatorReader } from "../site/operator.js";
import type { Site } from "../site/site.js";
import { NO_PARTICULARS, type ShipKind, type Track } from "../traffic/track.js";
import type { TrafficReader } from "../traffic/traffic.js";
import type { Aiming } from "./aiming.js";
import type { HistoryReader, Sample } from "./history.js";
import type { Neighbours } from "./neighbours.js";
import { isWantedType, needsConfirming, type Worth, worthOf } from "./priority.js";

export const OTHER_TYPE = "Not a type that is inspected";

/** Ships that need longer than this to reach the area are left out of a plan. */
const APPROACH_S = 3600;
const REQUESTED_VALUE = 20;
/** AIS gives speed in tenths of a knot; this keeps a ship at exactly the least speed in. */
const SPEED_ROUNDING_KN = 0.01;

/** Where a drone may fly. With this much CO₂ above background a search nearly always gives a figure, and with a third of it hardly ever. */
const SURE_PPM = 25;
/** The ship's size may yet be heard, or the wind shift. */
const LEAST_CHANCE = 0.4;
/** About how long one ship takes to pass another, or to finish a turn. */
const PASSING_MS = 60_000;

const UNPLACED = {
  lat: 0,
  lon: 0,
  fixMs: 0,
  position: ZERO,
  velocity: ZERO,
  motionKnown: false,
  headingDeg: null,
  navStatus: null,
};

class ShipList {
  private readonly mmsi: Set<number>;
  private readonly imo: Set<number | null>;

  constructor(list: Settings["inspection"]["watch"]) {
    this.mmsi = new Set(list.mmsi);
    this.imo = new Set(list.imo);
  }

  has(track: Track): boolean {
    return this.mmsi.has(track.mmsi) || this.imo.has(track.particulars.imo);
  }
}

/** Which ships may be sent a drone, and what each is worth. */
export class Targets {
  private watchList: ShipList;
  private ignoreList: ShipList;
  /** In orders from before a restart. A ship repeats its type only every six minutes. */
  private readonly restoredShips = new Set<number>();

  constructor(
    private readonly site: Site,
    private readonly traffic: TrafficReader,
    private readonly history: HistoryReader,
    private readonly operator: OperatorReader,
    private readonly neighbours: Pick<Neighbours, "claimant">,
    private readonly clock: ClockReader,
    private readonly aiming: Pick<Aiming, "aim" | "hasVolumes">,
  ) {
    this.watchList = new ShipList(site.settings.inspection.watch);
    this.ignoreList = new ShipList(site.settings.inspection.ignore);
  }

  /** After the settings have changed. */
  reconfigure(): void {
    const { watch, ignore } = this.site.settings.inspection;
    [this.watchList, this.ignoreList] = [new ShipList(watch), new ShipList(ignore)];
  }

  restore(mmsi: number): void {
    this.restoredShips.add(mmsi);
  }

  /** Why no drone may be near this ship, not even one that is sampling it. */
  ban(nowMs: number, track: Track): string | null {
    if (this.operator.isIgnored(track.mmsi)) return "Ignored by the operator";
    if (this.ignoreList.has(track)) return "On the ignore list";
    const claimant = this.neighbours.claimant(nowMs, track.mmsi);
    return claimant === null ? null : `Claimed by station ${claimant}`;
  }

  /** Why this ship is not a target now, or null if it is one. */
  exclusion(nowMs: number, track: Track): string | null {
    const { minSpeedKn } = this.site.settings.inspection;
    const standing =
      this.ban(nowMs, track) ??
      this.operator.rejectionOf(nowMs, track.mmsi) ??
      (this.operator.isRequested(track.mmsi) ? null : this.notDue(nowMs, track));
    if (standing !== null) return standing;
    if (this.history.isAwaited(track.mmsi)) return "Visited: waiting for the result";
    const missed = this.noRetry(nowMs, track);
    if (missed !== null) return missed;
    if (!track.motionKnown) return "Its speed and course are not known yet";
    if (magnitude(track.velocity) / KNOT_MPS < minSpeedKn - SPEED_ROUNDING_KN) return `Slower than ${minSpeedKn} kn`;
    if (this.traffic.isSilent(track, nowMs)) return "Not heard for too long";
    return this.isNear(track) ? null : "Too far from the area";
  }

  isNear(track: Track): boolean {
    return this.site.airspace.distanceToAreaM(track.position) <= magnitude(track.velocity) * APPROACH_S;
  }

  worth(nowMs: number, track: Track): Worth {
    if (this.operator.isRequested(track.mmsi)) return { value: REQUESTED_VALUE, reason: "asked for by the operator" };
    const samples = this.history.samplesOf(track.mmsi);
    return worthOf(this.clock.toWall(nowMs), track, samples, this.watchList.has(track), this.site.settings);
  }

  /** What a ship of this kind would be worth, were it heard under way in the area now. 0 if it would be no target. */
  worthIfHeard(nowMs: number, mmsi: number, { aisClass, ...particulars }: ShipKind): number {
    const track = { ...UNPLACED, mmsi, aisClass, particulars: { ...NO_PARTICULARS, ...particulars } };
    return (this.ban(nowMs, track) ?? this.notDue(nowMs, track)) === null ? this.worth(nowMs, track).value : 0;
  }

  planShip(nowMs: number, track: Track): PlanShip {
    const { co2Ppm, ...aim } = this.aiming.aim(nowMs, track);
    const chance = this.aiming.hasVolumes ? Math.min(1, Math.max(LEAST_CHANCE, co2Ppm / SURE_PPM)) : 1;
    return {
      mmsi: track.mmsi,
      value: this.worth(nowMs, track).value * chance,
      forecast: this.traffic.forecast(track, nowMs),
      aim,
      urgent: this.operator.isRequested(track.mmsi),
    };
  }

  /** Why another try now would end as the last did. */
  private noRetry(nowMs: number, track: Track): string | null {
    const failures = this.history.failuresOf(track.mmsi);
    if (!failures) return null;
    const { count, lastMs, lastCause } = failures;
    if (count >= this.site.settings.inspection.maxAttempts || lastCause === "unreachable")
      return "Missed too often: left for an hour";
    if ((lastCause === "too-close" || lastCause === "ship-turned") && nowMs - lastMs < PASSING_MS)
      return "The drone had no room beside it: left for a minute";
    const isThin = lastCause === "no-plume" && this.aiming.aim(nowMs, track).co2Ppm < SURE_PPM;
    return isThin ? "No plume was found, and little of it reaches where a drone may fly" : null;
  }

  private notDue(nowMs: number, track: Track): string | null {
    const { settings } = this.site;
    const last = this.history.lastSample(nowMs, track.mmsi);
    if (last) {
      const wallMs = this.clock.toWall(nowMs);
      if (needsConfirming(wallMs, this.history.samplesOf(track.mmsi), settings)) return null;
      const { priority, revisitAfterH } = settings.inspection;
      if (priority === "equal" || wallMs - last.timeMs < revisitAfterH * HOUR_MS) return this.inspected(last);
    }
    if (this.watchList.has(track) || isWantedType(track, settings.inspection.shipTypes)) return null;
    return track.particulars.shipType === null && this.restoredShips.has(track.mmsi) ? null : OTHER_TYPE;
  }

  private inspected({ station, verdict, simulated }: Sample): string {
    const by = station === this.site.settings.station.id ? "" : ` by station ${station}`;
    return `Inspected${by}: ${verdict}${simulated ? " (simulated)" : ""}`;
  }
}
