import type { common } from "node-mavlink";
import { type Link, OWN_ID } from "./autopilot-link.js";

export interface Command {
  name: keyof typeof common.MavCmd;
  params: number[];
}

export interface Delivery {
  attempts: number;
  /** Called before every attempt. Throws to give the command up. */
  guard?(): void;
  /** For a command that can't override a pilot: the first attempt need not wait for a heartbeat. */
  atOnce?: boolean;
}

/** `unanswered`, or the name of the last MAV_RESULT. */
export type Answer = keyof typeof common.MavResult | "unanswered";

const RETRY_MS = 700;
const LINK_CHECK_MS = 250;

/**
 * Sends a command until it is answered. Every attempt goes out straight after a heartbeat, so that a pilot's
 * change of mode can be overridden only within one round trip, not within the second between two heartbeats.
 */
export function deliver(link: Link, command: Command, { attempts, guard, atOnce }: Delivery): Promise<Answer> {
  const { common, minimal } = link.library;
  let [sent, sentMs] = [0, -Infinity];
  let answer: Answer = "unanswered";
  const stops: (() => void)[] = [];

  return new Promise<Answer>((resolve, reject) => {
    const stop = (): void => {
      for (const each of stops) each();
    };
    const finish = (): void => {
      stop();
      resolve(answer);
    };
    const attempt = (): void => {
      if (performance.now() - sentMs < RETRY_MS) return;
      try {
        guard?.();
      } catch (error) {
        stop();
        reject(error);
        return;
      }
      if (sent === attempts) finish();
      else send(link, command, sent++);
      sentMs = performance.now();
    };
    const acknowledge = ({ command: id, result, targetSystem, targetComponent }: common.CommandAck): void => {
      const ours = [0, OWN_ID.system].includes(targetSystem) && [0, OWN_ID.component].includes(targetComponent);
      if (sent === 0 || !ours || id !== common.MavCmd[command.name]) return;
      answer = (common.MavResult[result] ?? "FAILED") as Answer;
      if (answer === "IN_PROGRESS") sentMs = performance.now() + 2 * RETRY_MS;
      else if (answer !== "TEMPORARILY_REJECTED" || sent === attempts) finish();
    };
    const timer = setInterval(() => link.up || finish(), LINK_CHECK_MS);
    stops.push(link.on(minimal.Heartbeat, attempt), link.on(common.CommandAck, acknowledge), () =>
      clearInterval(timer),
    );
    if (atOnce) attempt();
  });
}

function send(link: Link, { name, params }: Command, confirmation: number): void {
  const { CommandLong, MavCmd } = link.library.common;
  const fields = Object.fromEntries(params.map((value, index) => [`_param${index + 1}`, value]));
  link.tell(CommandLong, { command: MavCmd[name], confirmation, ...fields });
}

/** The failure of a command, in words. */
export function describe(command: Command, answer: Answer): string {
  if (answer === "unanswered") return `the autopilot did not answer ${command.name}`;
  return `the autopilot answered ${command.name} with ${answer}`;
}
