import { setTimeout as sleep } from "node:timers/promises";
import { messageOf } from "../../foundation/common/input-error.js";
import type { Log, Sensor } from "../aircraft/adapter.js";
import type { FinishedVisit, Reading } from "../pilot/types.js";

const READING_LIMIT_MS = 10_000;

/** Starts and stops the sensor with each dwell. A sensor that fails or hangs costs that reading and nothing more. */
export class Sampler {
  private started?: Promise<boolean>;

  constructor(
    private readonly sensor: Sensor | undefined,
    private readonly log: Log,
  ) {}

  /** Does nothing if the sensor is running already. */
  start(mmsi: number): void {
    this.started ??= this.attempt(mmsi, false, async () => {
      await this.sensor?.start(mmsi);
      return true;
    });
  }

  async finish({ mmsi, completed }: FinishedVisit): Promise<Reading | null> {
    // A dwell of no length is over before it is seen to start.
    if (completed) this.start(mmsi);
    const { started, sensor } = this;
    this.started = undefined;
    if (!started) return null;
    const reading = await this.attempt(mmsi, null, async () => (sensor ? sensor.stop(mmsi) : {}));
    return (await started) ? reading : null;
  }

  private async attempt<Value>(mmsi: number, otherwise: Value, call: () => Promise<Value>): Promise<Value> {
    const timeOut = async (): Promise<never> => {
      await sleep(READING_LIMIT_MS, undefined, { ref: false });
      throw new Error(`no answer in ${READING_LIMIT_MS / 1000} s`);
    };
    try {
      return await Promise.race([call(), timeOut()]);
    } catch (error) {
      this.log("warn", `The sensor failed at ship ${mmsi}: ${messageOf(error)}`);
      return otherwise;
    }
  }
}
