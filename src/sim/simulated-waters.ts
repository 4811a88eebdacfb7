import type { RawSample, Situation } from "../drone/pilot/types.js";
import { Random } from "../foundation/common/random.js";
import type { LocalPlane } from "../foundation/geo/plane.js";
import { fromShip, middleAt, type Point3 } from "../foundation/geo/ship-volume.js";
import { advance, distanceM, magnitude, type Vector, ZERO } from "../foundation/geo/vector.js";
import { orderSchema } from "../foundation/protocol/messages.js";
import { type Vessel, vesselOf } from "../foundation/protocol/vessel.js";
import { CLEAN_AIR, fuelOf, type Gases, mixed, SimulatedPlume } from "./simulated-plume.js";
import { SimulatedSniffer } from "./simulated-sniffer.js";

/** Further from a ship than this, its gas is too thin to count. */
const REACH_M = 1500;

interface Smoking {
  vessel: Vessel;
  plume: SimulatedPlume;
  /** In the ship's frame. */
  funnel: Vector;
  /** How the wind there differs, for each m/s of the wind ashore. */
  windShift: Vector;
}

/** No plume can be found and measured in a shorter dwell. A simulated drone then makes up its reading. */
export const LEAST_SEARCH_S = 20;

/**
 * The air round a simulated drone, and its sniffer. It learns of ships from the drone's orders, and gives each a funnel, an engine and a
 * wind that differ from what the order expects, so that the plume has to be searched for.
 */
export class SimulatedWaters {
  private ships = new Map<number, Smoking>();
  private readonly sniffer: SimulatedSniffer;

  constructor(
    private readonly plane: LocalPlane,
    seed: number,
    nowMs: number,
  ) {
    this.sniffer = new SimulatedSniffer(new Random(seed), nowMs);
  }

  /** The sniffer's latest sample, now that the aircraft has come to this. `nowMs` is by the clock of the orders. */
  sniff(nowMs: number, { airborne, position, heightM = 0, wind = ZERO }: Situation): RawSample | undefined {
    if (!airborne) return undefined;
    this.sniffer.breathe(nowMs, this.gasesAt({ ...position, heightM }, nowMs, wind));
    return this.sniffer.latest;
  }

  hearOrder(payload: unknown): void {
    const ships = orderSchema.shape.ships.safeParse((payload as { ships?: unknown } | null)?.ships).data;
    if (!ships) return;
    const vessels = ships.map((ship) => vesselOf(ship, this.plane, Date.parse(ship.time)));
    this.ships = new Map(vessels.map((vessel) => [vessel.mmsi, smoking(vessel)]));
  }

  private gasesAt(point: Point3, nowMs: number, wind: Vector): Gases {
    let gases = CLEAN_AIR;
    for (const { vessel, plume, funnel, windShift } of this.ships.values()) {
      if (distanceM(middleAt(vessel.pose, nowMs), point) > REACH_M) continue;
      const funnelNow = fromShip(vessel.pose, funnel, nowMs);
      const funnelAt = (timeS: number): Vector => advance(funnelNow, vessel.pose.velocity, timeS - nowMs / 1000);
      gases = mixed(gases, plume.gasesAt(point, nowMs / 1000, funnelAt, advance(wind, windShift, magnitude(wind))));
    }
    return gases;
  }
}

/** The same ship differs in the same way each time. */
function smoking(vessel: Vessel): Smoking {
  const { mmsi, hull, exhaust, funnelDoubtM } = vessel;
  const random = new Random(~mmsi);
  const aheadM = Math.max(-0.48 * hull.lengthM, exhaust.funnel.y + funnelDoubtM * random.normal());
  const engine = {
    funnelHeightM: exhaust.funnel.heightM * random.between(0.8, 1.25),
    co2KgS: exhaust.co2KgS * random.between(0.5, 1.6),
    sulphurPercent: fuelOf(mmsi),
  };
  const windShift = { x: 0.2 * random.normal(), y: 0.2 * random.normal() };
  return { vessel, plume: new SimulatedPlume(engine, random), funnel: { x: 0, y: aheadM }, windShift };
}
