import { printable } from "../../foundation/common/text.js";
import { timeOfDay } from "../../foundation/common/time.js";
import { type Order, orderSchema, type Result, resultSchema } from "../../foundation/protocol/messages.js";

function clock(time: string): string {
  return `${timeOfDay(time)}Z`;
}

function orderLine(drone: string, { orderId, revision, issuedAt, visits, home }: Order): string {
  const stops = visits.map(({ mmsi, eta }) => `ship ${mmsi} at ${clock(eta)}`);
  const route = [...stops, `home at ${clock(home.eta)}`].join(", ");
  return `${clock(issuedAt)}  ${drone}  order ${orderId} rev ${revision}: ${route}`;
}

function resultLine(drone: string, { time, mmsi, outcome, so2Ppb, co2Ppm }: Result): string {
  const reading = so2Ppb == null || co2Ppm == null ? "" : `: SO2 ${so2Ppb} ppb, CO2 ${co2Ppm} ppm (simulated)`;
  return `${clock(time)}  ${drone}  ${outcome} ship ${mmsi}${reading}`;
}

/** A handler of MQTT messages that prints a line for each order and result, but none for a resend. */
export function narrate(print: (line: string) => void): (topic: string, payload: Buffer) => void {
  const latest = new Map<string, string>();
  return (topic, payload) => {
    const [drone, name] = topic.split("/").slice(-2);
    let line: string;
    try {
      const message = JSON.parse(String(payload));
      line =
        name === "order"
          ? orderLine(drone, orderSchema.parse(message))
          : resultLine(drone, resultSchema.parse(message));
    } catch {
      // The station itself warns of a message that is not valid.
      return;
    }
    if (latest.get(topic) !== line) print(printable(line));
    latest.set(topic, line);
  };
}
