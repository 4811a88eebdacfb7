import { setTimeout as sleep } from "node:timers/promises";
import { printable } from "../../../foundation/common/text.js";
import type { Link } from "./autopilot-link.js";
import { deliver } from "./command-delivery.js";
import { countShapes } from "./fence-shapes.js";
import { type LinkOptions, openLink } from "./open.js";
import { type Airframe, Preflight } from "./preflight.js";
import type { Finding } from "./setup.js";
import { TakeoverNote } from "./takeover-note.js";

const HEARD_WITHIN_S = 10;
const READ_WITHIN_S = 30;
/** For the telemetry that was asked for, which comes once a second. */
const STREAMS_WITHIN_S = 3;

export interface AutopilotReport {
  firmware: string;
  version: string | null;
  parameters: Finding[];
  /** Null if it could not be read. */
  fence: { zones: number; others: number } | null;
  battery: { percent: number | null; volts: number | null };
  /** Why the bridge would not launch it now. */
  holds: string[];
}

/** Reads the autopilot's setup. It changes no parameter, mode or fence. Throws if there is no autopilot to read. */
export async function readAutopilot(
  options: LinkOptions & Airframe & { stateFolder?: string },
): Promise<AutopilotReport> {
  const link = await openLink(options);
  try {
    const preflight = new Preflight(link, options, (level, text) => options.log(level, printable(text)));
    const { vehicle, fence } = preflight;
    link.on(link.library.minimal.Heartbeat, () => fence.review(false));
    if (!(await within(HEARD_WITHIN_S, () => link.up)))
      throw new Error(link.refusal ?? `No autopilot was heard at ${printable(options.url)} in ${HEARD_WITHIN_S} s.`);
    const { firmware } = vehicle;
    if (!firmware) throw new Error("The autopilot is not a PX4 or ArduPilot multirotor.");
    const version = await versionOf(link);
    await within(READ_WITHIN_S, () => !preflight.pending);
    await within(STREAMS_WITHIN_S, () => !preflight.unready);
    // The setup is judged on each heartbeat, by the fence and the ground's height as they then were.
    await new Promise((resolve) => {
      link.on(link.library.minimal.Heartbeat, resolve);
      setTimeout(resolve, STREAMS_WITHIN_S * 1000).unref();
    });
    const parameters = preflight.setup?.findings ?? [];
    if (parameters.every(({ value }) => value === null))
      throw new Error(
        "The autopilot is heard, but does not answer. It may take only signed messages: see --signing-key.",
      );
    const { batteryShare, volts = null } = vehicle.status.value ?? {};
    const takenOver = new TakeoverNote(options.stateFolder, options.log).value;
    const holds = [
      ...parameters.filter(({ level }) => level === "unsafe").map(({ parameter }) => `${parameter} is unsafe`),
      preflight.unready,
      takenOver && "it was taken over, and has not been handed back",
    ];
    return {
      firmware: firmware.name,
      version,
      parameters,
      fence: fence.failure ? null : countShapes(fence.items),
      battery: { percent: batteryShare === undefined ? null : Math.round(batteryShare * 100), volts },
      holds: holds.filter((hold) => typeof hold === "string").map(printable),
    };
  } finally {
    link.close();
  }
}

async function versionOf(link: Link): Promise<string | null> {
  const { AutopilotVersion } = { ...link.library.common, ...link.library.standard };
  let version: string | null = null;
  link.on(AutopilotVersion, ({ flightSwVersion: bits }) => {
    const released = (bits & 0xff) === 0xff;
    version = `${bits >>> 24}.${(bits >>> 16) & 0xff}.${(bits >>> 8) & 0xff}${released ? "" : " (not a release)"}`;
  });
  const answer = await deliver(
    link,
    { name: "REQUEST_MESSAGE", params: [AutopilotVersion.MSG_ID] },
    { attempts: 2, atOnce: true },
  );
  if (answer === "ACCEPTED") await within(1, () => version !== null);
  return version;
}

async function within(limitS: number, isDone: () => boolean): Promise<boolean> {
  const endMs = performance.now() + limitS * 1000;
  while (!isDone() && performance.now() < endMs) await sleep(50);
  return isDone();
}
