import { expect, test } from "vitest";
import { messageBreaks, schemaBreaks, shapeBreaks, usageBreaks } from "./compare.js";
import { recorded } from "./recording.js";

const CASES = {
  usage: [() => recorded("commands").solve, usageBreaks],
  config: [() => recorded("config-schema").properties.safety, schemaBreaks],
  order: [() => recorded("messages").order, messageBreaks],
  status: [() => recorded("station")["GET /api/v1/status"], shapeBreaks],
};

function breaksAfter(name, change) {
  const [read, compare] = CASES[name];
  const changed = read();
  change(changed);
  return compare(read(), changed);
}

test.each([
  ["usage", "--seed is gone", (usage) => delete usage.flags["--seed"]],
  ["usage", "had the default 1", (usage) => Object.assign(usage.flags["--seed"], { default: "2" })],
  ["usage", 'lost "exact"', (usage) => usage.flags["--solver"].choices.pop()],
  ["usage", "another kind of value", (usage) => Object.assign(usage.flags["--json"], { takes: "<>" })],
  ["usage", "other arguments", (usage) => usage.least++],
  ["config", ".windCalmS is unknown", (safety) => delete safety.properties.windCalmS],
  ["config", ".maxWindMps: ", (safety) => safety.properties.maxWindMps.maximum--],
  ["config", ".ceilingM is needed", (safety) => Object.assign(safety, { required: ["ceilingM"] })],
  ["order", ".wind is gone", (order) => delete order.properties.wind],
  ["order", "from the release: .wind is needed", (order) => order.required.push("wind")],
  ["order", "to the release: .visits", (order) => order.properties.visits.maxItems++],
  ["status", ".drones[].hold is gone", (status) => delete status.drones[0].hold],
  ["status", '.paused was "boolean"', (status) => Object.assign(status, { paused: "string" })],
])("a break of the %s is noticed: %s", (name, text, change) => {
  expect(breaksAfter(name, change)[0]).toContain(text);
});

test.each([
  ["usage", (usage) => Object.assign(usage.flags, { "--more": {} })],
  ["config", (safety) => Object.assign(safety.properties, { ceilingM: { type: "number" } })],
  ["order", (order) => Object.assign(order.properties, { more: { type: "number" } })],
  ["status", (status) => Object.assign(status, { more: "number" })],
])("an addition to the %s is no break", (name, change) => {
  expect(breaksAfter(name, change)).toEqual([]);
});
