import { randomInt } from "node:crypto";
import type { Aircraft, Sensor, Target, Telemetry } from "../../drone/aircraft/adapter.js";
import type { Guidance } from "../../drone/pilot/types.js";
import { Random } from "../../foundation/common/random.js";
import { type LatLon, LocalPlane } from "../../foundation/geo/plane.js";
import { advance, airVelocity, type Wind, ZERO } from "../../foundation/geo/vector.js";
import { type Airframe, SimulatedAircraft } from "../../sim/simulated-aircraft.js";
import { simulatedReading } from "../../sim/simulated-sensor.js";

/** The replay's simulated aircraft, flying in real time behind the same interface as a real one. */
export class LiveSimulatedAircraft implements Aircraft {
  readonly simulated = true;
  private readonly plane: LocalPlane;
  private readonly aircraft: SimulatedAircraft;
  private guidance: Guidance = { kind: "idle" };

  constructor(
    airframe: Airframe,
    base: LatLon,
    private readonly wind: Wind,
  ) {
    this.plane = new LocalPlane(base);
    this.aircraft = new SimulatedAircraft(airframe, performance.now());
    this.aircraft.wind = airVelocity(wind);
  }

  telemetry(): Telemetry {
    this.catchUp();
    const { position, ...rest } = this.aircraft.situation;
    const reason = this.aircraft.flight?.ditched && "its battery ran out in flight";
    return { ...rest, ...this.plane.toLatLon(position), wind: this.wind, reason };
  }

  async takeOff(heightM: number): Promise<void> {
    this.command({ kind: "fly", at: this.aircraft.position, velocity: ZERO, heightM });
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

export function simulatedSensor(): Sensor {
  const random = new Random(randomInt(2 ** 32));
  return { start: () => {}, stop: (mmsi) => simulatedReading(mmsi, random) };
}
