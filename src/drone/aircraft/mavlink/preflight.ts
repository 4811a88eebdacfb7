import { type LatLon, LocalPlane } from "../../../foundation/geo/plane.js";
import { magnitude } from "../../../foundation/geo/vector.js";
import type { Log } from "../adapter.js";
import type { Link } from "./autopilot-link.js";
import { FenceKeeper } from "./fence-keeper.js";
import { Parameters } from "./parameters.js";
import { CEILING_MARGIN_M, type Handling, type Setup } from "./setup.js";
import { Vehicle } from "./vehicle.js";

/** A return ends where the aircraft took off, and the battery is reckoned to the base. */
const AT_BASE_M = 200;
const LEAST_CLIMB_M = 10;

export interface Airframe extends Handling {
  home: LatLon;
  speedMps: number;
  /** The lowest that it cruises at, above sea level. */
  cruiseHeightM: number;
}

/** All that is read from the autopilot, and what in it stands in the way of a launch. It commands nothing. */
export class Preflight {
  readonly plane: LocalPlane;
  readonly vehicle: Vehicle;
  readonly fence: FenceKeeper;
  /** Undefined until the parameters have been read. */
  setup?: Setup;

  constructor(
    link: Link,
    private readonly airframe: Airframe,
    log: Log,
  ) {
    this.plane = new LocalPlane(airframe.home);
    this.vehicle = new Vehicle(link, log);
    this.fence = new FenceKeeper(link, this.plane, log);
    const parameters = new Parameters(link, this.vehicle);
    link.on(link.library.minimal.Heartbeat, () => {
      const { values } = parameters;
      const cruiseAboveHomeM = airframe.cruiseHeightM - this.groundM;
      const expected = { ...airframe, cruiseAboveHomeM, fenced: this.fence.items.length > 0 };
      this.setup = values && this.vehicle.firmware?.review(values, expected);
    });
  }

  /** The height of home above sea level. */
  get groundM(): number {
    const fix = this.vehicle.position.value;
    return fix ? fix.heightM - fix.aboveHomeM : 0;
  }

  /** The parameters and the fence are still being read or written. */
  get pending(): boolean {
    return !this.setup || this.fence.pending;
  }

  /** What is set so that a flight would be unsafe. */
  get unsafe(): string | undefined {
    const findings = this.setup?.findings.filter(({ level }) => level === "unsafe") ?? [];
    if (findings.length === 0) return this.fence.problem;
    const [{ parameter, value, meaning }, ...others] = findings;
    const rest = others.length > 0 ? `. Also unsafe: ${others.map((each) => each.parameter).join(", ")}` : "";
    return `${parameter} is ${value ?? "unknown"}: ${meaning}${rest}`;
  }

  /** Why it could not arm and take off now. */
  get unready(): string | undefined {
    const { position, status, hasGpsFix, trustsPosition, trouble, complaint } = this.vehicle;
    const said = complaint.value ? ` (${complaint.value})` : "";
    if (!hasGpsFix.value) return "it has no GPS fix";
    if (!position.value || !trustsPosition.value) return "the autopilot is not yet sure of its position";
    if (!status.value?.passesArmingChecks) return `the autopilot's arming checks fail${said}`;
    if (trouble) return `the autopilot's state is ${trouble.state}${said}`;
    if (status.value.batteryShare === undefined) return "the autopilot does not say how full the battery is";
    if (magnitude(this.plane.toPlane(position.value)) > AT_BASE_M)
      return `it is on the ground more than ${AT_BASE_M} m from its base`;
    return this.wrongHeight(this.airframe.cruiseHeightM);
  }

  /** Why that height above sea level can't be cruised at. */
  wrongHeight(heightM: number): string | undefined {
    const { ceilingM = Infinity } = this.setup?.fence ?? {};
    if (heightM > this.groundM + ceilingM - CEILING_MARGIN_M)
      return `the cruise height of ${heightM} m is too near the fence's ceiling, ${ceilingM} m above home`;
    if (heightM >= this.groundM + LEAST_CLIMB_M) return undefined;
    const heights = `${heightM} m above sea level, and the ground is at ${Math.round(this.groundM)} m`;
    return `the cruise height is ${heights}. Raise cruiseHeightM`;
  }
}
