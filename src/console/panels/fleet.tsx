import type { JSX } from "preact";
import { counted, printable } from "../../foundation/common/text.js";
import { formatDuration } from "../../foundation/common/time.js";
import { isAirborne } from "../../foundation/protocol/status.js";
import type { Scene } from "../../io/http/scene-frames.js";
import type { Command } from "../../station/contract/commands.js";
import type { DroneView } from "../../station/contract/view-types.js";
import { tintOf } from "../drone-colours.js";
import { ago, clock, nameOf, sentence } from "../format.js";
import { SearchLine } from "./search-line.js";

interface FleetProps {
  scene: Scene;
  /** The drone whose route the map shows alone. */
  shown: string | null;
  onShow(drone: string | null): void;
  onCommand?(command: Command): void;
}

const STATUS_NAMES: Record<DroneView["status"], string> = {
  ready: "Ready",
  flying: "Flying",
  sampling: "Sampling",
  returning: "Returning",
  servicing: "Servicing",
  fault: "Fault",
  unheard: "Not heard yet",
  silent: "Silent",
};

const MOST_NAMED = 3;
/** A drone reports about once a second. */
const LATE_S = 5;

/** What the drone is doing or waiting for, in a line. */
function taskOf(drone: DroneView, scene: Scene): string {
  const { order, status, hold } = drone;
  if (status === "silent" && drone.heardAt) return `Last heard ${ago(drone.heardAt, scene.time)}`;
  if (status === "unheard") return "Check that its controller runs and reaches the broker";
  if (drone.awaitingApproval) {
    const launch = scene.launches.find((each) => each.drone === drone.id);
    const ships = launch?.visits.length ? launch.visits.map(({ mmsi }) => mmsi) : drone.awaitingApproval;
    const named = ships.slice(0, MOST_NAMED).map((mmsi) => nameOf(scene, mmsi));
    const more = ships.length > MOST_NAMED ? ` and ${ships.length - MOST_NAMED} more` : "";
    return `Asks to launch for ${named.join(", ")}${more}${launch ? `, home\u00a0${clock(launch.home.eta)}` : ""}`;
  }
  if (order) {
    const [next, ...later] = order.visits;
    const home = `home\u00a0${clock(order.home.eta)}`;
    if (!next) return `To base, ${home}`;
    const ship = nameOf(scene, next.mmsi);
    if (drone.search) return `At ${ship}, CO₂ +${Math.max(0, Math.round(drone.search.co2Ppm))}\u00a0ppm, ${home}`;
    const now = status === "sampling" ? `At ${ship}` : `To ${ship} at ${clock(next.eta)}`;
    return [now, later.length > 0 && `then ${counted(later.length, "more ship")}`, home].filter(Boolean).join(", ");
  }
  if (hold) return printable(sentence(hold));
  const planned = scene.sorties.find((sortie) => sortie.drone === drone.id && sortie.phase === "planned");
  if (planned) return `Next launch ${clock(planned.launchAt)} for ${counted(planned.visits.length, "ship")}`;
  return scene.hold ? "Launches are held" : "No ship planned for it";
}

function Battery({ drone }: { drone: DroneView }): JSX.Element {
  const { enduranceS, fullEnduranceS, reserveS } = drone;
  if (enduranceS === null) return <span class="battery quiet">Battery unknown</span>;
  const percent = (seconds: number): string => `${Math.max(0, Math.min(100, (100 * seconds) / fullEnduranceS))}%`;
  const low = isAirborne(drone) && enduranceS < reserveS;
  return (
    <span class={`battery ${low ? "bad" : ""}`} title="Flight time left in the battery. The line marks the reserve.">
      <span class="gauge" role="img" aria-label="Battery">
        <span class="charge" style={{ width: percent(enduranceS) }} />
        <span class="reserve" style={{ left: percent(reserveS) }} />
      </span>
      {Math.max(0, Math.floor(enduranceS / 60))} min{low && ", in reserve"}
    </span>
  );
}

function FlightFacts({ drone, now }: { drone: DroneView; now: string }): JSX.Element {
  const { heightM, speedMps, heardAt } = drone;
  const ageS = heardAt === null ? null : (Date.parse(now) - Date.parse(heardAt)) / 1000;
  const isUp = isAirborne(drone);
  return (
    <p class="flight-facts quiet">
      {isUp && <span title="Height above the sea">{heightM === null ? "Height unknown" : `${heightM} m up`}</span>}
      {isUp && speedMps !== null && <span title="Speed over the ground">{Math.round(speedMps)} m/s</span>}
      {ageS !== null && (
        <span class={ageS > LATE_S ? "bad" : ""} title="The age of its last report">
          link {formatDuration(ageS)}
        </span>
      )}
    </p>
  );
}

function DroneCard({ drone, scene, shown, onShow, onCommand }: FleetProps & { drone: DroneView }): JSX.Element {
  const { id, status, grounded, hold, order, search, heardAt } = drone;
  const tone = status === "fault" || status === "silent" ? "troubled" : isAirborne(drone) ? "airborne" : "";
  const button = (
    name: "approve" | "reject" | "recall" | "ground" | "unground",
    look = "",
    ships?: number[],
  ): JSX.Element => (
    <button
      type="button"
      class={look}
      aria-label={`${sentence(name)} ${id}`}
      // The second half of a double click would land on the opposite command.
      onClick={(event) => event.detail < 2 && onCommand?.({ name, drone: id, ...(ships && { ships }) })}
    >
      {sentence(name)}
    </button>
  );
  return (
    <li class={`drone ${tone} ${drone.awaitingApproval ? "asking" : ""}`} style={tintOf(scene, id)}>
      <div class="drone-head">
        <h3>
          <button
            type="button"
            title="Show its route on the map"
            aria-pressed={shown === id}
            onClick={() => onShow(shown === id ? null : id)}
          >
            {id}
          </button>
        </h3>
        {!(grounded && status === "ready") && (
          <b class="status">{search ? (search.inPlume ? "In the plume" : "Searching") : STATUS_NAMES[status]}</b>
        )}
        {grounded && <span class="tag warn">Grounded</span>}
        {drone.simulated && <span class="tag">simulated</span>}
        <Battery drone={drone} />
      </div>
      <p class="task">
        {taskOf(drone, scene)}
        {order && hold && status !== "silent" && <span class="quiet"> · {hold}</span>}
        {order && !drone.orderConfirmed && <span class="quiet"> · not yet acknowledged</span>}
      </p>
      <FlightFacts drone={drone} now={scene.time} />
      {onCommand && (
        // Recall is never disabled: the picture that says a drone is down could be out of date.
        <div class="actions">
          {drone.awaitingApproval && button("approve", "primary", drone.awaitingApproval)}
          {drone.awaitingApproval && button("reject", "", drone.awaitingApproval)}
          {button(grounded ? "unground" : "ground")}
          {button("recall", order || isAirborne(drone) ? "stop-one" : "")}
        </div>
      )}
      {search && heardAt && <SearchLine search={search} heardAt={heardAt} />}
    </li>
  );
}

export function Fleet(props: FleetProps): JSX.Element {
  const { scene } = props;
  const airborne = scene.drones.filter(isAirborne).length;
  const asking = scene.drones.filter((drone) => drone.awaitingApproval).length;
  const troubled = scene.drones.filter(({ status }) => status === "silent" || status === "fault").length;
  return (
    <section class="fleet" aria-labelledby="fleet-title">
      <header>
        <h2 id="fleet-title">Fleet</h2>
        <span class="quiet">
          {airborne} of {scene.drones.length} in the air
          {scene.launch === "approve" && asking === 0 && " · launches need approval"}
        </span>
        {asking > 0 && <span class="tag warn">{asking} to approve</span>}
        {troubled > 0 && <span class="tag alert">{troubled} silent or faulty</span>}
      </header>
      <ul>
        {scene.drones.map((drone) => (
          <DroneCard key={drone.id} drone={drone} {...props} />
        ))}
      </ul>
    </section>
  );
}
