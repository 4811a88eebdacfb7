import type { ClockReader } from "../../foundation/common/steady-clock.js";
import type { Order } from "../../foundation/protocol/messages.js";
import type { Settings } from "../contract/settings.js";
import type { Drone } from "../fleet/drone.js";
import type { FleetReader } from "../fleet/fleet.js";
import type { Sortie } from "../fleet/sortie.js";
import type { JournalWriter } from "../journal/journal.js";
import type { Plans } from "./plans.js";

/**
 * Of `droneSilentS`. A controller that loses its link may take 15 s to notice, and turns home 30 s after that: by
 * default, its ships are kept for 50 s.
 */
const TURN_HOME_SHARE = 5 / 3;

/** Takes the ships from a drone that has gone silent or stopped answering, so that others can have them. */
export class LostDrones {
  constructor(
    private readonly safety: Settings["safety"],
    private readonly fleet: FleetReader,
    private readonly plans: Pick<Plans, "requestSoon">,
    private readonly journal: JournalWriter,
    private readonly clock: ClockReader,
  ) {}

  /** Whether the drone is lost. */
  letGoIfLost(nowMs: number, drone: Drone, sortie: Sortie): boolean {
    const { revisions } = sortie;
    const patienceMs = this.safety.droneSilentS * 1000;
    const silent = this.fleet.isSilent(nowMs, drone);
    const deaf = revisions.unansweredMs !== null && nowMs - revisions.unansweredMs > patienceMs;
    if (!silent && !deaf) return false;
    if (!silent) drone.bench(nowMs, "It doesn't answer its orders");
    if (sortie.wanted.length > 0 || sortie.sampling) {
      const text = `${drone.id} ${silent ? "has gone silent" : "doesn't answer its orders"}: its visits are called off`;
      this.journal.notify(nowMs, "warn", text, { drone: drone.id });
      // What it has yet to confirm was written for where it was then.
      if (silent) revisions.invalidate();
    }
    sortie.callOff();
    drone.intend([]);
    const hasShips = revisions.uncertain || [...revisions.heldShips()].length > 0;
    if (hasShips && !this.mayBeAfterShips(nowMs, drone, sortie)) {
      this.journal.notify(nowMs, "info", `The ships of ${drone.id} go to others`, { drone: drone.id });
      revisions.releaseAll();
      this.plans.requestSoon();
    }
    return true;
  }

  private mayBeAfterShips(nowMs: number, drone: Drone, { orderId, revisions }: Sortie): boolean {
    const patienceMs = this.safety.droneSilentS * 1000;
    const { status, orderId: heldId } = this.fleet.lastWord(nowMs, drone)?.state ?? {};
    if (status === "sampling") return true;
    const awaitsLaunch = heldId === orderId && status !== "returning" && status !== "fault";
    if (status === "flying" || awaitsLaunch) return nowMs < this.visitsEndMs(revisions.orderWithShips) + patienceMs;
    // It is not on its way to a ship, but an order that sends it to one may yet arrive.
    if (status !== undefined) return nowMs < revisions.shipsExpireMs;
    const heardMs = Math.max(this.fleet.quietSinceMs(drone), drone.untimely?.heardMs ?? 0, revisions.confirmedMs);
    // One that could not be sent home may be flying the whole of its order.
    return nowMs - heardMs <= patienceMs * TURN_HOME_SHARE || nowMs < this.visitsEndMs(revisions.order);
  }

  private visitsEndMs(order: Order | null): number {
    const last = order?.visits.at(-1);
    return last ? this.clock.read(last.eta) + last.dwellS * 1000 : Number.NEGATIVE_INFINITY;
  }
}
