import { isoTime } from "../../src/foundation/common/time.js";
import { newSortie } from "../../src/station/fleet/sortie.js";
import { BASE, plane, Rig, START_MS } from "./rig.js";

/** The steady time that is this many seconds into a test. */
export const ms = (seconds) => START_MS + Math.round(seconds * 1000);
export const at = (seconds) => isoTime(ms(seconds));
export const place = (x, y) => plane.toLatLon({ x, y });

/** An order for ships that are each met 2 km north of the base, at 100 s, 200 s and so on. */
export function orderOf(revision, ships = [], more = {}) {
  const visits = ships.map((mmsi, index) => ({
    ...{ mmsi, eta: at(100 * (index + 1)), ...place(0, 2000) },
    ...{ sogKn: 0, cogDeg: 0, dwellS: 20 },
  }));
  const times = { issuedAt: at(0), expiresAt: at(30), launchAt: at(0) };
  return { orderId: "o1", revision, ...times, visits, home: { ...BASE, eta: at(400) }, ...more };
}

/** A station's real parts, to be asked at exact moments with no tick between. */
export function partsWith(overrides) {
  const rig = new Rig(overrides);
  const { parts } = rig.station;
  const { fleet } = parts;
  const [d1, d2, d3] = fleet.drones;
  return {
    ...{ ...parts, rig, d1, d2, d3 },
    /** A state that is true and heard at `timeS`, unless `more` gives another time. */
    see(drone, timeS, status, { x = 0, y = 0, ...more } = {}) {
      return fleet.sight(ms(timeS), drone, { time: at(timeS), status, ...place(x, y), enduranceS: 2400, ...more });
    },
    /** Gives the drone a sortie, with a first revision that was issued at 0 s and lasts 30 s. */
    open(drone, ships, { launchS = 0, launchedS, uncertain = false } = {}) {
      const times = { launchMs: ms(launchS), launchedMs: launchedS === undefined ? null : ms(launchedS) };
      const sortie = newSortie({ orderId: "o1", drone: drone.id, openedAt: at(0), ...times, ships, uncertain });
      drone.open(sortie);
      sortie.revisions.issue(ms(0), orderOf(1, ships), null, 30_000);
      return sortie;
    },
  };
}
