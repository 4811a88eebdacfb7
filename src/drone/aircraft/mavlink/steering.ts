import { type LatLon, LocalPlane } from "../../../foundation/geo/plane.js";
import { fromBearing, KNOT_MPS, magnitude } from "../../../foundation/geo/vector.js";
import type { Target } from "../adapter.js";
import type { Link } from "./autopilot-link.js";
import { type Command, deliver, describe } from "./command-delivery.js";
import type { Vehicle } from "./vehicle.js";

/** Assumptions: how hard an autopilot brakes for its point, and how old that point is on average. */
const BRAKING_MPS2 = 2.5;
const LAG_S = 1;
const MOVED_M = 2;
const SPEED_CHANGED_MPS = 1;
const REFRESH_MS = 3000;
const SHORTEST_INTERVAL_MS = 400;
const CHANGE_MODE = 1;
const GROUND_SPEED = 1;

type Aim = LatLon & { heightM: number; speedMps: number };

/** Turns the controller's stream of targets into repositions: only the latest, and one at a time. */
export class Steering {
  /** When a reposition was last accepted, or steering began. */
  steeredMs = 0;
  /** How the last reposition failed, if it did. */
  failure?: string;
  private target?: Target;
  private taken?: Aim;
  private speedMps = 0;
  private busy = false;
  private sentMs = -Infinity;
  private flags = 0;

  constructor(
    private readonly link: Link,
    private readonly vehicle: Vehicle,
    /** Throws unless the bridge may steer. */
    private readonly guard: () => void,
  ) {}

  steer(target: Target): void {
    this.target = target;
    if (this.busy || performance.now() - this.sentMs < SHORTEST_INTERVAL_MS || this.isTaken(aimFor(target))) return;
    this.busy = true;
    this.reposition(target)
      // The guard has stopped it, and the aircraft's condition says why.
      .catch(() => {})
      .finally(() => {
        this.busy = false;
      });
  }

  reset(): void {
    this.failure = this.taken = undefined;
    this.steeredMs = performance.now();
    this.speedMps = 0;
  }

  private isTaken(aim: Aim): boolean {
    const { taken } = this;
    if (!taken || performance.now() - this.steeredMs > REFRESH_MS) return false;
    const movedM = Math.hypot(magnitude(new LocalPlane(taken).toPlane(aim)), aim.heightM - taken.heightM);
    return movedM < MOVED_M && Math.abs(aim.speedMps - taken.speedMps) < SPEED_CHANGED_MPS;
  }

  private async reposition(first: Target): Promise<void> {
    let aim = aimFor(first);
    const command: Command = { name: "DO_REPOSITION", params: [] };
    const takeLatest = (): void => {
      this.guard();
      this.sentMs = performance.now();
      aim = aimFor(this.target ?? first);
      Object.assign(command, { params: [aim.speedMps, this.flags, 0, Number.NaN], place: aim });
    };
    const answer = await deliver(this.link, command, { attempts: 2, guard: takeLatest });
    if (answer !== "ACCEPTED") {
      // Without this flag a reposition can't take the aircraft from a pilot, but some PX4 releases insist on it.
      if (answer === "UNSUPPORTED" && this.vehicle.firmware?.name === "PX4") this.flags = CHANGE_MODE;
      this.failure = describe(command, answer);
      return;
    }
    [this.failure, this.taken, this.steeredMs] = [undefined, aim, performance.now()];
    if (this.vehicle.firmware?.repositionSetsSpeed || Math.abs(aim.speedMps - this.speedMps) < SPEED_CHANGED_MPS)
      return;
    const speed: Command = { name: "DO_CHANGE_SPEED", params: [GROUND_SPEED, aim.speedMps, -1] };
    if ((await deliver(this.link, speed, { attempts: 2, guard: this.guard })) !== "unanswered")
      this.speedMps = aim.speedMps;
  }
}

/** An autopilot slows for the point that it is given, so to keep up with a ship it is given one ahead. */
function aimFor(target: Target): Aim {
  const shipMps = target.sogKn * KNOT_MPS;
  const aheadM = shipMps * (LAG_S + shipMps / (2 * BRAKING_MPS2));
  const place = new LocalPlane(target).toLatLon(fromBearing(target.cogDeg, aheadM));
  return { ...place, heightM: target.heightM, speedMps: Math.max(1, target.groundSpeedMps) };
}
