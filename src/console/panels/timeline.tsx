import type { JSX } from "preact";
import { MINUTE_MS } from "../../foundation/common/time.js";
import type { Scene } from "../../io/http/scene-frames.js";
import type { SortieView } from "../../station/contract/view-types.js";
import { tintOf } from "../drone-colours.js";
import { clock, nameOf, sentence } from "../format.js";

export interface TimelineSpan {
  sorties: SortieView[];
  fromMs: number;
  toMs: number;
}

const TICK_STEPS_MIN = [2, 5, 10, 15, 30, 60, 120, 360];
const MAX_TICKS = 9;
const PHASE_NAMES = { flown: "Flown", live: "Under way", planned: "Planned" };
const VISIT_MARKS = { sampled: "✓", missed: "✕", due: "" };

function ticksOf(fromMs: number, toMs: number): number[] {
  const stepMs = (TICK_STEPS_MIN.find((min) => (toMs - fromMs) / (min * MINUTE_MS) <= MAX_TICKS) ?? 1440) * MINUTE_MS;
  const ticks = Array.from({ length: MAX_TICKS + 1 }, (_, index) => (Math.ceil(fromMs / stepMs) + index) * stepMs);
  return ticks.filter((tickMs) => tickMs <= toMs);
}

function SortieBar({
  sortie,
  scene,
  percent,
}: {
  sortie: SortieView;
  scene: Scene;
  percent(timeMs: number): number;
}): JSX.Element {
  const left = percent(Date.parse(sortie.launchAt));
  const visits = sortie.visits.map(({ mmsi, eta, outcome }) => ({
    kind: outcome ?? ("due" as const),
    left: percent(Date.parse(eta)),
    text: `${nameOf(scene, mmsi)} ${clock(eta)}, ${outcome ?? "due"}`,
  }));
  const span = `${PHASE_NAMES[sortie.phase]}, ${clock(sortie.launchAt)} to ${clock(sortie.landAt)}`;
  const description = [span, ...visits.map(({ text }) => text)].join("\n");
  return (
    <>
      <span
        class={`bar ${sortie.phase}`}
        role="img"
        title={description}
        style={{ left: `${left}%`, width: `${percent(Date.parse(sortie.landAt)) - left}%` }}
      />
      {visits.map((visit) => (
        <span
          key={visit.text}
          aria-hidden="true"
          class={`visit ${visit.kind}`}
          title={visit.text}
          style={{ left: `${visit.left}%` }}
        >
          {VISIT_MARKS[visit.kind]}
        </span>
      ))}
    </>
  );
}

export function Timeline({ scene, sorties, fromMs, toMs }: TimelineSpan & { scene: Scene }): JSX.Element {
  const percent = (timeMs: number): number => (100 * (timeMs - fromMs)) / (toMs - fromMs);
  const shown = sorties.filter(({ launchAt, landAt }) => Date.parse(landAt) >= fromMs && Date.parse(launchAt) <= toMs);
  const outcomes = new Set<string>(shown.flatMap(({ visits }) => visits.map(({ outcome }) => outcome ?? "due")));
  const now = { left: `${percent(Date.parse(scene.time))}%` };
  return (
    <section class="timeline" aria-labelledby="timeline-title">
      <header>
        <h2 id="timeline-title">Sorties</h2>
        {shown.length === 0 && <span class="quiet">None flown or planned</span>}
        <p class="key quiet" aria-hidden="true">
          {Object.entries(PHASE_NAMES)
            .filter(([phase]) => shown.some((sortie) => sortie.phase === phase))
            .map(([phase, name]) => (
              <span key={phase}>
                <span class={`bar ${phase}`} /> {name}
              </span>
            ))}
          {Object.entries(VISIT_MARKS)
            .filter(([kind]) => outcomes.has(kind))
            .map(([kind, mark]) => (
              <span key={kind}>
                <span class={`visit ${kind}`}>{mark}</span> {sentence(kind)}
              </span>
            ))}
          <span>
            <span class="now" /> Now
          </span>
        </p>
      </header>
      <div class="lanes">
        <div class="axis" aria-hidden="true">
          {ticksOf(fromMs, toMs).map((tickMs) => (
            <span key={tickMs} class="quiet" style={{ left: `${percent(tickMs)}%` }}>
              {clock(tickMs)}
            </span>
          ))}
        </div>
        {scene.drones.map(({ id }) => [
          <b key={`${id} name`} style={tintOf(scene, id)}>
            {id}
          </b>,
          <div key={`${id} lane`} class="lane" style={tintOf(scene, id)}>
            {shown
              .filter(({ drone }) => drone === id)
              .map((sortie) => (
                <SortieBar key={sortie.orderId ?? sortie.launchAt} sortie={sortie} scene={scene} percent={percent} />
              ))}
            <span class="now" style={now} />
          </div>,
        ])}
      </div>
    </section>
  );
}
