import { printable } from "../../foundation/common/text.js";
import { timeOfDay } from "../../foundation/common/time.js";
import { describeCause } from "../../foundation/protocol/evidence.js";
import { type Order, orderSchema, type Result, resultSchema } from "../../foundation/protocol/messages.js";

function clock(time: string): string {
  return `${timeOfDay(time)}Z`;
}

function orderLine(drone: string, { orderId, revision, issuedAt, visits, home }: Order): string {
  const stops = visits.map(({ mmsi, eta }) => `ship ${mmsi} at ${clock(eta)}`);
  const route = [...stops, `home at ${clock(home.eta)}`].join(", ");
  return `${clock(issuedAt)}  ${drone}  order ${orderId} rev ${revision}: ${route}`;
}

function resultLine(drone: string, { time, mmsi, outcome, so2Ppb, co2Ppm, cause }: Result): string {
  const reading = so2Ppb == null || co2Ppm == null ? "" : `: SO2 ${so2Ppb} ppb, CO2 ${co2Ppm} ppm (simulated)`;
  return `${clock(time)}  ${drone}  ${outcome} ship ${mmsi}${reading}${cause ? `: ${describeCause(cause)}` : ""}`;
}

/** A handler of MQTT messages that prints a line for each result, and for each order that changes the ships. */
export function narrate(print: (line: string) => void): (topic: string, payload: Buffer) => void {
  const latest = new Map<string, string>();
  return (topic, payload) => {
    const [drone, name] = topic.split("/").slice(-2);
    let [line, gist] = ["", ""];
    try {
      const message = JSON.parse(String(payload));
      const order = name === "order" ? orderSchema.parse(message) : undefined;
      line = order ? orderLine(drone, order) : resultLine(drone, resultSchema.parse(message));
      gist = order ? [order.orderId, ...order.visits.map(({ mmsi }) => mmsi)].join() : line;
    } catch {
      // The station itself warns of a message that is not valid.
      return;
    }
    if (latest.get(topic) !== gist) print(printable(line));
    latest.set(topic, gist);
  };
}
