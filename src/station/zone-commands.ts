import type { ClockReader } from "../foundation/common/steady-clock.js";
import { Airspace } from "../foundation/geo/airspace.js";
import type { CommandOutcome } from "./contract/commands.js";
import type { ZoneDraft } from "./contract/drawn-zone.js";
import { ZONE_LIMITS } from "./contract/zone-limits.js";
import type { FleetReader } from "./fleet/fleet.js";
import { geozonesOf, isInForce, shapeProblem } from "./site/drawn-shapes.js";
import type { Operator } from "./site/operator.js";
import type { Site } from "./site/site.js";

export interface Zoned {
  site: Site;
  clock: ClockReader;
  fleet: FleetReader;
  operator: Readonly<Operator>;
}

const refused = (why: string): CommandOutcome => ({ accepted: false, message: `No zone was added. ${why}` });
const minuteOf = (time: string): string => `${time.slice(0, 16).replace("T", " ")} UTC`;
const keyOf = ({ name, until, outline, centre, radiusM }: ZoneDraft): string =>
  JSON.stringify([name, until, outline, centre, radiusM]);

export function addZone(nowMs: number, draft: ZoneDraft, by: string, zoned: Zoned): CommandOutcome {
  const { site, clock, operator } = zoned;
  const wallMs = clock.toWall(nowMs);
  if (!isInForce(draft, wallMs))
    return refused(`Its end has passed: the station's time is ${minuteOf(clock.write(nowMs))}.`);
  const problem = shapeProblem(draft, site.settings);
  if (problem) return refused(problem);
  const standing = operator.zones.filter((zone) => isInForce(zone, wallMs));
  // A sender that had no answer sends it again.
  if (!standing.some((zone) => keyOf(zone) === keyOf(draft))) {
    if (standing.length >= ZONE_LIMITS.zones)
      return refused(`${ZONE_LIMITS.zones} are drawn already. Remove one, or use the zone file.`);
    // By the time, so that a late `remove-zone` can't hit a newer zone.
    const count = Math.max(Math.round(wallMs), ...operator.zones.map(({ id }) => Number.parseInt(id, 36) + 1));
    operator.setZones([...standing, { ...draft, id: count.toString(36), drawnAt: clock.write(nowMs), by }]);
  }
  const end = draft.until === null ? "it is removed" : minuteOf(clock.write(clock.read(draft.until)));
  return {
    accepted: true,
    message: [`Drones keep out of ${draft.name} until ${end}.`, ...effects(draft, zoned)].join(" "),
  };
}

export function removeZone(id: string, { operator }: Zoned): CommandOutcome {
  const zone = operator.zones.find((each) => each.id === id);
  if (!zone) return { accepted: false, message: "No drawn zone has that id. It may have been removed already." };
  operator.setZones(operator.zones.filter((each) => each !== zone));
  return { accepted: true, message: `The zone ${zone.name} is removed.` };
}

/** What the operator may not expect. */
function effects(draft: ZoneDraft, { site, fleet }: Zoned): string[] {
  const keepOut = geozonesOf(draft, site.settings).map(({ outline }) => outline.map((at) => site.plane.toPlane(at)));
  const airspace = new Airspace({ ...site.shape, keepOut });
  const bases = site.settings.bases.filter((base) => !airspace.isClear(site.plane.toPlane(base))).map(({ id }) => id);
  const inside = fleet.drones.filter(
    ({ airborne, sighting, base }) =>
      airborne && sighting && !airspace.isClear(sighting.position) && airspace.isClear(base),
  );
  return [
    ...bases.map(
      (id) => `The base ${id} is in or beside it: nothing launches there, and its drones come back to land.`,
    ),
    ...inside.map(({ id }) => `${id} is in or beside it, and is to leave by the shortest way.`),
  ];
}
