import { expect, test } from "vitest";
import { Passages } from "../../../src/app/sites/passages.js";
import { SiteFinder } from "../../../src/app/sites/site-finder.js";
import { LogEvidence } from "../../../src/app/study/log-evidence.js";
import { Researcher } from "../../../src/app/study/study.js";
import { StudyWords } from "../../../src/app/study/study-words.js";
import { kmBetween } from "../../../src/io/land/land.js";
import { particulars, position } from "../../foundation/ais/samples.js";
import { settingsWith } from "../../sim/waters.js";

const MIDNIGHT_MS = Date.UTC(2030, 0, 1);
const HOUR_MS = 3_600_000;
const settings = settingsWith({ inspection: { shipTypes: "commercial" } });

/** A ship an hour, each sailing 20 km north through the place. */
function lane({ lat, lon }, ships, shipType = 70) {
  return Array.from({ length: ships }, (_, ship) => {
    const [mmsi, timeMs] = [280_000_000 + Math.round(1000 * Math.abs(lat)) + ship, MIDNIGHT_MS + ship * HOUR_MS];
    const fix = (_, minute) =>
      position({ mmsi, timeMs: timeMs + 60_000 * minute, lat: lat + (minute - 25) / 280, lon, sogKn: 13 });
    return [particulars({ mmsi, timeMs, shipType }), ...Array.from({ length: 50 }, fix)];
  }).flat();
}

const passagesOf = (...lanes) => new Passages([lanes.flat().sort((a, b) => a.timeMs - b.timeMs)], settings.inspection);
const [VALPARAISO, SAN_ANTONIO, COQUIMBO] = [
  [-33.0, -71.75],
  [-33.58, -71.72],
  [-29.95, -71.48],
].map(([lat, lon]) => ({ lat, lon }));

test("the first site is by the most ships that count, and the second by the ships that the first cannot reach", () => {
  const finder = new SiteFinder(
    passagesOf(lane(VALPARAISO, 4), lane(SAN_ANTONIO, 7), lane(COQUIMBO, 12, 37)),
    settings,
  );
  const [first] = finder.best(1, [1]);
  const [second] = finder.best(1, [2], [first]);
  expect([first.ground, second.ground]).toEqual(["shore", "shore"]);
  expect(Math.max(kmBetween(first, SAN_ANTONIO), kmBetween(second, VALPARAISO))).toBeLessThan(18);
});

test.each([
  ["in mid-ocean", { lat: -30, lon: -120 }, "offshore"],
  ["on a river that the map lacks", { lat: 47, lon: 19.9 }, "unmapped"],
])("a site for ships %s says that it is not on a shore", (_, place, ground) => {
  expect(new SiteFinder(passagesOf(lane(place, 3)), settings).best(1, [1])).toMatchObject([{ ground }]);
});

test("the replays rank the sites, and the fleet is the smallest that comes within a tenth of the best", async () => {
  const given = { ...COQUIMBO, origin: "given" };
  const pool = {
    run: async (trials) =>
      trials.map((trial) => ({
        ...trial,
        flightS: 0,
        inspected: [0, 60, 89, 91, 100][trial.drones] - (trial.bases[0].lat === given.lat ? 0 : 5),
      })),
  };
  const plan = { settings, given: [given], fleets: [1, 2, 3, 4], seed: 7 };
  const { sites, drones } = await new Researcher(passagesOf(lane(VALPARAISO, 3)), plan, pool, () => {}).study();
  expect([sites[0].origin, sites.length, drones]).toEqual(["given", 4, 3]);
  expect(sites[0].outcomes.filter((outcome) => outcome.drones === 3).map(({ seed }) => seed)).toEqual([7, 8, 9]);
});

test("a long log gets two rounds of replays, with no trial run twice", async () => {
  const rounds = [];
  const run = async (trials) => {
    rounds.push(trials.map(({ drones, seed }) => `${drones}/${seed}`));
    return trials.map((trial) => ({ ...trial, flightS: 0, inspected: 10 * trial.drones }));
  };
  const plan = { settings, given: [], ownFleet: 1, isLong: true, seed: 7 };
  await new Researcher(passagesOf(lane(VALPARAISO, 3)), plan, { run }, () => {}).study();
  expect(rounds.map(String)).toEqual(["1/7,1/7,1/7", "2/7,3/7,1/8"]);
});

test("time in which nothing was heard is left out of the daily figures, and a caution says so", () => {
  const heard = (fromH, toH) =>
    Array.from({ length: 6 * (toH - fromH) + 1 }, (_, step) => ({
      timeMs: MIDNIGHT_MS + (fromH + step / 6) * HOUR_MS,
    }));
  const evidence = new LogEvidence([heard(0, 30), heard(48, 66), heard(72, 96)]);
  const timesMs = [1.5, 2.5, 25.5, 73.5].map((hour) => MIDNIGHT_MS + hour * HOUR_MS);
  expect([evidence.perDay(90), evidence.byDay(timesMs)]).toEqual([30, [2, 1]]);
  expect(evidence.byHour(timesMs).slice(0, 3)).toEqual([0, 0.75, 0.25]);
  expect(evidence.cautions(passagesOf(lane(VALPARAISO, 1)), 50)).toEqual([
    expect.stringContaining("too short to show a week's rhythm"),
    expect.stringContaining("nothing was heard in 25 %"),
  ]);
});

test.each([
  [{ plumeSearch: true, isThinned: false }, 2, undefined],
  [{ plumeSearch: true, isThinned: false }, 9, /reached 9 ships that gave no reading/],
  [{ plumeSearch: false, isThinned: false }, 0, /^Each visit is taken to find the plume/],
  [{ plumeSearch: false, isThinned: true }, 0, /^The log's reports are too far apart/],
])("with %j and %i ships unread, a study says what its counts mean", (reading, shipsUnread, caution) => {
  const ships = { inspected: 10, shipsUnderWay: 20, shipsWanted: 20, shipsUnread };
  const outcome = { bases: [VALPARAISO], drones: 1, seed: 1, ...ships, sorties: 1, flightS: 1, timesMs: [], left: [] };
  const site = { ...VALPARAISO, origin: "given" as const, ground: null, outcomes: [outcome] };
  const everyTenMinutes = Array.from({ length: 289 }, (_, at) => ({ timeMs: MIDNIGHT_MS + (at * HOUR_MS) / 6 }));
  const words = new StudyWords(
    { sites: [site], drones: 1, rankedAt: 1 },
    new LogEvidence([everyTenMinutes]),
    settings,
    {
      ...reading,
      isPatchy: true,
      cautions: [],
      warnings: [],
    },
  );
  expect(words.cautions).toEqual(caution ? [expect.stringMatching(caution)] : []);
  expect(words.text()).toMatch(/^Going by only 48 h 0 min of a patchy log, base 1 drone/);
});
