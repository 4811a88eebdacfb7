import { canShadow, HORIZON_S, meetingTimeS } from "../model/meeting";
import { Floats, floats, Ints, ints } from "./arrays";
import { Problem } from "./problem-tables";

// What is kept for each stop of a route: the start, each ship, then the base.
const ARRIVE_S = 0;
const LEAVE_S = 1;
const LEAVE_X = 2;
const LEAVE_Y = 3;
/** The worth of the ships up to and including this one. */
const GAINED = 4;
/** Seconds that this arrival moves for each second that the stop before is left later. */
const LEG_SLOPE = 5;
/** Seconds that the landing moves for each second that this arrival is later. */
const SLOPE = 6;
/** How much later this arrival can be before some deadline is missed. */
const SLACK_S = 7;
const STRIDE = 8;

/** Keeps a slope finite over a leg of no length. */
const TINY = 1e-9;

/**
 * One drone's route with its times: the search's inner loop. Legs depend on when they are flown, so a change
 * moves every later meeting. Two facts spare a trial insertion from flying the rest of the route. Leaving later
 * never arrives earlier, so each stop has one latest time. And the landing time is convex in any arrival time, so
 * its slope turns a local delay into a close lower bound.
 */
export class Timetable {
  count: i32 = 0;
  landS: f64 = 0;
  gained: f64 = 0;
  /** Set by `leastDelayS`. */
  insertionIndex: i32 = 0;

  private readonly nodes: Ints;
  private readonly stops: Floats;
  /** Indexed from the end of the route, as it depends only on what follows. */
  private readonly latestS: Floats;
  private readonly speedSquared: f64;
  /** How many ships at the front have their times, and how many at the back their latest times, up to date. */
  private timed: i32 = 0;
  private bounded: i32 = 0;
  private isPrepared: bool = false;

  /** It writes the time of each meeting that it works out to `metS`. */
  constructor(
    private readonly problem: Problem,
    private readonly drone: i32,
    private readonly capacity: i32,
    private readonly worth: Floats,
    private readonly metS: Floats,
  ) {
    this.nodes = ints(capacity + 2);
    this.stops = floats((capacity + 2) * STRIDE);
    this.latestS = floats(capacity + 2);
    this.speedSquared = problem.speedSquared[drone];
    const start = problem.startNode(drone);
    const startS = problem.startS[drone];
    this.nodes[0] = start;
    this.stops[LEAVE_S] = startS;
    this.stops[LEAVE_X] = problem.x[start] + problem.vx[start] * startS;
    this.stops[LEAVE_Y] = problem.y[start] + problem.vy[start] * startS;
    this.latestS[0] = problem.reachByS[problem.baseNode(drone)];
  }

  /** Takes up a route, and says whether it can be flown. Only what follows its first change is worked out. */
  set(ships: Ints, count: i32): bool {
    if (count > this.capacity) return false;
    const nodes = this.nodes;
    let front = 0;
    const timed = min(count, this.timed);
    while (front < timed && nodes[front + 1] === ships[front]) front++;
    let back = 0;
    const bounded = min(count, this.bounded);
    while (back < bounded && nodes[this.count - back] === ships[count - 1 - back]) back++;
    for (let index = front; index < count; index++) nodes[index + 1] = ships[index];
    nodes[count + 1] = this.problem.baseNode(this.drone);
    this.count = count;
    this.timed = front;
    this.bounded = back;
    this.isPrepared = false;
    return this.fly();
  }

  private fly(): bool {
    const problem = this.problem;
    const nodes = this.nodes;
    const stops = this.stops;
    const count = this.count;
    const speedSquared = this.speedSquared;
    const worth = this.worth;
    const metS = this.metS;
    const x = problem.x;
    const y = problem.y;
    const vx = problem.vx;
    const vy = problem.vy;
    const reachByS = problem.reachByS;
    const dwellS = problem.dwellS;
    let at = this.timed * STRIDE;
    let timeS = stops[at + LEAVE_S];
    let gained = stops[at + GAINED];
    for (let stop = this.timed + 1; ; stop++) {
      const from = nodes[stop - 1];
      const to = nodes[stop];
      const toVx = vx[to];
      const toVy = vy[to];
      const dx = x[to] + toVx * timeS - stops[at + LEAVE_X];
      const dy = y[to] + toVy * timeS - stops[at + LEAVE_Y];
      const legS = meetingTimeS(dx, dy, toVx, toVy, speedSquared);
      const flownX = dx + toVx * legS;
      const flownY = dy + toVy * legS;
      const pace = speedSquared * legS + TINY;
      timeS += legS;
      at += STRIDE;
      stops[at + ARRIVE_S] = timeS;
      stops[at + LEG_SLOPE] = (pace - flownX * vx[from] - flownY * vy[from]) / (pace - flownX * toVx - flownY * toVy);
      if (stop > count) break;
      if (!(timeS <= reachByS[to] && canShadow(toVx, toVy, speedSquared))) return false;
      metS[to] = timeS;
      timeS += dwellS;
      gained += worth[to];
      stops[at + LEAVE_S] = timeS;
      stops[at + LEAVE_X] = x[to] + toVx * timeS;
      stops[at + LEAVE_Y] = y[to] + toVy * timeS;
      stops[at + GAINED] = gained;
    }
    this.timed = count;
    this.landS = timeS;
    this.gained = gained;
    return count === 0 || timeS <= this.latestS[0];
  }

  /** Works back from the landing to each stop's slope and slack. */
  private prepare(): void {
    const stops = this.stops;
    const latestS = this.latestS;
    const count = this.count;
    const hasDeadlines = this.problem.hasDeadlines;
    if (hasDeadlines) this.findLatestTimes();
    let slope = 1.0;
    for (let stop = count + 1; stop > 0; stop--) {
      const at = stop * STRIDE;
      stops[at + SLOPE] = slope;
      stops[at + SLACK_S] = hasDeadlines ? latestS[count + 1 - stop] - stops[at + ARRIVE_S] : HORIZON_S;
      slope *= stops[at + LEG_SLOPE];
    }
    this.isPrepared = true;
  }

  /** The meeting model with time running backwards. */
  private findLatestTimes(): void {
    const nodes = this.nodes;
    const latestS = this.latestS;
    const count = this.count;
    const x = this.problem.x;
    const y = this.problem.y;
    const vx = this.problem.vx;
    const vy = this.problem.vy;
    const reachByS = this.problem.reachByS;
    const dwellS = this.problem.dwellS;
    for (let back = this.bounded + 1; back <= count; back++) {
      const ship = nodes[count + 1 - back];
      const next = nodes[count + 2 - back];
      const byS = latestS[back - 1];
      const dx = x[ship] - x[next] + (vx[ship] - vx[next]) * byS;
      const dy = y[ship] - y[next] + (vy[ship] - vy[next]) * byS;
      const legS = meetingTimeS(dx, dy, -vx[ship], -vy[ship], this.speedSquared);
      latestS[back] = min(reachByS[ship], byS - legS - dwellS);
    }
    this.bounded = count;
  }

  /** About how much later the drone lands with the ship in its best place; Infinity if not below `limitS`. */
  leastDelayS(ship: i32, limitS: f64): f64 {
    const problem = this.problem;
    const nodes = this.nodes;
    const stops = this.stops;
    const count = this.count;
    const speedSquared = this.speedSquared;
    if (count >= this.capacity || !canShadow(problem.vx[ship], problem.vy[ship], speedSquared)) return Infinity;
    if (!this.isPrepared) this.prepare();
    const x = problem.x;
    const y = problem.y;
    const vx = problem.vx;
    const vy = problem.vy;
    const dwellS = problem.dwellS;
    const shipX = x[ship];
    const shipY = y[ship];
    const shipVx = vx[ship];
    const shipVy = vy[ship];
    const reachByS = problem.reachByS[ship];
    let bestS = limitS;
    for (let index = 0, at = 0; index <= count; index++, at += STRIDE) {
      const leaveS = stops[at + LEAVE_S];
      if (leaveS > reachByS) break;
      const nextS = stops[at + STRIDE + ARRIVE_S];
      const slope = stops[at + STRIDE + SLOPE];
      let slackS = stops[at + STRIDE + SLACK_S];
      if (slackS * slope > bestS) slackS = bestS / slope;

      // Most places fail here, with no root taken: the ship is out of reach in the time that there is.
      const spanS = nextS + slackS - dwellS - leaveS;
      const dx = shipX + shipVx * leaveS - stops[at + LEAVE_X];
      const dy = shipY + shipVy * leaveS - stops[at + LEAVE_Y];
      const farX = dx + shipVx * spanS;
      const farY = dy + shipVy * spanS;
      if (farX * farX + farY * farY > speedSquared * spanS * abs(spanS)) continue;

      const meetS = leaveS + meetingTimeS(dx, dy, shipVx, shipVy, speedSquared);
      const doneS = meetS + dwellS;
      const next = nodes[index + 1];
      const onX = x[next] - shipX + (vx[next] - shipVx) * doneS;
      const onY = y[next] - shipY + (vy[next] - shipVy) * doneS;
      const delayS = doneS + meetingTimeS(onX, onY, vx[next], vy[next], speedSquared) - nextS;
      if (delayS <= slackS && meetS <= reachByS) {
        bestS = delayS * slope;
        this.insertionIndex = index;
      }
    }
    return bestS < limitS ? bestS : Infinity;
  }
}
