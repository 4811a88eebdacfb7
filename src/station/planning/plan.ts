import { DIVISIONS } from "../../routing/paper/division.js";
import { PAPER_SETTINGS } from "../../routing/paper/genetic-algorithm.js";
import type { StopRule } from "../../routing/search/stop-rule.js";
import { leftShips } from "./left-reasons.js";
import { planAhead } from "./look-ahead.js";
import { planNearest } from "./nearest.js";
import { planByPaperGa } from "./paper-ga.js";
import { patienceOf } from "./patience.js";
import type { PlanAnswer, PlannedSortie, PlanRequest } from "./request.js";
import { kindsOf, Target } from "./target.js";

/** Few are needed, as each search carries on from the last plan. */
const REPLAY_ITERATIONS = 50;

export type PlanStop = StopRule;

/** Decides which drone samples which ships, and when. It has a valid answer however soon it is stopped. */
export function planSorties(request: PlanRequest, stop: PlanStop): PlanAnswer {
  const { kinds } = kindsOf(request.drones);
  const patienceS = patienceOf(request);
  const targets = request.ships.map((ship) => new Target(ship, request.conditions, kinds, patienceS));
  const sorties = sortiesByPolicy(request, targets, stop);
  return { sorties, left: leftShips(request, targets, sorties) };
}

/** The search budget for replays and tests, which must give the same plan on any machine. */
export function replayStop({ policy }: PlanRequest): PlanStop {
  return { iterations: policy === "plan" ? REPLAY_ITERATIONS : PAPER_SETTINGS.generations };
}

function sortiesByPolicy(request: PlanRequest, targets: Target[], stop: PlanStop): PlannedSortie[] {
  if (request.policy === "plan") return planAhead(request, targets, stop);
  if (request.policy === "nearest") return planNearest(request);
  return planByPaperGa(request, targets, DIVISIONS[request.policy], stop);
}
