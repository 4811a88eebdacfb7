import { InputError } from "../../foundation/common/input-error.js";
import { counted } from "../../foundation/common/text.js";
import type { LatLon } from "../../foundation/geo/plane.js";
import { kmBetween } from "../../io/land/land.js";
import type { Settings } from "../../station/contract/settings.js";
import { objectionTo } from "../replay/replay-config.js";
import type { Passages } from "../sites/passages.js";
import { type Ground, SiteFinder } from "../sites/site-finder.js";
import type { Outcome, Trial } from "./trial.js";
import type { TrialPool } from "./trial-pool.js";

export interface StudyPlan {
  settings: Settings;
  /** The config's bases, and those on the command line. */
  given: (LatLon & { origin: "config" | "given" })[];
  /** The size of the config's fleet, if there is a config. */
  ownFleet?: number;
  fleets?: number[];
  sites?: number;
  isLong?: boolean;
  seed: number;
  seeds?: number;
  /** True to add one to the recommended base, or the base to add one to. */
  secondBase?: boolean | LatLon;
}

export interface Site extends LatLon {
  origin: "found" | "config" | "given";
  /** Null for a site that the user named. */
  ground: Ground | null;
  outcomes: Outcome[];
}

export interface Study {
  /** The best first. */
  sites: Site[];
  /** The recommended fleet, and the size at which the sites were ranked. */
  drones: number;
  rankedAt: number;
  /** With the same number of drones at the first base alone, and shared between the two. */
  pair?: { second: Site; alone: Outcome; together: Outcome };
}

/** The recommended fleet is the smallest that inspects this share of what the best does. */
export const ENOUGH_SHARE = 0.9;
const FLEETS = [1, 2, 3, 4, 6, 8, 12];
const SECOND_SITES = 2;
/** A long log takes long to replay, and leaves less to chance. */
const EFFORT = { short: { sites: 4, seeds: 3 }, long: { sites: 3, seeds: 2 } };

const mean = (values: readonly number[]): number => values.reduce((sum, each) => sum + each, 0) / values.length;

export function outcomesWith({ outcomes }: Site, drones: number): Outcome[] {
  return outcomes.filter((outcome) => outcome.drones === drones);
}

export function fleetsOf({ outcomes }: Site): number[] {
  return [...new Set(outcomes.map(({ drones }) => drones))].sort((a, b) => a - b);
}

function everyPair(fleets: readonly number[], seeds: readonly number[]): Omit<Trial, "bases">[] {
  return fleets.flatMap((drones) => seeds.map((seed) => ({ drones, seed })));
}

function enough(fleets: readonly number[], shipsWith: (drones: number) => number): number {
  const ships = fleets.map(shipsWith);
  return fleets[ships.findIndex((each) => each >= ENOUGH_SHARE * Math.max(...ships))];
}

/** Finds sites, replays the best of them, and settles on a site and a fleet. */
export class Researcher {
  private readonly finder: SiteFinder;

  constructor(
    passages: Passages,
    private readonly plan: StudyPlan,
    private readonly pool: TrialPool,
    private readonly onProgress: (step: string, share: number) => void,
  ) {
    this.finder = new SiteFinder(passages, plan.settings);
  }

  async study(): Promise<Study> {
    const { plan } = this;
    const { fleets, likely } = this.fleetsToTry();
    const sites = this.sitesToTry(likely);
    const forAll = plan.fleets ?? [likely];
    const seeds = Array.from({ length: plan.seeds ?? this.effort.seeds }, (_, index) => (plan.seed + index) % 2 ** 32);
    await this.fly("Comparing sites", sites, everyPair(forAll, [plan.seed]));
    // The first seed alone ranks the sites, so that each is judged on the same terms.
    const shipsAt = (site: Site, drones: number): number => outcomesWith(site, drones)[0].inspected;
    const overall = (site: Site): number => mean(forAll.map((drones) => shipsAt(site, drones)));
    const flightS = (site: Site): number => mean(site.outcomes.map((outcome) => outcome.flightS));
    sites.sort((a, b) => overall(b) - overall(a) || flightS(a) - flightS(b));
    // On a long log the other seeds do not wait for the fleet to be chosen, so that no core stands idle.
    const seedsEarly = plan.isLong && !plan.fleets && !plan.seeds;
    const early = seedsEarly ? everyPair([likely], seeds.slice(1)) : [];
    await this.fly("Comparing fleets", [sites[0]], [...everyPair(fleets, [plan.seed]), ...early]);
    const drones = enough(fleets, (size) => shipsAt(sites[0], size));
    const rankedAt = forAll.includes(drones) ? drones : likely;
    sites.sort((a, b) => shipsAt(b, rankedAt) - shipsAt(a, rankedAt));
    if (!seedsEarly) await this.fly("Trying other seeds", [sites[0]], everyPair(plan.seeds ? fleets : [drones], seeds));
    const first = typeof plan.secondBase === "object" ? plan.secondBase : sites[0];
    return {
      sites,
      drones,
      rankedAt,
      pair: plan.secondBase ? await this.pairFor(first, Math.max(2, drones)) : undefined,
    };
  }

  private get effort(): { sites: number; seeds: number } {
    return EFFORT[this.plan.isLong ? "long" : "short"];
  }

  /** Up to one size past where the screen sees the gain end. */
  private fleetsToTry(): { fleets: number[]; likely: number } {
    const { plan, finder } = this;
    const [site = plan.given[0]] = finder.best(1, [plan.ownFleet ?? 2]);
    if (!site) throw noShips(plan.settings);
    const screened = enough(plan.fleets ?? FLEETS, (drones) => finder.score([site], drones));
    const likely = plan.ownFleet ?? screened;
    if (plan.fleets) return { fleets: plan.fleets, likely: plan.fleets.includes(likely) ? likely : screened };
    const usual = FLEETS.slice(0, Math.max(3, FLEETS.indexOf(screened) + 2));
    return { fleets: [...new Set([...usual, likely])].sort((a, b) => a - b), likely };
  }

  private sitesToTry(drones: number): Site[] {
    const { settings, given, sites = this.effort.sites - Math.min(1, given.length) } = this.plan;
    const found = this.finder.best(sites, [drones], [], (place) => !objectionTo(settings, [place]));
    const all = [
      ...given.map((site) => ({ ...site, ground: null })),
      ...found.map(({ lat, lon, ground }) => ({ lat, lon, ground, origin: "found" as const })),
    ];
    if (all.length === 0)
      throw new InputError("No site by these ships is allowed by the config. Give one with --base LAT,LON.");
    return all
      .filter((site, index) => all.findIndex((other) => kmBetween(site, other) < 0.01) === index)
      .map((site) => ({ ...site, outcomes: [] }));
  }

  /** Runs those of the trials that have not been run. */
  private async fly(step: string, sites: readonly Site[], kinds: readonly Omit<Trial, "bases">[]): Promise<void> {
    const wanted = sites.flatMap((site) =>
      kinds
        .filter(({ drones, seed }) => !outcomesWith(site, drones).some((outcome) => outcome.seed === seed))
        .map((kind) => ({ site, trial: { ...kind, bases: [{ lat: site.lat, lon: site.lon }] } })),
    );
    const outcomes = await this.run(
      step,
      wanted.map(({ trial }) => trial),
    );
    for (const [index, { site }] of wanted.entries()) site.outcomes.push(outcomes[index]);
  }

  private run(step: string, trials: readonly Trial[]): Promise<Outcome[]> {
    return this.pool.run(trials, (share) => this.onProgress(`${step}, ${counted(trials.length, "replay")}`, share));
  }

  private async pairFor({ lat, lon }: LatLon, drones: number): Promise<Study["pair"]> {
    const { settings, seed } = this.plan;
    const first = { lat, lon };
    const seconds = this.finder.best(
      SECOND_SITES,
      [drones],
      [first],
      (place) => !objectionTo(settings, [first, place]),
    );
    if (seconds.length === 0) return undefined;
    const pairs = seconds.map((second) => [first, { lat: second.lat, lon: second.lon }]);
    const [alone, ...outcomes] = await this.run(
      "Choosing a second base",
      [[first], ...pairs].map((bases) => ({ bases, drones, seed })),
    );
    const together = outcomes.reduce((best, each) => (each.inspected > best.inspected ? each : best));
    const { ground } = seconds[outcomes.indexOf(together)];
    return { second: { ...together.bases[1], ground, origin: "found", outcomes: [] }, alone, together };
  }
}

function noShips({ inspection: { minSpeedKn, shipTypes } }: Settings): InputError {
  const types = shipTypes === "any" ? "" : ` of the types that are inspected (inspection.shipTypes: ${shipTypes})`;
  return new InputError(
    `No ship${types} is under way at ${minSpeedKn} kn or more. \`plumewatch inspect\` shows what the log holds.`,
  );
}
