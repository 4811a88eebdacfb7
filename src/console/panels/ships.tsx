import type { JSX } from "preact";
import { useEffect, useMemo, useRef, useState } from "preact/hooks";
import { etaInWords, flagInWords, sizeInWords, typeInWords } from "../../foundation/ais/ship-terms.js";
import { counted, printable } from "../../foundation/common/text.js";
import type { Scene } from "../../io/http/scene-frames.js";
import type { Command } from "../../station/contract/commands.js";
import type { ShipState, ShipView } from "../../station/contract/view-types.js";
import { ago, bearing, mmsiText, sentence, shipName } from "../format.js";
import type { Place } from "../place.js";
import { MARKS, ShipSymbol, STATE_NAMES, STATES } from "../symbols.js";

const MAX_ROWS = 100;

interface ShipListProps {
  scene: Scene;
  selected: number | null;
  onSelect(mmsi: number | null): void;
  onCommand?(command: Command): void;
  onGo?(place: Place): void;
}

function byImportance(a: ShipView, b: ShipView): number {
  if (a.state !== b.state) return STATES.indexOf(a.state) - STATES.indexOf(b.state);
  if (a.command !== b.command) return Number(!a.command) - Number(!b.command);
  if (a.name === b.name) return a.mmsi - b.mmsi;
  return b.name === null || (a.name !== null && a.name < b.name) ? -1 : 1;
}

function matching(ships: ShipView[], search: string, state: string): ShipView[] {
  const text = search.trim().toUpperCase();
  const named = (ship: ShipView): boolean =>
    `${ship.name ?? ""} ${mmsiText(ship.mmsi)} ${ship.imo ?? ""}`.toUpperCase().includes(text);
  return ships.filter((ship) => (!state || ship.state === state) && (!text || named(ship))).sort(byImportance);
}

/** Whether the ship owes its state to a simulated reading, and its reason doesn't say so already. */
function isSimulated({ mmsi, state, reason }: ShipView, { results }: Scene): boolean {
  if (!MARKS[state] || reason.includes("simulated")) return false;
  return results.findLast((result) => result.mmsi === mmsi && result.verdict !== null)?.simulated ?? false;
}

function ShipDetails({
  ship,
  scene,
  onCommand,
  onGo,
}: Pick<ShipListProps, "scene" | "onCommand" | "onGo"> & { ship: ShipView }): JSX.Element {
  const details = useRef<HTMLDivElement>(null);
  useEffect(() => void details.current?.parentElement?.scrollIntoView({ block: "nearest" }), []);
  const facts = {
    Flag: flagInWords(ship.mmsi),
    "Call sign": ship.callSign,
    Type: typeInWords(ship.shipType),
    Size: sizeInWords(ship),
    Destination: ship.destination,
    ETA: etaInWords(ship.eta, scene.time),
    IMO: ship.imo,
  };
  const motion = [
    ship.sogKn !== null && `${ship.sogKn.toFixed(1)} kn`,
    ship.cogDeg !== null && `course ${bearing(ship.cogDeg)}`,
    `heard ${ago(ship.time, scene.time)}`,
  ];
  const button = (name: "inspect" | "ignore", label: string, undoLabel: string): JSX.Element => (
    <button
      type="button"
      onClick={(event) =>
        event.detail < 2 && onCommand?.({ name: ship.command === name ? "clear" : name, mmsi: ship.mmsi })
      }
    >
      {ship.command === name ? undoLabel : label}
    </button>
  );
  return (
    <div class="ship-details" ref={details}>
      <p>{sentence(motion.filter(Boolean).join(" · "))}</p>
      <dl>
        {Object.entries(facts).map(([name, value]) => (
          <div key={name}>
            <dt class="quiet">{name}</dt>
            <dd class={value ? "" : "quiet"}>{value ? printable(String(value)) : "Not known"}</dd>
          </div>
        ))}
      </dl>
      {onCommand && (
        <div class="actions">
          {button("inspect", "Inspect next", "Withdraw request")}
          {button("ignore", "Ignore", "Stop ignoring")}
          <button type="button" class="link" onClick={() => onGo?.({ view: "history", ship: mmsiText(ship.mmsi) })}>
            Its history
          </button>
        </div>
      )}
    </div>
  );
}

export function ShipList({ scene, selected, onSelect, onCommand, onGo }: ShipListProps): JSX.Element {
  const [search, setSearch] = useState("");
  const [state, setState] = useState("");
  const found = useMemo(() => matching(scene.ships, search, state), [scene.ships, search, state]);
  const rows = found.slice(0, MAX_ROWS);
  // A ship that was picked on the map is listed whatever the filter.
  const picked = scene.ships.find(({ mmsi }) => mmsi === selected);
  if (picked && !rows.includes(picked)) rows.unshift(picked);
  const countOf = (each: ShipState): number => scene.ships.filter((ship) => ship.state === each).length;
  return (
    <>
      <div class="filters">
        <input
          type="search"
          aria-label="Find a ship"
          placeholder="Name, MMSI or IMO"
          value={search}
          onInput={(event) => setSearch(event.currentTarget.value)}
        />
        <select aria-label="Ships to list" value={state} onChange={(event) => setState(event.currentTarget.value)}>
          <option value="">All ships ({scene.ships.length})</option>
          {STATES.map((each) => (
            <option key={each} value={each}>
              {STATE_NAMES[each]} ({countOf(each)})
            </option>
          ))}
        </select>
      </div>
      <ul class="rows">
        {rows.map((ship) => (
          <li key={ship.mmsi} class={ship === picked ? "picked" : ""}>
            <button
              type="button"
              class="row"
              aria-expanded={ship === picked}
              onClick={() => onSelect(ship === picked ? null : ship.mmsi)}
            >
              <ShipSymbol state={ship.state} />
              <span class="row-title">
                <b>{ship.name ? shipName(ship) : "No name"}</b> <span class="quiet">{mmsiText(ship.mmsi)}</span>
              </span>
              <span class={`state ${ship.state}`}>{STATE_NAMES[ship.state]}</span>
              <span class="row-note">
                {printable(sentence(ship.reason))} {isSimulated(ship, scene) && <span class="tag">simulated</span>}
              </span>
            </button>
            {ship === picked && <ShipDetails ship={ship} scene={scene} onCommand={onCommand} onGo={onGo} />}
          </li>
        ))}
      </ul>
      {found.length > MAX_ROWS && (
        <p class="empty">{counted(found.length - MAX_ROWS, "more ship")}. Search to find one.</p>
      )}
      {found.length === 0 && (
        <p class="empty">{scene.ships.length ? "No ship matches." : "No ship has been heard yet."}</p>
      )}
    </>
  );
}
