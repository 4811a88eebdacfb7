import type { Settings } from "../contract/settings.js";
import type { Drone } from "../fleet/drone.js";
import type { FleetReader } from "../fleet/fleet.js";
import type { Sortie } from "../fleet/sortie.js";
import type { JournalWriter } from "../journal/journal.js";
import type { Plans } from "./plans.js";

/** Takes the ships from a drone that has gone silent or stopped answering, so that others can have them. */
export class LostDrones {
  constructor(
    private readonly safety: Settings["safety"],
    private readonly fleet: FleetReader,
    private readonly plans: Pick<Plans, "requestSoon">,
    private readonly journal: JournalWriter,
  ) {}

  /** Whether the drone is lost. */
  letGoIfLost(nowMs: number, drone: Drone, sortie: Sortie): boolean {
    const { revisions } = sortie;
    const patienceMs = this.safety.droneSilentS * 1000;
    const silent = this.fleet.isSilent(nowMs, drone);
    const deaf = revisions.unansweredMs !== null && nowMs - revisions.unansweredMs > patienceMs;
    if (!silent && !deaf) return false;
    if (!silent) drone.bench(nowMs, "It doesn't answer its orders");
    // One that still answers is flying to its ships until it says that it has dropped them.
    const answers = !deaf && nowMs - revisions.confirmedMs <= patienceMs;
    const hasShips = answers ? sortie.wanted.length > 0 : revisions.uncertain || [...revisions.heldShips()].length > 0;
    if (hasShips) {
      const text = `${drone.id} ${silent ? "has gone silent" : "doesn't answer its orders"}: its ships go to others`;
      this.journal.notify(nowMs, "warn", text, { drone: drone.id });
      this.plans.requestSoon();
      // What it has yet to confirm was written for where it was then.
      if (silent) revisions.invalidate();
    }
    sortie.callOff();
    if (!answers) revisions.releaseAll();
    drone.intend([]);
    return true;
  }
}
