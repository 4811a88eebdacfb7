// The wind as it really is, and the sensor that is the station's only way to know it.
import { airVelocity } from "../../dist/foundation/geo/vector.js";
import { stationTopic } from "../../dist/foundation/protocol/topics.js";

const GUST_PERIOD_S = 24;
const OLD_READING_MS = 9 * 60_000;

export class TrueWind {
  /** When it last changed. */
  changedMs = -Infinity;

  constructor(world) {
    this.world = world;
    this.blow(world.settings.wind.speedMps);
  }

  step(second) {
    const { world } = this;
    const { settings, scenario, station } = world;
    const { windSensor } = scenario;
    if (!windSensor) return;
    const isGust = world.suffers("gusts") && second % GUST_PERIOD_S < GUST_PERIOD_S / 2;
    const strongMps = world.suffers("gale") || isGust ? 14 : world.suffers("fresh wind") && 10;
    const speedMps = strongMps || settings.wind.speedMps;
    if (speedMps !== this.speedMps) {
      this.blow(speedMps);
      this.changedMs = world.nowMs;
    }
    const topic = stationTopic(settings.station.id, "wind");
    if (second % windSensor.everyS === 0 && !world.suffers("wind sensor dead") && station.connected) {
      const { fromDeg } = windSensor.hasVane ? settings.wind : {};
      world.auditor.windReported(speedMps);
      station.receive(topic, JSON.stringify({ speedMps, fromDeg }));
    }
    if (world.begins("old calm reading")) {
      const time = new Date(station.clockMs - OLD_READING_MS).toISOString();
      station.receive(topic, JSON.stringify({ speedMps: 0, fromDeg: 0, time }), true);
    }
  }

  blow(speedMps) {
    this.speedMps = speedMps;
    this.velocity = airVelocity({ ...this.world.settings.wind, speedMps });
  }
}
