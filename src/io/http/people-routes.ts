import type { CommandOutcome } from "../../station/contract/commands.js";
import { personSchema } from "../../station/contract/person.js";
import type { People } from "../access/people.js";
import { sendOutcome } from "./command-route.js";
import { type Call, newRoutes, originOf, Refusal, type Routes, readBody } from "./routes.js";

const PATH = "/api/v1/people";

/** An operator who could make tokens would outlast being revoked, and could act under any name. */
function requireStationToken({ var: { caller } }: Call): void {
  if (caller.access === "command" && caller.person === null) return;
  throw new Refusal(caller.credential === null ? 401 : 403, "People are managed with the station's own token.");
}

/** `onChange` gets a sentence for the record. */
export function peopleRoutes(people: People, onChange: (text: string) => void): Routes {
  const conclude = (c: Call, outcome: CommandOutcome): Response => {
    if (outcome.accepted || outcome.failed) onChange(`Command from ${originOf(c)}: ${outcome.message}`);
    return sendOutcome(c, outcome);
  };
  return newRoutes()
    .get(PATH, (c) => {
      requireStationToken(c);
      return c.json({ people: people.list() });
    })
    .post(PATH, async (c) => {
      requireStationToken(c);
      return conclude(c, people.add(await readBody(c, personSchema, "a person")));
    })
    .delete(PATH, (c) => {
      requireStationToken(c);
      const name = c.req.query("name");
      if (!name) throw new Refusal(400, "Give the person's name.");
      return conclude(c, people.revoke(name));
    });
}
