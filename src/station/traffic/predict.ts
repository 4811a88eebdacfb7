import { advance, distanceM, magnitude, subtract, type Vector } from "../../foundation/geo/vector.js";
import type { Forecast } from "./forecast.js";
import { type Lanes, type Precedent, STEP_S } from "./lanes.js";
import { motionOf } from "./motion.js";
import { Path, POINTS } from "./path.js";
import type { Ship } from "./ship.js";
import { expectedErrorsM } from "./uncertainty.js";

/** Past an hour, the guess at which lane the ship will be in is too poor to build on. */
const LANE_POINTS = 121;
/** Precedents are chosen afresh this often. */
const LEG_STEPS = 10;
/** The weight of the ship holding its own course, where an earlier ship just like it has 1. */
const OWN_COURSE_WEIGHT = 0.05;
/** An earlier ship is ignored until its velocity has changed by the first share, and followed fully from the second. */
const NOTICED_CHANGE = 0.04;
const FOLLOWED_CHANGE = 0.15;
/** A candidate that strays from the rest by this share of the distance run has half its say. */
const DISSENT_SHARE = 0.05;

/** One way that the ship may go over a leg. */
interface Candidate {
  position: Vector;
  velocity: Vector;
  weight: number;
  /** The weight, lessened as it strays: where a lane forks, the forecast takes the likelier branch. */
  say: number;
  /** Null for the ship's own course, and once the earlier ship's wake has run out. */
  precedent: Precedent | null;
  /** The earlier ship's velocity at the start of the leg. */
  initial: Vector;
  followed: number;
}

/** The forecast from a ship's last fix: its own motion, bent by what earlier ships did in the same water. */
export function predict(ship: Ship, lanes: Lanes): Forecast {
  const path = new Path(ship.last.position, motionOf(ship.history));
  while (path.length < LANE_POINTS) {
    const precedents = lanes.precedents(ship.track.mmsi, path.position, path.velocity);
    if (precedents.length > 0) followLeg(path, precedents, lanes);
    else path.holdCourse(path.length < 20 ? 2 : 4);
  }
  path.holdCourse(POINTS - path.length);
  const errorM = expectedErrorsM(path, ship.last, ship.restlessness.changeMps, ship.rhythmMs);
  return { startS: 0, stepS: STEP_S, x: path.x, y: path.y, errorM, rhythmS: ship.rhythmMs / 1000 };
}

function followLeg(path: Path, precedents: Precedent[], lanes: Lanes): void {
  const { velocity } = path;
  const spreadBeforeM = path.spreadM[path.length - 1];
  const candidate = (precedent: Precedent | null, weight: number): Candidate => {
    const initial = precedent ? lanes.velocityOf(precedent) : velocity;
    return { position: path.position, velocity, weight, say: weight, precedent, initial, followed: 0 };
  };
  const own = candidate(null, OWN_COURSE_WEIGHT);
  const followers = precedents.map((precedent) => candidate(precedent, precedent.weight));
  const candidates = [own, ...followers];
  const guided = followers.reduce((sum, { weight }) => sum + weight, 0);

  for (let step = 0; step < LEG_STEPS; step++) {
    own.velocity = path.carry(own.velocity);
    let guiding = 0;
    // A step's velocity is that at its middle.
    for (const follower of followers) guiding += steer(follower, own.velocity, lanes, step === 0 ? 0.5 : 1);
    if (step > 0 && guiding < guided / 2) return;
    path.step(consensus(candidates));

    const agreed = path.position;
    const dissentM = DISSENT_SHARE * magnitude(velocity) * (step + 1) * STEP_S;
    let spreadM = 0;
    for (const each of candidates) {
      each.position.x += each.velocity.x * STEP_S;
      each.position.y += each.velocity.y * STEP_S;
      const strayM = distanceM(each.position, agreed);
      each.say = each.weight / (1 + strayM / dissentM);
      spreadM += (strayM * each.weight) / (guided + own.weight);
    }
    path.spreadM[path.length - 1] = spreadBeforeM + spreadM;
    path.support[path.length - 1] = guided / (guided + 0.5);
  }
}

/** Sets a follower's velocity from the earlier ship's. Gives its weight, or 0 once that ship's wake has run out. */
function steer(follower: Candidate, own: Vector, lanes: Lanes, steps: number): number {
  if (!follower.precedent || !lanes.follow(follower.precedent, steps)) {
    follower.precedent = null;
    return 0;
  }
  const earlier = lanes.velocityOf(follower.precedent);
  const change = distanceM(earlier, follower.initial) / magnitude(follower.initial);
  const followed = (change - NOTICED_CHANGE) / (FOLLOWED_CHANGE - NOTICED_CHANGE);
  follower.followed = Math.min(1, Math.max(follower.followed, followed));
  follower.velocity = follower.followed === 0 ? own : advance(own, subtract(earlier, own), follower.followed);
  return follower.weight;
}

function consensus(candidates: readonly Candidate[]): Vector {
  let x = 0;
  let y = 0;
  let says = 0;
  for (const { velocity, say } of candidates) {
    x += say * velocity.x;
    y += say * velocity.y;
    says += say;
  }
  return { x: x / says, y: y / says };
}
