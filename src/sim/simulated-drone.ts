import { Pilot } from "../drone/pilot/pilot.js";
import { DEFAULT_LINK_LOSS_S, type FinishedVisit, REAL_TOLERANCES, type Reading } from "../drone/pilot/types.js";
import type { LatLon } from "../foundation/geo/plane.js";
import type { Vector } from "../foundation/geo/vector.js";
import { type DroneMessage, receiptSchema } from "../foundation/protocol/messages.js";
import type { Handling } from "../station/planning/overheads.js";
import { type Airframe, type FlightRecord, SimulatedAircraft } from "./simulated-aircraft.js";
import { SimulatedMultirotor } from "./simulated-multirotor.js";
import { SIMULATED_DATA_SHEET } from "./simulated-sniffer.js";
import { SimulatedWaters } from "./simulated-waters.js";

export type { FinishedVisit };

const IDEAL_TOLERANCES = { arrivalM: 1, reactionS: 0.1 };

export interface SimulatedDroneOptions extends Airframe {
  id: string;
  base: LatLon;
  reserveS: number;
  nowMs: number;
  seed: number;
  linkLossS?: number;
  /** Given, the aircraft is a multirotor that handles so. Left out, it is an ideal point. */
  handling?: Handling;
  /** Whether it has a sniffer, and its ships have plumes. */
  sniffs?: boolean;
}

/**
 * The controller's own pilot in a simulated aircraft, on the caller's clock. Launches, arrivals and landings
 * happen at their exact times, however long the steps are.
 */
export class SimulatedDrone {
  readonly id: string;
  /** Every flight so far, the one under way included. */
  readonly flights: FlightRecord[] = [];
  private readonly pilot: Pilot;
  private readonly aircraft: SimulatedAircraft;
  private readonly waters?: SimulatedWaters;

  constructor(options: SimulatedDroneOptions) {
    const { linkLossS = DEFAULT_LINK_LOSS_S, handling, sniffs, nowMs } = options;
    this.id = options.id;
    this.pilot = new Pilot({
      ...options,
      linkLossS,
      ...(handling ? REAL_TOLERANCES : IDEAL_TOLERANCES),
      simulated: true,
      sniffer: sniffs ? SIMULATED_DATA_SHEET : undefined,
    });
    this.waters = sniffs ? new SimulatedWaters(this.pilot.plane, ~options.seed, nowMs) : undefined;
    this.aircraft = handling
      ? new SimulatedMultirotor({ ...options, ...handling }, nowMs)
      : new SimulatedAircraft(options, nowMs);
    this.pilot.update(options.nowMs, this.aircraft.situation);
  }

  get position(): LatLon {
    return this.pilot.plane.toLatLon(this.aircraft.position);
  }

  get airborne(): boolean {
    return this.aircraft.airborne;
  }

  /** A visit that this ends is given by the next `step`. */
  receive(nowMs: number, name: "order" | "receipt" | "airspace" | "traffic", payload: unknown): DroneMessage[] {
    this.runTo(nowMs);
    if (name === "order") this.waters?.hearOrder(payload);
    if (name === "order") this.pilot.receiveOrder(this.aircraft.timeMs, payload);
    if (name === "airspace") this.pilot.receiveAirspace(payload);
    if (name === "traffic") this.pilot.receiveTraffic(this.aircraft.timeMs, payload);
    if (name === "receipt")
      this.pilot.reporter.unconfirmed.confirm(receiptSchema.safeParse(payload).data?.resultId ?? "");
    return this.pilot.reporter.take();
  }

  /** While the link is down the drone sends nothing. */
  setLink(nowMs: number, up: boolean): void {
    this.runTo(nowMs);
    this.pilot.setLink(this.aircraft.timeMs, up);
    this.pilot.update(this.aircraft.timeMs);
  }

  /** Flies on to `nowMs`. `wind` is the velocity of the air from then on. */
  step(nowMs: number, wind: Vector): { messages: DroneMessage[]; finished: FinishedVisit[] } {
    this.runTo(nowMs);
    if (wind.x !== this.aircraft.wind.x || wind.y !== this.aircraft.wind.y) {
      this.aircraft.wind = wind;
      this.pilot.update(this.aircraft.timeMs, this.aircraft.situation);
    }
    return { messages: this.pilot.reporter.take(), finished: this.pilot.takeFinished(!this.airborne) };
  }

  /** Sends the result of a visit: `missed` if there is no reading, or if the dwell was cut short. */
  report(nowMs: number, visit: FinishedVisit, reading: Reading | null | undefined): DroneMessage[] {
    this.pilot.reporter.result(nowMs, visit, reading ?? null);
    return this.pilot.reporter.take();
  }

  private runTo(nowMs: number): void {
    const { pilot, aircraft } = this;
    while (aircraft.timeMs < nowMs) {
      aircraft.run(pilot.guidance, Math.min(nowMs, Math.max(pilot.wakeMs, aircraft.timeMs + 1)));
      if (aircraft.flight && aircraft.flight !== this.flights.at(-1)) this.flights.push(aircraft.flight);
      const { timeMs, situation } = aircraft;
      situation.sample = this.waters?.sniff(timeMs, situation);
      pilot.update(timeMs, situation);
    }
  }
}
