import type { Random } from "../../foundation/common/random.js";
import { ExpectedPlume } from "../../foundation/geo/expected-plume.js";
import { alongShip, type Point3 } from "../../foundation/geo/ship-volume.js";
import { advance, subtract, type Vector, ZERO } from "../../foundation/geo/vector.js";
import type { Vessel } from "../../foundation/protocol/vessel.js";

const GUESSES = 400;
/** Standard errors of what an order says: shares of the funnel's height and the beam, and factors as logarithms. */
const DOUBT = { heightShare: 0.2, abeamShare: 0.1, logStrength: 0.6, logRise: 0.25 };
/** One guess in this many is twice as wild, for the ship or the wind that fits no rule. */
const WILD_EVERY = 5;
/** How far each part of a guess wanders in a second, as gusts move the plume. */
const WANDER = { windMps: 0.2, placeM: 0.7, log: 0.05 };
/** A guess that shows within this factor of the reading, as a logarithm, fits it. */
const FIT = 0.5;
/** A reading's errors last for seconds, so each counts for less than a new fact. */
const FACTS_PER_S = 0.5;
/** Readings under this many times the noise all mean clean air. */
const CLEAN_NOISES = 3;
/** When guesses are drawn again, this share starts afresh, so that a wrong conclusion can be undone. */
const FRESH_SHARE = 0.03;

/** One way that the plume might be: how it differs from what the order says. */
interface Guess {
  funnel: Point3;
  wind: Vector;
  logStrength: number;
  logRise: number;
  /** What the slow CO₂ cell would be showing if this guess were right. */
  shownPpm: number;
  weight: number;
}

export interface WeighedPlume {
  plume: ExpectedPlume;
  weight: number;
}

/** The velocity of the air, and its standard error along each axis. */
export interface DoubtedWind {
  velocity: Vector;
  doubtMps: number;
}

/** Where the plume may be, given all that the sensor has shown: a particle filter. */
export class PlumeBelief {
  /** As of the last reading. The weights add up to 1. */
  plumes: WeighedPlume[];
  private guesses: Guess[];

  constructor(
    vessel: Vessel,
    private readonly wind: DoubtedWind,
    private readonly random: Random,
  ) {
    this.guesses = Array.from({ length: GUESSES }, () => this.freshGuess(vessel, 0));
    this.plumes = this.guesses.map((guess) => ({ plume: this.plumeOf(guess, vessel), weight: guess.weight }));
  }

  /** The velocity of the air that best explains where the plume lies. */
  get likeliestWind(): Vector {
    return this.guesses.reduce((sum, { wind, weight }) => advance(sum, wind, weight), this.wind.velocity);
  }

  /** The drone has been about `place` for `spanS`, and a cell with the time constant `lagS` now shows `excessPpm`. */
  observe(
    vessel: Vessel,
    place: Point3,
    { spanS, lagS, excessPpm, noisePpm }: { spanS: number; lagS: number; excessPpm: number; noisePpm: number },
  ): void {
    const cleanPpm = CLEAN_NOISES * noisePpm;
    const seenPpm = Math.max(0, excessPpm);
    if (1 / this.guesses.reduce((sum, { weight }) => sum + weight * weight, 0) < GUESSES / 2)
      this.redraw(vessel, seenPpm);
    const caughtUp = 1 - Math.exp(-spanS / lagS);
    const plumes = this.guesses.map((guess) => {
      this.wander(guess, Math.sqrt(spanS));
      const plume = this.plumeOf(guess, vessel);
      guess.shownPpm += caughtUp * (plume.co2PpmAt(place) - guess.shownPpm);
      const misfit = Math.log((guess.shownPpm + cleanPpm) / (seenPpm + cleanPpm)) / FIT;
      // Student's t with four degrees of freedom: one gust must not rule out the right guess.
      guess.weight *= (1 + (misfit * misfit) / 4) ** (-2.5 * FACTS_PER_S * spanS);
      return plume;
    });
    const total = this.guesses.reduce((sum, { weight }) => sum + weight, 0);
    for (const guess of this.guesses) guess.weight /= total;
    this.plumes = plumes.map((plume, index) => ({ plume, weight: this.guesses[index].weight }));
  }

  /** Plumes at random, each as often as it is likely. */
  draw(count: number): ExpectedPlume[] {
    return drawn(this.plumes, count, this.random).map(({ plume }) => plume);
  }

  private plumeOf(guess: Guess, { exhaust, pose }: Vessel): ExpectedPlume {
    const { x, y } = advance(exhaust.funnel, guess.funnel, 1);
    const funnel = { x, y, heightM: exhaust.funnel.heightM + guess.funnel.heightM };
    const apparent = alongShip(pose.ahead, subtract(advance(this.wind.velocity, guess.wind, 1), pose.velocity));
    const co2KgS = exhaust.co2KgS * Math.exp(guess.logStrength);
    return new ExpectedPlume({ funnel, co2KgS }, apparent, Math.exp(guess.logRise));
  }

  private freshGuess({ hull, exhaust, funnelDoubtM }: Vessel, shownPpm: number): Guess {
    const { random } = this;
    const wildness = random.below(WILD_EVERY) === 0 ? 2 : 1;
    const off = (doubt: number): number => wildness * doubt * random.normal();
    const halfM = hull.lengthM / 2;
    const aheadM = Math.max(-halfM, Math.min(halfM, exhaust.funnel.y + off(funnelDoubtM))) - exhaust.funnel.y;
    return {
      funnel: {
        x: off(DOUBT.abeamShare * hull.beamM),
        y: aheadM,
        heightM: off(DOUBT.heightShare * exhaust.funnel.heightM),
      },
      wind: advance(ZERO, { x: off(1), y: off(1) }, this.wind.doubtMps),
      logStrength: DOUBT.logStrength * random.normal(),
      logRise: DOUBT.logRise * random.normal(),
      shownPpm,
      weight: 1 / GUESSES,
    };
  }

  private wander(guess: Guess, scale: number): void {
    // Uniform steps with a standard deviation of 1 are cheaper than normal ones, and add up to the same.
    const step = (size: number): number => scale * size * this.random.between(-Math.sqrt(3), Math.sqrt(3));
    const { funnel, wind } = guess;
    guess.funnel = { x: funnel.x, y: funnel.y + step(WANDER.placeM), heightM: funnel.heightM + step(WANDER.placeM) };
    guess.wind = { x: wind.x + step(WANDER.windMps), y: wind.y + step(WANDER.windMps) };
    // Left to wander freely, the strength would fade until clean air explained everything.
    guess.logStrength += step(WANDER.log) - (guess.logStrength * (scale * WANDER.log) ** 2) / DOUBT.logStrength ** 2;
  }

  private redraw(vessel: Vessel, seenPpm: number): void {
    this.guesses = drawn(this.guesses, GUESSES, this.random).map((guess) =>
      this.random.chance(FRESH_SHARE) ? this.freshGuess(vessel, seenPpm) : { ...guess, weight: 1 / GUESSES },
    );
  }
}

/** Systematic resampling: evenly spaced along the weights, from a random start. */
function drawn<Item extends { weight: number }>(items: readonly Item[], count: number, random: Random): Item[] {
  const start = random.next();
  let [index, reached] = [0, items[0].weight];
  return Array.from({ length: count }, (_, step) => {
    while (reached < (start + step) / count && index < items.length - 1) reached += items[++index].weight;
    return items[index];
  });
}
