import type { JSX } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import type { Scene } from "../../io/http/scene-frames.js";
import type { CommandOutcome } from "../../station/contract/commands.js";
import type { DrawnZone, ZoneDraft } from "../../station/contract/drawn-zone.js";
import { AnswerLine } from "../answer-line.js";
import { COMMANDS, change } from "../api.js";
import { when } from "../format.js";
import type { ChartMap } from "../map/chart-map.js";
import { useSession } from "../session.js";
import { TwoStepButton } from "../two-step-button.js";
import type { Sketch } from "./sketch.js";
import { ZoneForm } from "./zone-form.js";

function ZoneRow({ zone, now, onRemove }: { zone: DrawnZone; now: string; onRemove?(): void }): JSX.Element {
  return (
    <li>
      <span>
        <b>
          <bdi>{zone.name}</bdi>
        </b>{" "}
        until {zone.until === null ? "removed" : `${when(zone.until, now)} UTC`}{" "}
        <span class="quiet">
          Drawn {when(zone.drawnAt, now)} by <bdi>{zone.by}</bdi>
        </span>
      </span>
      {onRemove && <TwoStepButton verb="Remove" name={zone.name} onConfirm={onRemove} />}
    </li>
  );
}

/** Lists the drawn zones, and lets an operator add and remove them. */
function ZoneTool({ chart, scene }: { chart: ChartMap; scene: Scene }): JSX.Element {
  const { access, person } = useSession();
  const [kind, setKind] = useState<Sketch["kind"] | null>(null);
  const [answer, setAnswer] = useState<CommandOutcome>();
  const box = useRef<HTMLDivElement>(null);
  // On a phone it opens below the screen's edge.
  useLayoutEffect(() => void box.current?.scrollIntoView({ block: "nearest" }), [kind]);
  const mayChange = access === "command";
  const draw = (next: typeof kind): void => {
    setAnswer(undefined);
    setKind(next);
  };
  const add = async (zone: ZoneDraft): Promise<void> => {
    const outcome = await change("POST", COMMANDS, { name: "add-zone", zone });
    setAnswer(outcome);
    // A zone stands even when its command fails. One that is refused stays on the map to be mended.
    if (outcome.accepted || outcome.failed) setKind(null);
  };
  const remove = (id: string): void => void change("POST", COMMANDS, { name: "remove-zone", id }).then(setAnswer);
  const zones = scene.drawnZones.toReversed();
  return (
    <div class="zone-tool" id="zone-tool" ref={box}>
      {kind ? (
        <ZoneForm chart={chart} kind={kind} time={scene.time} onDraft={add} onCancel={() => draw(null)} />
      ) : (
        <>
          <div class="actions">
            <button type="button" disabled={!mayChange} onClick={() => draw("polygon")}>
              Draw a polygon
            </button>
            <button type="button" disabled={!mayChange} onClick={() => draw("circle")}>
              Draw a circle
            </button>
            <span class="quiet">
              {zones.length === 0 && "No zone is drawn. "}
              {!mayChange && (person ? "A viewer can’t change zones." : "Unlock to change zones.")}
            </span>
          </div>
          <ul class="listed" aria-label="Drawn zones">
            {zones.map((zone) => (
              <ZoneRow
                key={zone.id}
                zone={zone}
                now={scene.time}
                onRemove={mayChange ? () => remove(zone.id) : undefined}
              />
            ))}
          </ul>
        </>
      )}
      <AnswerLine answer={answer} />
    </div>
  );
}

/** A button for the map's bar, and the tool that it opens. A replay has neither. */
export function useZoneTool(
  chart: { current: ChartMap | null },
  scene: Scene,
): { button?: JSX.Element; tool?: JSX.Element } {
  const [isOpen, setOpen] = useState(false);
  if (useSession().access === "public") return {};
  return {
    button: (
      <button type="button" aria-expanded={isOpen} aria-controls="zone-tool" onClick={() => setOpen(!isOpen)}>
        Zones
      </button>
    ),
    tool: isOpen && chart.current ? <ZoneTool chart={chart.current} scene={scene} /> : undefined,
  };
}
