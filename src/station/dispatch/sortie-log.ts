import { invariant } from "../../foundation/common/invariant.js";
import type { ClockReader } from "../../foundation/common/steady-clock.js";
import type { Drone } from "../fleet/drone.js";
import type { FleetReader } from "../fleet/fleet.js";
import type { FlightRules } from "../fleet/flight-rules.js";
import type { SharedAir } from "../fleet/shared-air.js";
import { newSortie, type Sortie } from "../fleet/sortie.js";
import { type JournalWriter, RECENT_COUNT } from "../journal/journal.js";
import type { Orders } from "../orders/orders.js";
import type { FlownSorties } from "../results/flown-sorties.js";
import type { Site } from "../site/site.js";
import type { Plans } from "./plans.js";

/** A launch order goes out this long before its time, to allow for the link. */
const LAUNCH_LEAD_MS = 2000;

interface Needs {
  site: Site;
  clock: ClockReader;
  journal: JournalWriter;
  fleet: FleetReader;
  flown: Pick<FlownSorties, "note">;
  rules: FlightRules;
  air: Pick<SharedAir, "prepareLaunch">;
  orders: Pick<Orders, "draft" | "issue">;
  plans: Readonly<Pick<Plans, "requestSoon" | "lastPlanId">>;
}

/** Opens, recalls and closes sorties, and keeps their records. */
export class SortieLog {
  /** The latest that were flown. */
  readonly closed: { sortie: Sortie; closedMs: number }[] = [];

  constructor(
    private readonly needs: Needs,
    private openedCount: number,
  ) {}

  /** The ships of the launch that is due, if nothing but a person's approval could stand in its way. */
  dueLaunch(nowMs: number, drone: Drone): number[] | null {
    const { rules } = this.needs;
    const next = drone.intended[0];
    if (!next || drone.sortie || next.launchMs > nowMs + LAUNCH_LEAD_MS) return null;
    if (!drone.airborne && (drone.sighting?.state.status !== "ready" || nowMs < drone.readyMs())) return null;
    const hold = rules.stationHold(nowMs) ?? rules.droneHold(nowMs, drone);
    return hold === null ? next.visits.map(({ mmsi }) => mmsi) : null;
  }

  awaitingApproval(nowMs: number, drone: Drone): number[] | null {
    return this.needs.site.settings.planning.launch === "approve" ? this.dueLaunch(nowMs, drone) : null;
  }

  launch(nowMs: number, drone: Drone): boolean {
    const { fleet, orders, plans, rules } = this.needs;
    const ships = this.dueLaunch(nowMs, drone);
    if (!ships || ships.some((mmsi) => fleet.isHeldByOther(drone, mmsi))) return false;
    const launchMs = this.needs.air.prepareLaunch(nowMs, drone, Math.max(nowMs, drone.intended[0].launchMs));
    const sortie = this.next(nowMs, drone, ships, launchMs);
    const draft = orders.draft(nowMs, drone, sortie);
    if (!draft || draft.order.visits.length === 0) {
      drone.intend([]);
      return false;
    }
    invariant(!rules.stationHold(nowMs) && !rules.recallReason(nowMs, drone), "nothing is launched against a hold");
    this.open(drone, sortie);
    drone.intend(drone.intended.slice(1));
    orders.issue(nowMs, drone, sortie, draft, plans.lastPlanId);
    return true;
  }

  noteLaunch(sortie: Sortie, atMs: number): void {
    sortie.noteLaunch(atMs);
    this.save(sortie);
  }

  /** Marks the drone to go home for good. False if it is neither on a sortie nor in the air. */
  recall(nowMs: number, drone: Drone, reason: string): boolean {
    if (!drone.sortie && this.needs.fleet.mayBeAirborne(nowMs, drone)) this.open(drone, this.next(nowMs, drone, []));
    const { sortie } = drone;
    if (!sortie || sortie.recalled !== null) return sortie !== null;
    sortie.recall(reason);
    // A plain way home that was written before may be waiting for the disk.
    if (!sortie.revisions.confirmed) sortie.revisions.invalidate();
    this.save(sortie);
    drone.intend([]);
    this.needs.plans.requestSoon();
    this.needs.journal.notify(nowMs, "warn", `Recalling ${drone.id}. ${reason}`, { drone: drone.id });
    return true;
  }

  close(nowMs: number, drone: Drone, sortie: Sortie): void {
    const { journal, fleet } = this.needs;
    if (drone.stayedDown && sortie.launchedMs !== null && fleet.isInTouch(nowMs, drone)) {
      sortie.undoLaunch();
      journal.notify(nowMs, "warn", `${drone.id} did not take off`, { drone: drone.id });
    }
    drone.close();
    this.save(sortie, nowMs);
    if (sortie.launchedMs === null) return;
    if (this.closed.push({ sortie, closedMs: nowMs }) > RECENT_COUNT) this.closed.shift();
    const about = { drone: drone.id };
    if (fleet.isInTouch(nowMs, drone)) journal.notify(nowMs, "info", `${drone.id} has landed`, about);
    else journal.notify(nowMs, "error", `${drone.id} was never heard to land, and its battery is empty by now`, about);
  }

  private next(nowMs: number, drone: Drone, ships: number[], launchMs = nowMs): Sortie {
    const { clock, fleet } = this.needs;
    const openedAt = clock.write(nowMs);
    return newSortie({
      // The count alone would repeat after a lost database, and the time alone after a clock step.
      orderId: `${drone.id}-${openedAt.slice(0, 19).replace(/[-:]/g, "")}-${this.openedCount + 1}`,
      drone: drone.id,
      openedAt,
      launchMs,
      launchedMs: drone.airborne ? nowMs : null,
      ships,
      uncertain:
        fleet.mayBeAirborne(nowMs, drone) && Boolean((fleet.lastWord(nowMs, drone) ?? drone.sighting)?.state.orderId),
    });
  }

  private open(drone: Drone, sortie: Sortie): void {
    drone.open(sortie);
    this.openedCount++;
    this.save(sortie);
  }

  private save(sortie: Sortie, closedMs: number | null = null): void {
    const { journal, clock, flown } = this.needs;
    const record = sortie.record(clock, closedMs);
    journal.store({ kind: "sortie", sortie: record });
    flown.note(record, sortie.revisions.meetings);
  }
}
