import type { JSX } from "preact";
import { printable } from "../../foundation/common/text.js";
import { timeOfDay } from "../../foundation/common/time.js";
import type { Notice } from "../../station/contract/events.js";
import { day } from "../format.js";

export function EventList({ notices, now }: { notices: Notice[]; now: string }): JSX.Element {
  if (notices.length === 0) return <p class="empty">Nothing has happened yet.</p>;
  return (
    <ul class="rows events">
      {notices.toReversed().map(({ time, level, text }) => (
        <li key={`${time} ${text}`}>
          <time class="quiet" dateTime={time}>
            {day(time) !== day(now) && <div>{day(time)}</div>}
            {timeOfDay(time)}
          </time>
          <span>
            {level === "warn" && <span class="tag warn">Warning</span>}
            {level === "error" && <span class="tag alert">Error</span>} {printable(text)}
          </span>
        </li>
      ))}
    </ul>
  );
}
