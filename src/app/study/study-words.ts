import { counted, formatTable } from "../../foundation/common/text.js";
import { formatDuration, isoTime } from "../../foundation/common/time.js";
import type { LatLon } from "../../foundation/geo/plane.js";
import { nearWords } from "../../io/land/place-words.js";
import type { Settings } from "../../station/contract/settings.js";
import { logSpan } from "../replay/summary.js";
import { reachKm } from "../sites/screening.js";
import { GROUND_WORDS } from "../sites/site-finder.js";
import type { LogEvidence } from "./log-evidence.js";
import { ENOUGH_SHARE, fleetsOf, outcomesWith, type Site, type Study } from "./study.js";
import type { Outcome } from "./trial.js";

type Row = (string | number)[];

/** What reading the log showed, and what followed from it. */
export interface Reading {
  plumeSearch: boolean;
  /** Its reports are too far apart for a search. */
  isThinned: boolean;
  isPatchy: boolean;
  cautions: readonly string[];
  warnings: readonly string[];
}

const NOTABLE_UNREAD_SHARE = 1 / 3;
const ORIGINS = { found: "found", config: "the config's", given: "given" };
const TYPE_WORDS = {
  any: "Ships of any type",
  commercial:
    "Commercial ships: not pleasure craft, police, rescue or naval ships, nor workboats with a class B transponder",
  merchant: "Cargo ships, tankers and passenger ships",
};

const placeWords = ({ lat, lon }: LatLon): string => `${lat}, ${lon}`;
const range = (values: readonly number[]): string =>
  Math.min(...values) === Math.max(...values) ? String(values[0]) : `${Math.min(...values)} to ${Math.max(...values)}`;

/** What a study found, as sentences and tables for the terminal and the report, and as JSON. */
export class StudyWords {
  /** The recommended site and fleet, with the first seed. */
  readonly chosen: Outcome;
  readonly cautions: string[];
  private readonly nearBy = new Map<LatLon, string | null>();

  constructor(
    readonly study: Study,
    readonly evidence: LogEvidence,
    readonly settings: Settings,
    private readonly reading: Reading,
  ) {
    const [site] = study.sites;
    [this.chosen] = outcomesWith(site, study.drones);
    const fleets = fleetsOf(site);
    this.cautions = [
      ...reading.cautions,
      ...this.plumeCautions,
      ...(site.ground && site.ground !== "shore" ? [`The site is ${GROUND_WORDS[site.ground]}.`] : []),
      ...(fleets.length > 1 &&
      study.drones === fleets.at(-1) &&
      this.chosen.inspected < ENOUGH_SHARE * this.chosen.shipsWanted
        ? ["The largest fleet that was tried still gains ships. Try larger ones with --drones."]
        : []),
    ];
  }

  get span(): string {
    const { fromMs, toMs } = this.evidence.span;
    return logSpan({ start: isoTime(fromMs), end: isoTime(toMs) });
  }

  /** It opens with what it rests on, since many a reader goes no further. */
  get recommendation(): string {
    const { chosen, evidence, study } = this;
    const length = formatDuration(evidence.heardMs() / 1000);
    if (chosen.inspected === 0)
      return `No site can be recommended: in the ${length} of this log, no drone inspects a ship.`;
    const share = `${chosen.inspected} of the ${counted(chosen.shipsWanted, this.shipNoun)} under way in reach`;
    const fleet = `${counted(study.drones, "drone")} ${this.where(study.sites[0])}`;
    if (!evidence.hasWholeDay) {
      const verdict = `The log is too short to tell how many ships a day, or how many drones: it covers ${length}.`;
      return `${verdict} In that time, ${fleet} would have inspected ${share}.`;
    }
    const log = this.reading.isPatchy ? "a patchy log" : "traffic";
    const basis = `Going by ${evidence.hasWeek ? "" : "only "}${length} of ${log}`;
    return `${basis}, base ${fleet}, to inspect about ${counted(this.perDay(chosen), "ship")} a day (${share}).`;
  }

  /** How much the choice of site matters. */
  get margin(): string {
    const { sites, rankedAt } = this.study;
    if (sites.length < 2) return "Only one site was tried.";
    const [first, second] = sites.map((site) => outcomesWith(site, rankedAt)[0].inspected);
    const bySeed = outcomesWith(sites[0], rankedAt).map(({ inspected }) => inspected);
    const isClose = first - second <= Math.max(1, Math.max(...bySeed) - Math.min(...bySeed), 0.03 * first);
    const lead =
      first === second ? "Sites 1 and 2 are level" : `Site 1 leads site 2 by ${counted(first - second, "ship")}`;
    return isClose ? `${lead}, so choose between them by access and permission.` : `${lead}.`;
  }

  get secondBase(): string | undefined {
    if (!this.study.pair) return undefined;
    const { second, alone, together } = this.study.pair;
    const counts = `${together.inspected} ships, against ${alone.inspected} from ${placeWords(alone.bases[0])} alone`;
    const verdict = together.inspected > 1.05 * alone.inspected ? "" : " That gain does not justify it.";
    return `The best second base is ${this.where(second)}. Shared between the two, ${counted(together.drones, "drone")} inspect ${counts}.${verdict}`;
  }

  /** With the header first, as are the other tables. */
  get siteRows(): Row[] {
    const { sites, rankedAt } = this.study;
    const fleets = fleetsOf(sites[0]).filter((drones) => sites.every((site) => outcomesWith(site, drones).length > 0));
    return [
      ["Site", "Place", "Position", "Ships in reach", ...fleets.map((drones) => `By ${counted(drones, "drone")}`)],
      ...sites.map((site, index) => [
        index + 1,
        `${this.near(site)?.replace(/^at /, "") ?? "No town near"}${site.origin === "found" ? "" : ` (${ORIGINS[site.origin]})`}`,
        placeWords(site),
        outcomesWith(site, rankedAt)[0].shipsWanted,
        ...fleets.map((drones) => outcomesWith(site, drones)[0].inspected),
      ]),
    ];
  }

  get fleetRows(): Row[] {
    const { evidence } = this;
    const [site] = this.study.sites;
    const daily = (cells: Row): Row => (evidence.hasWholeDay ? cells : []);
    const rows = fleetsOf(site).map((drones) => {
      const outcomes = outcomesWith(site, drones);
      const [{ inspected, shipsWanted, sorties, flightS, timesMs }] = outcomes;
      const days = evidence.byDay(timesMs);
      return [
        drones,
        ...daily([this.perDay(outcomes[0]), days.length > 1 ? range(days) : "-"]),
        inspected,
        outcomes.length > 1 ? range(outcomes.map((each) => each.inspected)) : "-",
        `${Math.round((100 * inspected) / (shipsWanted || 1))} %`,
        sorties,
        `${(flightS / 3600).toFixed(1)} h`,
      ];
    });
    return [
      [
        "Drones",
        ...daily(["Ships a day", "Over the days"]),
        "Ships in all",
        "Over the seeds",
        "Share",
        "Sorties",
        "Flight",
      ],
      ...rows,
    ];
  }

  get assumptions(): [string, string][] {
    const {
      drones: [drone],
      inspection,
      area,
      wind,
      safety,
      planning,
    } = this.settings;
    const { shipTypes, priority, revisitAfterH, minSpeedKn, dwellS } = inspection;
    const seeds = [...new Set(this.study.sites[0].outcomes.map(({ seed }) => seed))];
    const shape = "radiusKm" in area ? `Within ${area.radiusKm} km of the base` : "The config's area";
    return [
      [
        "Aircraft",
        `${drone.speedMps} m/s for ${formatDuration(drone.enduranceS)}, of which ${formatDuration(drone.reserveS)} are kept in reserve; ${formatDuration(drone.turnaroundS)} on the ground between sorties. It climbs at ${drone.climbMps} m/s, descends at ${drone.descentMps} m/s, and needs ${drone.takeOffS} s more to take off and ${drone.landingS} s to land.`,
      ],
      [
        "Ships",
        `${Array.isArray(shipTypes) ? `Ships of types ${shipTypes.join(", ")}` : TYPE_WORDS[shipTypes]}, at ${minSpeedKn} kn or more. No others count among the ships in reach.`,
      ],
      [
        "Reach",
        `${shape}; a drone can serve ${reachKm(this.settings).toFixed(0)} km. ${safety.keepOut.length > 0 ? "The config's zones are kept out of" : "No airspace is closed"}, and drones may fly over land.`,
      ],
      [
        "An inspection",
        `${this.reading.plumeSearch ? "A search for the plume of up to" : "A stay of"} ${formatDuration(dwellS)} beside the ship. It counts only if the ship's own reports put it within 400 m of the drone.`,
      ],
      [
        "Repeats",
        `${priority === "equal" ? "A ship is inspected once, and all count the same" : `Large and suspect ships come first, and a ship is left alone for ${revisitAfterH} h after its inspection`}. No ship counts twice in 24 hours.`,
      ],
      [
        "Weather",
        `${wind.speedMps === 0 ? "No wind" : `A steady wind of ${wind.speedMps} m/s from ${wind.fromDeg}°`}, and no rain or fog. Launches stop at ${safety.maxWindMps} m/s, so take off the share of the year that is windier.`,
      ],
      [
        "Operation",
        `${this.hoursWords} Every launch is approved, and no drone, radio or receiver fails. The policy is "${planning.policy}", and it knows only what the log had said by then.`,
      ],
      [
        "Sites",
        "Found on a map whose shore can be some hundreds of metres out. Nothing is known of ownership, access, power, masts or permission to fly.",
      ],
      [
        "The fleet",
        `The smallest of those tried that inspects ${100 * ENOUGH_SHARE} % of what the best of them does. Cost is not considered.`,
      ],
      [
        "Chance",
        `The seed (${seeds.join(", ")}) sets the planner's search and the simulated plumes. The first seed gives every single figure here.`,
      ],
      ["The log", this.reading.warnings.slice(0, 8).join(" ") || "It was read with no warning."],
    ];
  }

  perDay({ timesMs }: Outcome): number {
    return this.evidence.perDay(timesMs.length);
  }

  text(): string {
    const left = this.chosen.left.map(({ reason, ships }) => [ships, reason]);
    return [
      [this.recommendation, this.margin, this.secondBase ?? []].flat().join("\n"),
      ...this.cautions,
      formatTable(this.siteRows),
      `At site 1:\n${formatTable(this.fleetRows)}`,
      ...(left.length > 0 ? [formatTable([["Left", "Why"], ...left])] : []),
      `The flights are simulated, on ${this.span}.`,
    ].join("\n\n");
  }

  json(): object {
    const { study, evidence, chosen } = this;
    const run = (outcome: Outcome): object => {
      const { drones, inspected, shipsUnderWay, shipsWanted, sorties, flightS, timesMs } = outcome;
      return {
        drones,
        inspected,
        perDay: this.perDay(outcome),
        byDay: evidence.byDay(timesMs),
        shipsUnderWay,
        shipsWanted,
        sorties,
        flightS,
      };
    };
    const place = (site: Site): object => ({
      lat: site.lat,
      lon: site.lon,
      near: this.near(site),
      origin: site.origin,
      ground: site.ground,
    });
    const runsAt = (site: Site): object[] =>
      fleetsOf(site).map((drones) => {
        const outcomes = outcomesWith(site, drones);
        return { ...run(outcomes[0]), bySeed: outcomes.map(({ inspected }) => inspected) };
      });
    return {
      simulated: true,
      plumeSearch: this.reading.plumeSearch,
      recommended: { ...chosen.bases[0], drones: study.drones },
      sentence: this.recommendation,
      cautions: this.cautions,
      start: isoTime(evidence.span.fromMs),
      end: isoTime(evidence.span.toMs),
      heardS: Math.round(evidence.heardMs() / 1000),
      sites: study.sites.map((site) => ({ ...place(site), runs: runsAt(site) })),
      secondBase: study.pair && {
        ...place(study.pair.second),
        first: study.pair.alone.bases[0],
        alone: run(study.pair.alone),
        together: run(study.pair.together),
      },
      left: chosen.left,
      assumptions: Object.fromEntries(this.assumptions),
    };
  }

  private get plumeCautions(): string[] {
    const { plumeSearch, isThinned } = this.reading;
    const { inspected, shipsUnread } = this.chosen;
    if (isThinned) {
      return [
        "The log's reports are too far apart for a drone to close in on a plume, so each visit is taken to find it. That needs a receiver at the base, and some visits will still give no reading.",
      ];
    }
    if (!plumeSearch)
      return ["Each visit is taken to find the plume. Some will give no reading, and in crowded water most may not."];
    if (shipsUnread <= NOTABLE_UNREAD_SHARE * (inspected + shipsUnread)) return [];
    return [
      `Drones also reached ${counted(shipsUnread, "ship")} that gave no reading, as happens where ships turn or sail close together. So the counts say more about this water than about the sites. --no-plume-search ranks them by the ships that are reached.`,
    ];
  }

  private get shipNoun(): string {
    const { shipTypes } = this.settings.inspection;
    return shipTypes === "any" ? "ship" : `${Array.isArray(shipTypes) ? "eligible" : shipTypes} ship`;
  }

  private get hoursWords(): string {
    const { hours } = this.settings.safety;
    if (!hours) return "Drones fly day and night.";
    const { daylight, from, to, timeZone, days } = hours;
    return `Drones fly from ${from} to ${to} (${timeZone}) on ${days.join(", ")}${daylight ? ", in daylight only" : ""}.`;
  }

  private near(place: LatLon): string | null {
    if (!this.nearBy.has(place)) this.nearBy.set(place, nearWords(place));
    return this.nearBy.get(place) ?? null;
  }

  private where(site: Site): string {
    const near = this.near(site);
    const ground = site.ground === "shore" ? "on the shore " : "";
    return near ? `${ground}${near} (${placeWords(site)})` : `${ground}at ${placeWords(site)}`;
  }
}
