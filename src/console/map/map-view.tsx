import type { JSX } from "preact";
import { useEffect, useLayoutEffect, useRef } from "preact/hooks";
import { spokenAge } from "../../foundation/common/time.js";
import type { PageSetup } from "../../io/http/page-types.js";
import type { Scene } from "../../io/http/scene-frames.js";
import { bearing } from "../format.js";
import type { Picture } from "../live-feed.js";
import { LinkLights } from "../panels/health.js";
import { AIRCRAFT, DRONE, MEETING, Outline, ShipSymbol, STATE_NAMES, STATES } from "../symbols.js";
import { useZoneTool } from "../zones/zone-tool.js";
import { ChartMap } from "./chart-map.js";
import type { Selection } from "./traffic-layer.js";

export interface Backdrop {
  tiles: PageSetup["tiles"];
  coastline: object | null;
}

interface MapViewProps {
  picture: Picture;
  backdrop: Backdrop;
  selection: Selection;
  onSelect(mmsi: number | null): void;
  onWholeArea(): void;
}

function WindBox({ wind }: Pick<Scene, "wind">): JSX.Element {
  const calm = wind.speedMps < 0.05;
  const from = wind.directionKnown ? bearing(wind.fromDeg) : "an unknown direction";
  const over = wind.speedMps > wind.limitMps;
  return (
    <p class={`wind ${over ? "bad" : ""}`}>
      {!calm && wind.directionKnown && (
        <svg class="symbol" viewBox="-12 -12 24 24" aria-hidden="true">
          <path class="line" d="M0-10V10M-5 4 0 10 5 4" transform={`rotate(${wind.fromDeg})`} />
        </svg>
      )}
      <b>{calm ? "No wind" : `Wind ${wind.speedMps.toFixed(1)} m/s from ${from}`}</b>
      <span class="quiet">{wind.ageS === null ? "assumed" : `measured ${spokenAge(wind.ageS * 1000)} ago`}</span>
      {over && <span>over the limit of {wind.limitMps} m/s</span>}
    </p>
  );
}

function Legend({ hasZones, hasAircraft }: { hasZones: boolean; hasAircraft: boolean }): JSX.Element {
  return (
    <ul class="legend" aria-label="Legend">
      {STATES.map((state) => (
        <li key={state}>
          <ShipSymbol state={state} /> {STATE_NAMES[state]}
        </li>
      ))}
      <li>
        <Outline path={DRONE} kind="drone-symbol" /> Drone
      </li>
      <li>
        <Outline path={MEETING} kind="drone-symbol" /> Meeting point
      </li>
      <li>
        <Outline path="M-11 0h8M3 0h8" kind="area-symbol" /> Area
      </li>
      {hasAircraft && (
        <li>
          <Outline path={AIRCRAFT} kind="suspect" /> Aircraft, red if low
        </li>
      )}
      {hasZones && (
        <li>
          <Outline path="M-8-6H8V6H-8ZM-8 2 0-6M-4 6 8-6M4 6 8 2" kind="zone-symbol" /> Keep out
        </li>
      )}
    </ul>
  );
}

export function MapView({
  picture,
  backdrop: { tiles, coastline },
  selection,
  onSelect,
  onWholeArea,
}: MapViewProps): JSX.Element {
  const element = useRef<HTMLDivElement>(null);
  const map = useRef<ChartMap>(null);
  useLayoutEffect(() => {
    const made = new ChartMap(element.current as HTMLElement, picture, onSelect);
    map.current = made;
    return () => made.remove();
  }, []);
  useEffect(() => map.current?.show(picture, selection), [picture, selection.mmsi, selection.drone]);
  useEffect(() => (tiles ? map.current?.addTiles(tiles) : undefined), [tiles?.url]);
  useEffect(() => (coastline ? map.current?.addCoastline(coastline) : undefined), [coastline]);
  const zones = useZoneTool(map, picture.scene);
  return (
    <section class="map" aria-label="Map">
      <div class="map-bar">
        <WindBox wind={picture.scene.wind} />
        <LinkLights health={picture.scene.health} />
        <div class="actions">
          {selection.drone !== null && <span class="tag warn">Only the route of {selection.drone}</span>}
          {zones.button}
          <button type="button" aria-label="Zoom in" onClick={() => map.current?.zoom(1)}>
            +
          </button>
          <button type="button" aria-label="Zoom out" onClick={() => map.current?.zoom(-1)}>
            −
          </button>
          <button type="button" onClick={() => (selection.drone === null ? map.current?.fit() : onWholeArea())}>
            Whole area
          </button>
        </div>
      </div>
      <div ref={element} class="sea" role="application" aria-label="Map. Arrow keys pan; plus and minus zoom." />
      {zones.tool}
      <Legend hasZones={picture.scene.keepOut.length > 0} hasAircraft={picture.scene.aircraft.length > 0} />
    </section>
  );
}
