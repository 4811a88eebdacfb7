import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { ConfigState } from "../../io/http/console-source.js";
import type { CommandOutcome } from "../../station/contract/commands.js";
import { AnswerLine } from "../answer-line.js";
import { change } from "../api.js";
import { useSession } from "../session.js";

/** How the config file differs from what is running, and the button that takes it up. */
export function ConfigPanel({ file, changed, needRestart, error }: ConfigState): JSX.Element {
  const { access, person } = useSession();
  const [answer, setAnswer] = useState<CommandOutcome>();
  const [isBusy, setBusy] = useState(false);
  const reload = async (): Promise<void> => {
    setAnswer(undefined);
    setBusy(true);
    setAnswer(await change("POST", "api/v1/reload"));
    setBusy(false);
  };
  const keys = (label: string, list: string[]): JSX.Element | false =>
    list.length > 0 && (
      <p>
        <span class="tag warn">{label}</span> {list.join(", ")}
      </p>
    );
  // A refusal repeats the fault that is already shown.
  const isRepeat = error !== null && answer?.message.endsWith(error);
  return (
    <div class="station-part">
      <h2>
        Config <span class="quiet">{file}</span>
      </h2>
      {error === null && changed.length + needRestart.length === 0 && <p>What is running is what the file says.</p>}
      {keys("Not yet in force", changed)}
      {keys("Needs a restart", needRestart)}
      {error !== null && <p class="answer bad">{error}</p>}
      <div class="actions">
        <button
          type="button"
          class={changed.length > 0 ? "primary" : ""}
          disabled={isBusy || access !== "command"}
          onClick={reload}
        >
          Reload the config
        </button>
        {access !== "command" && <span class="quiet">{person ? "A viewer can’t reload." : "Unlock to reload."}</span>}
      </div>
      <AnswerLine answer={isRepeat ? { accepted: false, message: "Nothing has changed." } : answer} />
    </div>
  );
}
