import type { JSX } from "preact";
import type { CommandOutcome } from "../station/contract/commands.js";

/** What the station said of a change, where it was asked for. */
export function AnswerLine({ answer }: { answer?: CommandOutcome }): JSX.Element {
  return (
    <p class={`answer ${answer?.accepted === false ? "bad" : ""}`} role="status">
      {answer?.message}
    </p>
  );
}
