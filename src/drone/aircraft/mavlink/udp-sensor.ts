import type { Socket } from "node:dgram";
import { z } from "zod";
import { InputError, messageOf } from "../../../foundation/common/input-error.js";
import { parseJson } from "../../../foundation/common/json.js";
import type { Reading } from "../../pilot/types.js";
import type { Log, Sensor } from "../adapter.js";
import { openSocket, type UdpAddress } from "./udp.js";

/** Noise takes a value a little below background. Nothing is more than the whole of the air. */
const sampleSchema = z.object({ so2Ppb: z.number().min(-1e3).max(1e9), co2Ppm: z.number().min(-1e3).max(1e6) });

/** A gas sensor whose driver sends each sample as a datagram of JSON. A reading is their mean over the dwell. */
export class UdpSensor implements Sensor {
  private sums?: { so2Ppb: number; co2Ppm: number; count: number };

  private constructor(
    private readonly socket: Socket,
    private readonly log: Log,
  ) {
    socket.on("message", (bytes) => this.take(bytes.toString()));
  }

  static async open(address: UdpAddress, log: Log): Promise<UdpSensor> {
    try {
      return new UdpSensor(await openSocket(address, "listen"), log);
    } catch (error) {
      throw new InputError(`--sensor cannot listen on ${address.host} port ${address.port}: ${messageOf(error)}`);
    }
  }

  start(): void {
    this.sums = { so2Ppb: 0, co2Ppm: 0, count: 0 };
  }

  stop(mmsi: number): Reading | null {
    const { sums } = this;
    this.sums = undefined;
    if (sums?.count) return { so2Ppb: sums.so2Ppb / sums.count, co2Ppm: sums.co2Ppm / sums.count };
    this.log("warn", `The sensor sent no sample at ship ${mmsi}.`);
    return null;
  }

  close(): void {
    this.socket.close();
  }

  private take(text: string): void {
    const { data } = sampleSchema.safeParse(parseJson(text));
    if (!data) {
      this.log("warn", 'Ignored a sensor datagram that is not like {"so2Ppb":4.2,"co2Ppm":11.5}.');
    } else if (this.sums) {
      this.sums.so2Ppb += data.so2Ppb;
      this.sums.co2Ppm += data.co2Ppm;
      this.sums.count++;
    }
  }
}
