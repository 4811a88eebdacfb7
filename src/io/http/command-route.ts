import type { IncomingMessage } from "node:http";
import { setTimeout as sleep } from "node:timers/promises";
import { type CommandOutcome, commandSchema, isStop } from "../../station/contract/commands.js";
import type { ConsoleSource } from "./console-source.js";
import { LIMITS, RateLimit } from "./request-limits.js";
import { type Call, newRoutes, originOf, Refusal, type Routes, readBody } from "./routes.js";

const HANG_UP_MS = 20;

/** A sender that has timed out takes its command to have failed. Its hanging up waits in the socket behind the request. */
async function hasHungUp({ socket }: IncomingMessage): Promise<boolean> {
  await sleep(HANG_UP_MS);
  return socket.destroyed || socket.readableEnded;
}

export function sendOutcome(c: Call, outcome: CommandOutcome): Response {
  return c.json(outcome, outcome.accepted ? 200 : outcome.failed ? 503 : 409);
}

export function commandRoute(source: Pick<ConsoleSource, "command">, onCommand: () => void): Routes {
  const rate = new RateLimit(LIMITS.commands);
  return newRoutes().post("/api/v1/commands", async (c) => {
    const command = await readBody(c, commandSchema, "a command");
    const { credential, address } = c.var.caller;
    if (!rate.take(`${credential} ${address}`, performance.now())) {
      throw new Refusal(429, `Too many commands: the limit is ${LIMITS.commands.perS} a second.`, {
        "retry-after": "1",
      });
    }
    if (!isStop(command) && (await hasHungUp(c.env.incoming))) throw new Refusal(408, "The sender has given up.");
    const outcome = await source.command(command, originOf(c));
    onCommand();
    return sendOutcome(c, outcome);
  });
}
