import type { JSX } from "preact";
import { counted } from "../../foundation/common/text.js";
import type { Health } from "../../io/http/console-source.js";
import type { Scene } from "../../io/http/scene-frames.js";
import { ago, sentence } from "../format.js";
import { ShipSymbol } from "../symbols.js";
import { ConfigPanel } from "./config-panel.js";
import { PeoplePanel } from "./people-panel.js";

interface Part {
  name: string;
  ok: boolean;
  state: string;
  note: string;
}

function partsOf({ feeds, broker, storage, planning }: Health, { time, counts }: Scene): Part[] {
  return [
    ...feeds.map((feed) => ({
      name: `Feed ${feed.name}`,
      ok: feed.state === "receiving",
      state: sentence(feed.state),
      note:
        feed.error ??
        (feed.lastDataAt
          ? `${counted(feed.reports, "report")}, last data ${ago(feed.lastDataAt, time)}`
          : "No data yet"),
    })),
    {
      name: "Broker",
      ok: broker.connected,
      state: broker.connected ? "Connected" : "Disconnected",
      note:
        broker.error ??
        `${broker.embedded ? "Embedded" : "External"}, ${counted(counts.orders, "order")} since the start`,
    },
    {
      name: "Storage",
      ok: storage.error === null,
      state: storage.error === null ? "Working" : "Failing",
      note: storage.error ?? `${(storage.bytes / 1e6).toFixed(1)} MB`,
    },
    {
      name: "Planning",
      ok: planning.alive,
      state: planning.alive ? "Running" : "Stopped",
      note: planning.plannedAt
        ? `Last plan ${ago(planning.plannedAt, time)}, ${counted(counts.solverFailures, "solver failure")}`
        : "No plan yet",
    },
  ];
}

export function HealthPanel({ scene }: { scene: Scene }): JSX.Element {
  const parts = scene.health ? partsOf(scene.health, scene) : [];
  return (
    <>
      <ul class="rows">
        {parts.map(({ name, ok, state, note }) => (
          <li key={name} class="row">
            <ShipSymbol state={ok ? "compliant" : "suspect"} />
            <b class="row-title">{name}</b>
            <span class={`state ${ok ? "compliant" : "suspect"}`}>{state}</span>
            <span class="row-note">{note}</span>
          </li>
        ))}
      </ul>
      {scene.health?.config && <ConfigPanel {...scene.health.config} />}
      <PeoplePanel />
    </>
  );
}

/** The two things that an operator checks most, always in sight. */
export function LinkLights({ health }: Pick<Scene, "health">): JSX.Element | null {
  if (!health) return null;
  const { feeds, broker } = health;
  const receiving = feeds.filter(({ state }) => state === "receiving").length;
  const light = (ok: boolean, text: string): JSX.Element => (
    <p>
      <ShipSymbol state={ok ? "compliant" : "suspect"} /> {text}
    </p>
  );
  const allWell = receiving > 0 && receiving === feeds.length;
  return (
    <>
      {light(allWell, allWell ? "AIS" : receiving === 0 ? "No AIS" : `AIS ${receiving} of ${feeds.length}`)}
      {light(broker.connected, broker.connected ? "Broker" : "No broker")}
    </>
  );
}
