import type { JSX } from "preact";
import { useState } from "preact/hooks";

/** For taking a row off a list, where a double click would otherwise take the next row too. */
export function TwoStepButton({
  verb,
  name,
  onConfirm,
}: {
  verb: string;
  name: string;
  onConfirm(): void;
}): JSX.Element {
  const [isArmed, setArmed] = useState(false);
  const words = isArmed ? `Yes, ${verb.toLowerCase()}` : verb;
  return (
    <button
      type="button"
      class={isArmed ? "stop" : "stop-one"}
      aria-label={`${words} ${name}`}
      onBlur={() => setArmed(false)}
      onClick={() => {
        setArmed(!isArmed);
        if (isArmed) onConfirm();
      }}
    >
      {words}
    </button>
  );
}
