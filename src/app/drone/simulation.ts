import { randomInt } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import type { Aircraft, Sensor, Sniffer, Target, Telemetry } from "../../drone/aircraft/adapter.js";
import type { Guidance } from "../../drone/pilot/types.js";
import { Random } from "../../foundation/common/random.js";
import { type LatLon, LocalPlane } from "../../foundation/geo/plane.js";
import { advance, airVelocity, type Wind, ZERO } from "../../foundation/geo/vector.js";
import { type Airframe, SimulatedAircraft } from "../../sim/simulated-aircraft.js";
import { SimulatedMultirotor } from "../../sim/simulated-multirotor.js";
import { simulatedReading } from "../../sim/simulated-sensor.js";
import { SIMULATED_DATA_SHEET } from "../../sim/simulated-sniffer.js";
import { SimulatedWaters } from "../../sim/simulated-waters.js";
import type { Handling } from "../../station/planning/overheads.js";

const CLIMB_POLL_MS = 100;

/** The replay's simulated aircraft, flying in real time behind the same interface as a real one. With no `handling` it is a point. */
export class LiveSimulatedAircraft implements Aircraft {
  readonly simulated = true;
  private readonly plane: LocalPlane;
  private readonly aircraft: SimulatedAircraft;
  private guidance: Guidance = { kind: "idle" };

  constructor(
    airframe: Airframe,
    base: LatLon,
    private readonly wind: Wind,
    handling?: Handling,
  ) {
    this.plane = new LocalPlane(base);
    this.aircraft = handling
      ? new SimulatedMultirotor({ ...airframe, ...handling }, performance.now())
      : new SimulatedAircraft(airframe, performance.now());
    this.aircraft.wind = airVelocity(wind);
  }

  telemetry(): Telemetry {
    this.catchUp();
    const { position, ...rest } = this.aircraft.situation;
    const reason = this.aircraft.flight?.ditched && "its battery ran out in flight";
    return { ...rest, ...this.plane.toLatLon(position), wind: this.wind, reason };
  }

  /** A sniffer on this aircraft. Its ships are those of the orders that it is told of. */
  newSniffer(): Sniffer & { hearOrder(payload: unknown): void } {
    const waters = new SimulatedWaters(this.plane, randomInt(2 ** 32), Date.now());
    return {
      ...SIMULATED_DATA_SHEET,
      read: () => waters.sniff(Date.now(), this.aircraft.situation),
      hearOrder: (payload) => waters.hearOrder(payload),
    };
  }

  async takeOff(heightM: number, signal?: AbortSignal): Promise<void> {
    const { aircraft } = this;
    this.command({ kind: "fly", at: aircraft.position, velocity: ZERO, heightM });
    if (!(aircraft instanceof SimulatedMultirotor)) return;
    do {
      await sleep(CLIMB_POLL_MS, undefined, { ref: false });
      this.catchUp();
    } while (aircraft.takingOff && !signal?.aborted);
  }

  flyTo(target: Target): void {
    const velocity = this.plane.toVelocity(target, target.sogKn, target.cogDeg);
    this.command({ kind: "fly", at: this.plane.toPlane(target), velocity, heightM: target.heightM });
  }

  async land(home: LatLon): Promise<void> {
    this.command({ kind: "land", at: this.plane.toPlane(home), velocity: ZERO, heightM: 0 });
  }

  private command(guidance: Guidance): void {
    this.catchUp();
    this.guidance = guidance;
  }

  private catchUp(): void {
    const { aircraft, guidance } = this;
    const nowMs = performance.now();
    while (aircraft.timeMs < nowMs) {
      const sinceMs = aircraft.timeMs;
      aircraft.run(guidance, nowMs);
      if (guidance.kind === "fly")
        guidance.at = advance(guidance.at, guidance.velocity, (aircraft.timeMs - sinceMs) / 1000);
    }
  }
}

/** Makes a reading up, for a visit with no time to search or an order that describes no ship. */
export function simulatedSensor(): Sensor {
  const random = new Random(randomInt(2 ** 32));
  return { start: () => {}, stop: (mmsi) => simulatedReading(mmsi, random) };
}
