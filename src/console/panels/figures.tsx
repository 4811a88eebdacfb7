import type { JSX } from "preact";
import { printable } from "../../foundation/common/text.js";
import { formatDuration } from "../../foundation/common/time.js";
import type { RecordingIndex } from "../../io/http/page-types.js";
import { LabelledRows } from "./labelled-rows.js";

export function FiguresPanel({ index }: { index: RecordingIndex }): JSX.Element {
  if (!index.figures) return <p class="empty">The log is still being replayed. Its figures come at the end.</p>;
  return (
    <>
      <table class="figures">
        <caption>The whole replay</caption>
        <LabelledRows rows={index.figures} />
      </table>
      {index.left.length > 0 && <h3 class="group">Not inspected</h3>}
      {index.left.map(({ reason, ships }) => (
        <p key={reason} class="left-ships">
          <b>
            {printable(reason)} ({ships.length})
          </b>
          <br />
          {printable(ships.join(", "))}
        </p>
      ))}
      <p class="empty">
        The flights and readings are simulated, and say nothing about any real ship’s fuel. The results cover the whole
        replay and the timeline up to a day of it. The map has a picture for every {formatDuration(index.stepS)}.
      </p>
    </>
  );
}
