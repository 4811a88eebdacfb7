import { Random } from "../../foundation/common/random.js";
import { compareScores, type Problem } from "../model/problem.js";
import { type FleetPlan, flySequences } from "../model/sequential-insert.js";
import { shuffle } from "../model/shuffle.js";
import { isSpent, type StopRule } from "../search/stop-rule.js";
import type { Division } from "./division.js";

export interface GaSettings {
  generations: number;
  populationSize: number;
  crossoverRate: number;
  mutationRate: number;
}

/** The four settings that §6.2 arrives at. */
export const PAPER_SETTINGS: Readonly<GaSettings> = Object.freeze({
  generations: 250,
  populationSize: 45,
  crossoverRate: 0.8,
  mutationRate: 0.7,
});

/** With only two in a tournament, the paper's high rates undo more than selection gains. */
const TOURNAMENT_SIZE = 4;

export interface GaOptions extends Partial<GaSettings> {
  division: Division;
  seed: number;
  /** May end the run before its last generation. An iteration is a generation. */
  stop?: StopRule;
  /** Hears of the best plan in the first population and after each generation. */
  onGeneration?(best: FleetPlan): void;
}

interface Individual {
  chromosome: number[];
  plan: FleetPlan;
}

/**
 * The SIH-based genetic algorithm (§5.3). The paper names no operators, so these are the ordinary ones:
 * tournaments, order crossover, swap and inversion mutation, and the best individual carried over.
 */
export function geneticAlgorithm(problem: Problem, options: GaOptions): FleetPlan {
  const {
    generations = PAPER_SETTINGS.generations,
    populationSize = PAPER_SETTINGS.populationSize,
    crossoverRate = PAPER_SETTINGS.crossoverRate,
    mutationRate = PAPER_SETTINGS.mutationRate,
    stop = { iterations: generations },
  } = options;
  const random = new Random(options.seed);
  const offspring = (parents: Individual[]): number[] => {
    const mother = tournament(parents, random).chromosome;
    const child = random.chance(crossoverRate)
      ? orderCrossover(mother, tournament(parents, random).chromosome, random)
      : mother.slice();
    if (random.chance(mutationRate)) mutate(child, random);
    return child;
  };

  let best = decode(problem, randomChromosome(problem.shipCount, random), options.division);
  let population: Individual[] = [];
  for (let generation = 0; generation <= generations; generation++) {
    const next = [best];
    while (next.length < populationSize) {
      if (isSpent(stop, generation - 1)) return best.plan;
      const chromosome = generation > 0 ? offspring(population) : randomChromosome(problem.shipCount, random);
      const individual = decode(problem, chromosome, options.division);
      if (compareScores(individual.plan, best.plan) < 0) best = individual;
      next.push(individual);
    }
    population = next;
    options.onGeneration?.(best.plan);
  }
  return best.plan;
}

/** The decoding algorithm (Algorithm 3). */
function decode(problem: Problem, chromosome: number[], divide: Division): Individual {
  return { chromosome, plan: flySequences(problem, divide(chromosome, problem.droneCount)) };
}

function randomChromosome(shipCount: number, random: Random): number[] {
  const chromosome = Array.from({ length: shipCount }, (_, ship) => ship);
  shuffle(chromosome, shipCount, random);
  return chromosome;
}

function tournament(population: Individual[], random: Random): Individual {
  let winner = random.pick(population);
  for (let round = 1; round < TOURNAMENT_SIZE; round++) {
    const rival = random.pick(population);
    if (compareScores(rival.plan, winner.plan) < 0) winner = rival;
  }
  return winner;
}

/** Keeps a stretch of the mother in place, and fills in the other ships in the father's order. */
export function orderCrossover(mother: number[], father: number[], random: Random): number[] {
  const { length } = mother;
  const one = random.below(length);
  const other = random.below(length);
  const end = Math.min(length, Math.max(one, other) + 1);
  const isKept = new Array<boolean>(length).fill(false);
  for (let gene = Math.min(one, other); gene < end; gene++) isKept[mother[gene]] = true;
  const child = mother.slice();
  let free = end;
  for (let step = 0; step < length; step++) {
    const ship = father[(end + step) % length];
    if (!isKept[ship]) child[free++ % length] = ship;
  }
  return child;
}

/** Swaps two ships or, as often, reverses the stretch between them. */
function mutate(chromosome: number[], random: Random): void {
  const one = random.below(chromosome.length);
  const other = random.below(chromosome.length);
  const isReversal = random.chance(0.5);
  for (let low = Math.min(one, other), high = Math.max(one, other); low < high; low++, high--) {
    [chromosome[low], chromosome[high]] = [chromosome[high], chromosome[low]];
    if (!isReversal) break;
  }
}
