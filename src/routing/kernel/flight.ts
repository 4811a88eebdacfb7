import { NO_SHIP, Route, Stop } from "./chain";
import { Meeting } from "./inlined-meeting";
import { UndoLog } from "./undo-log";

/** Keeps a leeway finite over a leg of no length. */
const TINY = 1e-9;

/**
 * A route with its timetable. Legs depend on when they are flown, so a change moves every later meeting. But the
 * landing time is convex in any arrival time, so its slope turns a local delay into a close lower bound. A trial
 * therefore flies on only until the delay is too small to change the legs, and leaves a seam there for the slope to
 * price. Only a plan that looks good enough to keep is flown in full.
 */
export class Flight extends Route {
  speedSquared: f64 = 0;
  dwellS: f64 = 0;
  maxShips: i32 = 0;
  /** Whether a ship can be gone before the drone must be down. */
  hasDeadlines: bool = false;

  // What the search charges for each second, for each second past the endurance, and for each ship past `maxShips`.
  pricePerS: f64 = 1;
  overtimePerS: f64 = Infinity;
  extraShipPriceS: f64 = Infinity;

  @inline
  get landS(): f64 {
    return this.end.arriveS + this.seamsS;
  }

  /** How long a drone that leaves one stop at `leaveS` takes to reach another. */
  @inline
  legS(from: Stop, leaveS: f64, to: Stop): f64 {
    const dx = to.x0 - from.x0 + (to.vx - from.vx) * leaveS;
    const dy = to.y0 - from.y0 + (to.vy - from.vy) * leaveS;
    return Meeting.timeS(dx, dy, to.vx, to.vy, this.speedSquared);
  }

  /**
   * Retimes the stops after `first`, until one other than `fresh` moves by less than `toleranceS`.
   * False if a ship is missed.
   */
  fly(log: UndoLog, first: Stop, fresh: Stop | null, toleranceS: f64): bool {
    const speedSquared = this.speedSquared;
    const dwellS = this.dwellS;
    let from = first;
    let to = from.next;
    let timeS = from.leaveS;
    for (; ; from = to, to = to.next) {
      log.save(to);
      const dx = to.x0 - from.x0 + (to.vx - from.vx) * timeS;
      const dy = to.y0 - from.y0 + (to.vy - from.vy) * timeS;
      const legS = Meeting.timeS(dx, dy, to.vx, to.vy, speedSquared);
      const flownX = dx + to.vx * legS;
      const flownY = dy + to.vy * legS;
      const pace = speedSquared * legS;
      const closing = abs(pace - flownX * to.vx - flownY * to.vy) + TINY;
      to.legLeeway = closing / (abs(pace - flownX * from.vx - flownY * from.vy) + TINY);
      timeS += legS;
      to.arriveS = timeS;
      if (to.ship === NO_SHIP) break;
      if (!(timeS <= to.reachByS && Meeting.canShadow(to.vx, to.vy, speedSquared))) return false;
      timeS += dwellS;
      this.seamsS -= to.seamS;
      if (abs(timeS - to.leaveS) < toleranceS && to !== fresh) {
        to.seamS = (timeS - to.leaveS) / to.leeway;
        this.seamsS += to.seamS;
        break;
      }
      to.seamS = 0;
      to.leaveS = timeS;
      to.x = to.x0 + to.vx * timeS;
      to.y = to.y0 + to.vy * timeS;
    }
    this.passBack(log, to, toleranceS > 0 ? first : this.start);
    return true;
  }

  /** Works out the leeway and slack of the stops between two. */
  @inline
  private passBack(log: UndoLog, last: Stop, first: Stop): void {
    let leeway = last.leeway;
    let slackS = last.slackS;
    for (let next = last, stop = last.previous; stop !== first; next = stop, stop = stop.previous) {
      log.save(stop);
      leeway *= next.legLeeway;
      stop.leeway = leeway;
      if (!this.hasDeadlines) continue;
      slackS = min(slackS * next.legLeeway, stop.reachByS - stop.arriveS);
      stop.slackS = slackS;
    }
  }

  /** How much later the drone lands if it reaches a stop later, on a route without seams. It gives up above `mostS`. */
  follow(first: Stop, firstDelayS: f64, mostS: f64): f64 {
    let delayS = firstDelayS;
    for (let stop = first; stop.ship !== NO_SHIP; stop = stop.next) {
      const leaveS = stop.leaveS + delayS;
      const next = stop.next;
      delayS = leaveS + this.legS(stop, leaveS, next) - next.arriveS;
      if (delayS > next.slackS || delayS > mostS * next.leeway) return Infinity;
    }
    return delayS;
  }

  /** The first visit after which the drone can't go on, or can't get home. */
  firstMisfit(): Stop {
    let stop = this.start.next;
    let timeS = this.start.leaveS;
    const landByS = this.overtimePerS < Infinity ? f64.MAX_VALUE : this.end.reachByS;
    for (let count = 1; count < this.count; count++, stop = stop.next) {
      timeS += this.legS(stop.previous, timeS, stop);
      if (count > this.capacity || !(timeS <= stop.reachByS && Meeting.canShadow(stop.vx, stop.vy, this.speedSquared)))
        break;
      timeS += this.dwellS;
      if (!(timeS + this.legS(stop, timeS, this.end) <= landByS)) break;
    }
    return stop;
  }

  /** The flight time less the ships' worth, at the search's prices. */
  price(): f64 {
    if (this.count > this.capacity) return Infinity;
    const overtimeS = this.landS - this.end.reachByS;
    let cost = (this.landS - this.start.leaveS) * this.pricePerS - this.worth;
    if (overtimeS > 0 && this.count > 0) cost += overtimeS * this.overtimePerS;
    if (this.count > this.maxShips) cost += f64(this.count - this.maxShips) * this.extraShipPriceS;
    return cost;
  }

  get keepsLimits(): bool {
    return this.count === 0 || (this.count <= this.maxShips && this.landS <= this.end.reachByS);
  }

  /** How far the landing may slip, for one more visit to add less than `cost`. Negative if it can't. */
  @inline
  affordableDelayS(cost: f64): f64 {
    if (this.count >= this.capacity) return -1;
    const left = this.count < this.maxShips ? cost : cost - this.extraShipPriceS;
    const roomS = this.roomS;
    const beyond = left - roomS * this.pricePerS;
    if (!(beyond > 0)) return left / this.pricePerS;
    return this.overtimePerS < Infinity ? roomS + beyond / (this.pricePerS + this.overtimePerS) : roomS;
  }

  /** What one more visit adds, if the landing slips by `delayS`. */
  @inline
  costOfDelay(delayS: f64): f64 {
    let cost = delayS * this.pricePerS;
    if (delayS > this.roomS && this.overtimePerS < Infinity) cost += (delayS - this.roomS) * this.overtimePerS;
    return this.count < this.maxShips ? cost : cost + this.extraShipPriceS;
  }

  @inline
  private get roomS(): f64 {
    return max(0, this.end.reachByS - this.landS);
  }
}
