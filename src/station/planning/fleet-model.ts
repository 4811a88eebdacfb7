import type { RouteModel } from "../../routing/search/route-model.js";
import { type Gap, gapsOf } from "./gaps.js";
import { KEEP_BONUS } from "./preferences.js";
import type { Splitter, Stretch } from "./split.js";
import type { Target } from "./target.js";

/** Routes this short are worked out in full for every place that a ship could take. */
const SHORT_ROUTE = 3;
/** On longer ones, this many of the places that would change the division into sorties are. */
const FULL_TRIALS = 2;

interface Route {
  splitter: Splitter;
  ships: Int32Array;
  count: number;
  cost: number;
  /** Worked out when first needed. */
  gaps: Gap[] | undefined;
  /** Whether the splitter's last division was of these ships. */
  isSplit: boolean;
}

/** The fleet's next hour or two as a problem for the routing search: a route is all of one drone's sorties. */
export class FleetModel implements RouteModel {
  readonly shipCount: number;
  readonly routeCount: number;
  insertionIndex = 0;
  private readonly routes: Route[];
  private readonly trial: Int32Array;
  private readonly estimates: Float64Array;

  constructor(
    private readonly targets: readonly Target[],
    splitters: readonly Splitter[],
    readonly worth: Float64Array,
    readonly temperature: number,
    private readonly soonestS: readonly number[],
    private readonly dwellS: number,
  ) {
    this.shipCount = targets.length;
    this.routeCount = splitters.length;
    this.trial = new Int32Array(targets.length);
    this.estimates = new Float64Array(targets.length + 1);
    this.routes = splitters.map((splitter) => {
      const ships = new Int32Array(targets.length);
      return { splitter, ships, count: 0, cost: splitter.split(ships, 0), gaps: undefined, isSplit: true };
    });
  }

  distance(ship: number, other: number): number {
    const [a, b] = [this.targets[ship], this.targets[other]];
    const timeS = Math.max(this.soonestS[ship], this.soonestS[other]);
    return Math.hypot(a.xAt(timeS) - b.xAt(timeS), a.yAt(timeS) - b.yAt(timeS));
  }

  setRoute(index: number, ships: Int32Array, count: number): number {
    const route = this.routes[index];
    let same = count === route.count;
    for (let place = 0; place < count; place++) {
      same &&= route.ships[place] === ships[place];
      route.ships[place] = ships[place];
    }
    if (same) return route.cost;
    route.count = count;
    route.cost = route.splitter.split(ships, count);
    route.gaps = undefined;
    route.isSplit = true;
    return route.cost;
  }

  /** A route as last set, divided into sorties. */
  stretchesOf(index: number): Stretch[] {
    const route = this.routes[index];
    return splitterOf(route).stretches(route.count);
  }

  bestInsertion(index: number, ship: number, limit: number): number {
    const route = this.routes[index];
    const { estimates } = this;
    const isShort = route.count <= SHORT_ROUTE;
    estimates.fill(isShort ? -Infinity : Infinity, 0, route.count + 1);
    let best = isShort ? limit : this.bestPlainInsertion(route, ship, limit);
    for (let trials = isShort ? route.count + 1 : FULL_TRIALS; trials > 0; trials--) {
      let place = 0;
      for (let other = 1; other <= route.count; other++) if (estimates[other] < estimates[place]) place = other;
      if (estimates[place] >= best) break;
      estimates[place] = Infinity;
      const change = this.costWith(route, ship, place) - route.cost;
      if (change >= best) continue;
      best = change;
      this.insertionIndex = place;
    }
    return best < limit ? best : Infinity;
  }

  /** The best of the places that leave the sorties as they are. Those that overfill one go into `estimates`. */
  private bestPlainInsertion(route: Route, ship: number, limit: number): number {
    const { legs, drone } = route.splitter;
    const target = this.targets[ship];
    route.gaps ??= gapsOf(splitterOf(route), route.ships, route.count);
    let best = limit;
    for (const gap of route.gaps) {
      const etaS = legs.meetS(target, gap.x, gap.y, gap.leaveS);
      if (etaS === Infinity) continue;
      const leaveS = etaS + this.dwellS;
      const gain = target.gainAt(etaS);
      if (Math.max(0, leaveS - gap.arriveS) * gap.lossPerS - gain >= best) continue;
      const x = target.xAt(leaveS);
      const y = target.yAt(leaveS);
      const arriveS = gap.to ? legs.meetS(gap.to, x, y, leaveS) : leaveS + legs.homeS(x, y);
      const delayS = arriveS - gap.arriveS;
      if (delayS > gap.windowSlackS) continue;
      const isKept = gap.place === 0 && target.ship.mmsi === drone.ordered[0];
      const dropsKept = gap.place === 0 && gap.to?.ship.mmsi === drone.ordered[0];
      const change = delayS * gap.lossPerS - gain;
      if (delayS > gap.batterySlackS || isKept || dropsKept) {
        const bonus = isKept ? KEEP_BONUS * target.ship.value : 0;
        this.estimates[gap.place] = Math.min(this.estimates[gap.place], change - bonus);
      } else if (change < best) {
        best = change;
        this.insertionIndex = gap.place;
      }
    }
    return best;
  }

  private costWith(route: Route, ship: number, place: number): number {
    const { trial } = this;
    for (let index = 0; index < route.count; index++) trial[index < place ? index : index + 1] = route.ships[index];
    trial[place] = ship;
    route.isSplit = false;
    return route.splitter.split(trial, route.count + 1);
  }
}

/** The route's splitter, holding the division of the route itself and not that of a trial. */
function splitterOf(route: Route): Splitter {
  if (!route.isSplit) route.splitter.split(route.ships, route.count);
  route.isSplit = true;
  return route.splitter;
}
