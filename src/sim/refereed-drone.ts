import { roundTo } from "../foundation/common/numbers.js";
import { Random } from "../foundation/common/random.js";
import { isoTime } from "../foundation/common/time.js";
import type { LatLon } from "../foundation/geo/plane.js";
import type { Vector } from "../foundation/geo/vector.js";
import type { DroneMessage, Order } from "../foundation/protocol/messages.js";
import type { Referee } from "./referee.js";
import type { FlightRecord } from "./simulated-aircraft.js";
import { type FinishedVisit, SimulatedDrone, type SimulatedDroneOptions } from "./simulated-drone.js";
import { simulatedReading } from "./simulated-sensor.js";
import type { FlownSortie, FlownVisit } from "./sorties.js";

interface OpenSortie extends Pick<FlownSortie, "inspections" | "misses" | "swaps"> {
  flight: FlightRecord;
  /** Flown, but the ship has not yet said where it was. */
  awaited: FinishedVisit[];
}

/**
 * A simulated drone whose visits are judged by a referee, with a record of its sorties. A result goes to
 * the station only once the reports that bear it out have been heard, so no decision draws on the future.
 */
export class RefereedDrone {
  readonly drone: SimulatedDrone;
  private readonly random: Random;
  private open: OpenSortie[] = [];
  private lastFlight: FlightRecord | undefined;
  /** The ship that the drone last said it was flying to. */
  private target: number | undefined;

  constructor(
    options: SimulatedDroneOptions,
    private readonly referee: Referee,
    private readonly onSortie: (sortie: FlownSortie) => void,
  ) {
    this.drone = new SimulatedDrone(options);
    this.random = new Random(options.seed + 1);
  }

  /** In the air, or with a visit still to be judged. */
  get busy(): boolean {
    return this.open.length > 0 || this.drone.airborne;
  }

  receiveOrder(nowMs: number, order: Order): DroneMessage[] {
    const messages = this.drone.receive(nowMs, "order", order);
    const sortie = this.open.at(-1);
    if (sortie && this.target !== undefined && order.visits[0]?.mmsi !== this.target) {
      sortie.swaps++;
      this.target = undefined;
    }
    return messages;
  }

  /** So that the recall at the end of a log is not counted as a swap. */
  forgetTarget(): void {
    this.target = undefined;
  }

  step(nowMs: number, wind: Vector): DroneMessage[] {
    const { messages, finished } = this.drone.step(nowMs, wind);
    this.openNewSorties();
    for (const { name, payload } of messages) {
      if (name === "state") this.target = payload.status === "flying" ? (payload.mmsi ?? undefined) : undefined;
    }
    for (const visit of finished) {
      this.open.findLast(({ flight }) => flight.launchMs <= visit.path[0].timeMs)?.awaited.push(visit);
    }
    for (const sortie of this.open) {
      sortie.awaited = sortie.awaited.filter((visit) => !this.settle(nowMs, sortie, visit, messages));
    }
    this.open = this.open.filter((sortie) => !this.close(sortie));
    return messages;
  }

  private openNewSorties(): void {
    const { flights } = this.drone;
    for (const flight of flights) {
      if (flight === this.lastFlight) continue;
      this.open.push({ flight, awaited: [], inspections: [], misses: [], swaps: 0 });
    }
    // The drone keeps only its latest flight, so that a long run takes no more memory than a short one.
    flights.splice(0, flights.length - 1);
    this.lastFlight = flights.at(-1);
  }

  private settle(nowMs: number, sortie: OpenSortie, visit: FinishedVisit, messages: DroneMessage[]): boolean {
    // The drone itself knows that such a visit failed, so no report has to bear that out.
    const failed = visit.cause !== undefined && visit.cause !== "called-away";
    const outcome = failed ? "no-reading" : this.referee.judge(visit, nowMs);
    if (outcome === "awaited") return false;
    const flown = { mmsi: visit.mmsi, start: fixOf(visit.path[0]), end: fixOf(visit.path[visit.path.length - 1]) };
    if (outcome === "sampled") sortie.inspections.push(flown);
    else sortie.misses.push({ ...flown, reason: outcome });
    const reading =
      outcome === "sampled" || failed ? (visit.finding ?? simulatedReading(visit.mmsi, this.random)) : null;
    messages.push(...this.drone.report(nowMs, visit, reading));
    return true;
  }

  private close({ flight, awaited, inspections, misses, swaps }: OpenSortie): boolean {
    if (flight.landMs === undefined || awaited.length > 0) return false;
    const byStart = (a: FlownVisit, b: FlownVisit): number => Date.parse(a.start.time) - Date.parse(b.start.time);
    this.onSortie({
      drone: this.drone.id,
      launch: isoTime(flight.launchMs),
      land: isoTime(flight.landMs),
      inspections: inspections.sort(byStart),
      misses: misses.sort(byStart),
      swaps,
      ...(flight.ditched && { ditched: true }),
    });
    return true;
  }
}

function fixOf({ timeMs, lat, lon }: { timeMs: number } & LatLon): FlownVisit["start"] {
  return { time: isoTime(timeMs), lat: roundTo(lat, 7), lon: roundTo(lon, 7) };
}
