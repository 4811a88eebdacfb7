import { MAX_PROBLEM_LENGTH, type State } from "../../foundation/protocol/messages.js";
import type { Ability, Situation } from "./types.js";

/** What a state says of an aircraft that is less than its config. A healthy one's says nothing. */
export function shortcomings(situation: Situation, configured: Ability): Pick<State, "problem" | "ability"> {
  const { ability, reason, mustReturn } = situation;
  const problem = (reason ?? mustReturn)?.slice(0, MAX_PROBLEM_LENGTH);
  const differs =
    ability && (["speedMps", "enduranceS", "reserveS"] as const).some((key) => ability[key] !== configured[key]);
  return { ...(problem && { problem }), ...(differs && { ability }) };
}
