// Flies the built station and bridge through a set of sorties, on a PX4 or ArduCopter simulator that is already running.
// It changes the simulator's parameters and fence, and puts them back. It refuses an autopilot that is not a simulator.
// Usage: npm run bench:autopilot -- --mavlink udpin://127.0.0.1:14540 [--only full,follow] [--verbose]
import { parseArgs } from "node:util";
import { Simulator, until } from "./autopilot/simulator.mjs";
import { PARAMETERS, SORTIES } from "./autopilot/sorties.mjs";
import { Stage } from "./autopilot/stage.mjs";

const { values } = parseArgs({
  options: {
    mavlink: { type: "string" },
    only: { type: "string", default: Object.keys(SORTIES).join() },
    verbose: { type: "boolean" },
  },
});
const names = values.only.split(",");
if (!values.mavlink || !names.every((name) => Object.hasOwn(SORTIES, name))) {
  console.error(`Give the simulator's address with --mavlink. --only takes any of ${Object.keys(SORTIES).join()}.`);
  process.exit(2);
}
const log = (text) => values.verbose && console.error(text);

const simulator = await Simulator.open(values.mavlink).catch((error) => {
  console.error(`Cannot fly: ${error.message}`);
  process.exit(error.name === "InputError" ? 2 : 1);
});
const parameters = PARAMETERS[simulator.firmware.name];
const fence = await simulator.readFence();
let stage;
const interrupted = new Promise((resolve) => process.once("SIGINT", resolve).once("SIGTERM", resolve));
try {
  if (await Promise.race([flyAll(), interrupted])) process.exitCode = 1;
} finally {
  await stage?.close();
  if (simulator.armed) await simulator.switchTo("returning");
  await simulator.writeFence(fence);
  await simulator.restoreParameters();
}
// An interrupted sortie is still waiting for its next step.
process.exit();

async function flyAll() {
  for (const name of names) await fly(name);
}

async function fly(name) {
  await simulator.setParameters(parameters.safe);
  await simulator.writeFence([]);
  await simulator.switchTo("guided");
  simulator.changeBattery();
  simulator.track = [];
  stage = new Stage(simulator, log);
  const failures = [];
  const check = (holds, failure) => holds || failures.push(failure);
  const figures = await SORTIES[name]({ simulator, stage, parameters, check, log }).catch((error) => {
    failures.push(error.message);
  });
  await stage.close();
  const text = Object.entries(figures ?? {}).map(([key, value]) => `${key} ${value}`);
  const verdict = failures.length === 0 ? "passed" : `FAILED (${failures.join("; ")})`;
  console.log(`${simulator.firmware.name} ${name}: ${verdict}. ${text.join(", ")}`);
  if (failures.length > 0) process.exitCode = 1;
  if (simulator.armed) await simulator.switchTo("returning");
  await until(() => !simulator.armed, "the landing", 900);
}
