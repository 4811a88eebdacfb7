import type { ComponentChildren, JSX } from "preact";
import { useErrorBoundary, useState } from "preact/hooks";
import type { Command } from "../station/contract/commands.js";
import type { Inspection } from "../station/contract/records.js";
import { droneColours } from "./drone-colours.js";
import type { Picture } from "./live-feed.js";
import { type Backdrop, MapView } from "./map/map-view.js";
import { EventList } from "./panels/events.js";
import { Fleet } from "./panels/fleet.js";
import { ResultList } from "./panels/results.js";
import { ShipList } from "./panels/ships.js";
import { type Tab, Tabs } from "./panels/tabs.js";
import { Timeline, type TimelineSpan } from "./panels/timeline.js";
import type { Place } from "./place.js";
import { Banner } from "./top-bar.js";

interface WorkspaceProps {
  picture: Picture;
  backdrop: Backdrop;
  stale: boolean;
  banners: ComponentChildren;
  results: Inspection[];
  timeline: TimelineSpan;
  extraTab: Tab;
  firstTab?: string;
  /** Left out in a replay, which takes no commands. */
  onCommand?(command: Command): void;
  /** Left out in a replay, which stores no history. */
  onGo?(place: Place): void;
}

function Panels(props: WorkspaceProps): JSX.Element {
  const { picture, results, onCommand, onGo } = props;
  const { scene } = picture;
  const [selected, setSelected] = useState<number | null>(null);
  const [drone, setDrone] = useState<string | null>(null);
  const [tab, setTab] = useState(props.firstTab ?? "Ships");
  const show = (mmsi: number | null): void => {
    setSelected(mmsi);
    if (mmsi !== null) setTab("Ships");
  };
  const suspects = new Set(results.filter(({ verdict }) => verdict === "suspect").map(({ mmsi }) => mmsi)).size;
  const tabs: Tab[] = [
    {
      name: "Ships",
      panel: <ShipList scene={scene} selected={selected} onSelect={setSelected} onCommand={onCommand} onGo={onGo} />,
    },
    {
      name: "Results",
      alert: suspects > 0 ? `${suspects} suspect` : undefined,
      panel: <ResultList results={results} now={scene.time} onGo={onGo} />,
    },
    { name: "Events", panel: <EventList notices={scene.notices} now={scene.time} /> },
    props.extraTab,
  ];
  return (
    <main class={`workspace ${props.stale ? "is-stale" : ""}`} style={droneColours(scene)}>
      <Fleet scene={scene} shown={drone} onShow={setDrone} onCommand={onCommand} />
      <div class="chart-column">
        {props.banners}
        <MapView
          picture={picture}
          backdrop={props.backdrop}
          selection={{ mmsi: selected, drone }}
          onSelect={show}
          onWholeArea={() => setDrone(null)}
        />
        <Timeline scene={scene} {...props.timeline} />
      </div>
      <Tabs tabs={tabs} current={tab} onChange={setTab} />
    </main>
  );
}

/** The map and what stands beside it, the same live, in a replay and in a report. */
export function Workspace(props: WorkspaceProps): JSX.Element {
  return (
    <Guarded>
      <Panels {...props} />
    </Guarded>
  );
}

/** Otherwise a fault in a panel would freeze the picture while the bar above still said "Live". */
export function Guarded({ children }: { children: ComponentChildren }): ComponentChildren {
  const [fault] = useErrorBoundary((error) => console.error(error));
  if (!fault) return children;
  return (
    <Banner level="error">
      <b>The picture cannot be drawn.</b> Reload the page. The buttons above still work.
    </Banner>
  );
}
