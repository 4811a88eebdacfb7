import type { JSX } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { HOUR_MS, isoTime } from "../../foundation/common/time.js";
import type { ZoneDraft } from "../../station/contract/drawn-zone.js";
import { ZONE_LIMITS } from "../../station/contract/zone-limits.js";
import type { ChartMap } from "../map/chart-map.js";
import { nextStep, parsePlace, type Sketch, shapeOf, undone, withPoint } from "./sketch.js";
import { SketchLayer } from "./sketch-layer.js";

const HOURS = [1, 4, 12, 24];

interface ZoneFormProps {
  chart: ChartMap;
  kind: Sketch["kind"];
  /** The station's, since this browser's clock may be wrong. */
  time: string;
  onDraft(draft: ZoneDraft): Promise<void>;
  onCancel(): void;
}

/** For a zone that is given in figures, and for the keyboard. */
function PlaceField({ onPlace }: { onPlace(place: Sketch["points"][number]): void }): JSX.Element {
  const add = (event: Event): void => {
    event.preventDefault();
    const input = (event.currentTarget as HTMLFormElement).elements[0] as HTMLInputElement;
    const place = parsePlace(input.value);
    input.setCustomValidity(place ? "" : "Give latitude and longitude in degrees, such as 54.48, 12.51");
    if (!input.reportValidity() || !place) return;
    input.value = "";
    onPlace(place);
  };
  return (
    <form class="place-field" onSubmit={add} noValidate>
      <input aria-label="Type a point: latitude, longitude" placeholder="or type lat, lon ↵" enterkeyhint="go" />
    </form>
  );
}

export function ZoneForm({ chart, kind, time, onDraft, onCancel }: ZoneFormProps): JSX.Element {
  const [sketch, setSketch] = useState<Sketch>({ kind, points: [], radiusM: null });
  const [end, setEnd] = useState("4");
  const [isSending, setSending] = useState(false);
  const [firstEnd] = useState(() => isoTime(Date.parse(time) + 4 * HOUR_MS).slice(0, 16));
  const layer = useRef<SketchLayer>(null);
  useLayoutEffect(() => {
    const { map, giveBack } = chart.lend();
    const made = new SketchLayer(map, {
      onTap: (place) => setSketch((before) => withPoint(before, place)),
      onMove: (moved, place) =>
        setSketch((before) => ({
          ...before,
          points: before.points.map((at, index) => (index === moved ? place : at)),
        })),
    });
    layer.current = made;
    return () => {
      made.remove();
      giveBack();
    };
  }, [chart]);
  useLayoutEffect(() => layer.current?.show(sketch), [sketch]);

  const shape = shapeOf(sketch);
  const submit = async (event: Event): Promise<void> => {
    event.preventDefault();
    if (!shape) return;
    const fields = new FormData(event.currentTarget as HTMLFormElement);
    const endMs = end === "at" ? Date.parse(`${fields.get("at")}Z`) : Date.parse(time) + Number(end) * HOUR_MS;
    const name = String(fields.get("name")).trim() || `Zone ${time.slice(11, 16)}`;
    setSending(true);
    await onDraft({ name, until: end === "never" ? null : isoTime(endMs), ...shape });
    setSending(false);
  };
  return (
    <>
      <div class="sketch-step">
        <b role="status">{nextStep(sketch)}</b>
        <PlaceField onPlace={(place) => setSketch(withPoint(sketch, place))} />
        <button type="button" disabled={sketch.points.length === 0} onClick={() => setSketch(undone(sketch))}>
          Undo
        </button>
      </div>
      <form class="fields" onSubmit={submit}>
        <label class="wide">
          Zone name
          <input name="name" maxLength={64} autocomplete="off" />
        </label>
        {kind === "circle" && (
          <label class="narrow">
            Radius, m
            <input
              type="number"
              min={ZONE_LIMITS.leastRadiusM}
              max={ZONE_LIMITS.mostRadiusM}
              value={sketch.radiusM ?? ""}
              onInput={({ currentTarget }) => setSketch({ ...sketch, radiusM: currentTarget.valueAsNumber || null })}
            />
          </label>
        )}
        <label>
          Ends
          <select value={end} onChange={({ currentTarget }) => setEnd(currentTarget.value)}>
            {HOURS.map((hours) => (
              <option key={hours} value={String(hours)}>
                in {hours} h
              </option>
            ))}
            <option value="at">at a time</option>
            <option value="never">when removed</option>
          </select>
        </label>
        {end === "at" && (
          <label>
            End, UTC
            <input name="at" type="datetime-local" required max="9999-12-31T23:59" defaultValue={firstEnd} />
          </label>
        )}
        <div class="actions">
          <button type="submit" class="primary" disabled={!shape || isSending}>
            Add zone
          </button>
          <button type="button" onClick={onCancel}>
            Cancel
          </button>
        </div>
      </form>
    </>
  );
}
