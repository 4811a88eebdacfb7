import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import { parseConfig } from "../../../src/app/config/load.js";
import { StationLink } from "../../../src/io/mqtt/station-link.js";
import { scratchFolder, until } from "../../support/programs.js";

export const ROOT_TOPIC = "plumewatch/v1/pier";

export const state = () =>
  JSON.stringify({ time: new Date().toISOString(), status: "ready", lat: 54, lon: 12, enduranceS: 2400 });

export function secretFile(text) {
  const file = join(scratchFolder(), "secret");
  writeFileSync(file, `${text}\n`);
  return { file };
}

export function configWith(mqtt) {
  const drones = ["d1", "d2"].map((id) => ({ id, base: "b1" }));
  const bases = [{ id: "b1", lat: 54, lon: 12 }];
  return parseConfig({ station: { id: "pier" }, bases, drones, cooperation: { neighbours: ["next"] }, mqtt }, "/");
}

/** The station's link, with all that it has passed on and logged. It has tried to connect once. */
export async function startStationLink(config) {
  const events = [];
  const lines = [];
  const write = (fields, message) => lines.push(`${message} ${JSON.stringify(fields)}`);
  const onEvent = (event) => {
    if (event.kind !== "unusable") events.push(event);
    // The station's first heartbeat.
    const topic = `plumewatch/v1/${config.station.id}/connection`;
    if (event.up) link.publish({ topic, payload: { online: true }, retain: true });
  };
  const link = new StationLink({ config, log: { info: write, warn: write }, onEvent });
  onTestFinished(() => link.stop());
  await until(() => link.status().connected || link.status().error);
  const heard = () =>
    events.filter(({ kind }) => kind === "drone").map(({ drone, message }) => `${drone}/${message.name}`);
  const logged = (text) => until(() => lines.some((line) => line.includes(text)), `"${text}" in the log`);
  return { link, events, lines, heard, logged };
}
